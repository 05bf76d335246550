// Runs a script in the format that test/sql/sql.test.js describes.
import assert from 'node:assert/strict';
import pg from 'pg';
import { withoutCost } from './session.js';

const RULE = '----';
const DIRECTIVE = '@settings ';

/** The statements with their comments, quoted text and all that is in brackets taken out. */
function outlines(sql) {
  let outline = sql.replace(/'[^']*'|"[^"]*"|--.*|\/\*[^]*?\*\//g, ' ');
  for (let before; before !== outline;) [before, outline] = [outline, outline.replace(/\([^()]*\)/g, ' _ ')];
  return outline
    .split(';')
    .map((statement) => statement.trim())
    .filter(Boolean);
}

const isQuery = (outline) => /^(select|with|values|table|_)\b/i.test(outline) && !/\binsert\s+into\b/i.test(outline);

const showValue = (value) => (value === null ? 'NULL' : value === '' ? '(empty)' : value.replaceAll('\n', '\\n'));
const showRow = (values) => values.map(showValue).join(' | ').trimEnd() || '(blank)';

function showResult({ fields, rows }, outline) {
  const lines = rows.map(showRow);
  if (/^explain\b/i.test(outline)) return lines.map((line) => withoutCost(line).replace(/\d+(\.\d+)? ?ms\b/g, '_ ms'));
  if (isQuery(outline) && !/\border\s+by\b/i.test(outline)) lines.sort();
  return [showRow(fields.map(({ name }) => name)), ...lines];
}

async function answer(client, sql) {
  const notices = [];
  let tag;
  const onNotice = ({ severity, message }) => notices.push(`${severity}: ${message}`);
  const onComplete = ({ text }) => (tag = text);
  client.connection.on('notice', onNotice).on('commandComplete', onComplete);
  try {
    const result = [await client.query({ text: sql, rowMode: 'array' })].flat().at(-1);
    return { notices, lines: result.fields.length > 0 ? showResult(result, outlines(sql).at(-1)) : [tag] };
  } catch (error) {
    if (!(error instanceof pg.DatabaseError)) throw error;
    return { notices, lines: [`ERROR ${error.code}: ${showValue(error.message)}`], failed: true };
  } finally {
    client.connection.off('notice', onNotice).off('commandComplete', onComplete);
  }
}

async function answerUnder(client, variant, sql) {
  const set = (name, value) => client.query(`SET ${name} = ${pg.escapeLiteral(value)}`);
  const previous = [];
  for (const [name, value] of variant.split(',').map((setting) => setting.trim().split(/\s*=\s*/))) {
    const { rows } = await client.query({ text: `SHOW ${name}`, rowMode: 'array' });
    previous.unshift([name, rows[0][0]]);
    await set(name, value);
  }
  const { lines } = await answer(client, sql);
  for (const [name, value] of previous) await set(name, value);
  return lines;
}

async function runBlock(client, block, variants) {
  const blockLines = block.split('\n');
  const rule = blockLines.indexOf(RULE);
  const head = rule < 0 ? blockLines : blockLines.slice(0, rule);
  for (const variant of head.filter((line) => line.startsWith(DIRECTIVE)).map((line) => line.slice(DIRECTIVE.length))) {
    if (variant === 'none') variants.clear();
    else variants.add(variant);
  }
  const sql = head.filter((line) => !line.startsWith('#') && !line.startsWith(DIRECTIVE)).join('\n');
  if (!sql.trim()) return block;

  const { notices, lines, failed } = await answer(client, sql);
  if (rule < 0) {
    assert.ok(!failed, `${lines[0]}\nin set-up:\n${sql}`);
    return block;
  }
  for (const variant of outlines(sql).every(isQuery) ? variants : []) {
    assert.deepEqual(await answerUnder(client, variant, sql), lines, `the answer changes under ${variant}:\n${sql}`);
  }
  return [...head, RULE, ...notices, ...lines].join('\n');
}

/** Returns the script with the server's answers in place of the expected ones. */
export async function runScript(client, script) {
  const variants = new Set();
  let actual = '';
  for (const piece of script.split(/(\n{2,}|\n$)/)) {
    actual += piece.trim() ? await runBlock(client, piece, variants) : piece;
  }
  return actual;
}

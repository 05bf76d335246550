// Answers in a form that can be compared with PostgreSQL's.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { SqlError } from '../../dist/catalog/errors.js';
import { typeOid } from '../../dist/catalog/types/names.js';
import { storageOf } from '../../dist/catalog/types/storage.js';
import { outerColumns } from '../../dist/planner/logical/scope.js';
import { childrenOf, outputOf } from '../../dist/planner/logical/tree.js';
import { allExprs, allNodes, textRows } from './workspace.js';

const NUMERIC_OID = 1700;
const read = (name) => readFileSync(new URL(name, import.meta.url), 'utf8');

export const SCHEMA = read('schema.sql');

/** Each `-- title` line begins a section, with one statement to a line. */
export const SECTIONS = read('statements.sql')
  .split(/^-- /m)
  .slice(1)
  .map((section) => section.trim().split('\n'))
  .map(([title, ...statements]) => ({ title, statements }));

/** A numeric's scale is fixed by its type here, and by its value in PostgreSQL. */
export function resultOf(sql, columns, rows) {
  const shown = (text, i) => (text !== null && columns[i].oid === NUMERIC_OID ? Number(text).toPrecision(12) : text);
  const lines = rows.map((row) => JSON.stringify(row.map(shown)));
  const isOrdered = /order by[^)]*$/i.test(sql);
  return { columns: columns.map(({ name, oid }) => `${name}:${oid}`), rows: isOrdered ? lines : lines.sort() };
}

export const failureOf = ({ code, message, position }) => ({ code, message, position: Number(position ?? 0) });

function checkInvariants(plan) {
  assert.equal(outerColumns(plan).size, 0, 'a column is not defined');
  const defined = allNodes(plan).flatMap((node) => {
    const given = new Set(childrenOf(node).flatMap((child) => outputOf(child).map(({ id }) => id)));
    return outputOf(node).flatMap(({ id }) => (given.has(id) ? [] : [id]));
  });
  assert.equal(new Set(defined).size, defined.length, 'a column is defined twice');
  for (const { kind, type, args } of allExprs(plan)) {
    assert.notEqual(type.kind, 'unknown');
    if (kind === 'compare') assert.equal(...args.map((arg) => `${storageOf(arg.type)} ${arg.type.scale}`));
  }
}

export async function ourAnswer(workspace, sql) {
  try {
    const { plan } = await workspace.bind(sql);
    checkInvariants(plan);
    const columns = outputOf(plan).map(({ name, type }) => ({ name, oid: typeOid(type) }));
    return resultOf(sql, columns, textRows(plan));
  } catch (error) {
    if (error instanceof SqlError) return failureOf(error.toData());
    throw error;
  }
}

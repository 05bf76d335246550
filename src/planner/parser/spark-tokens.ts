// The words and literals of Spark's dialect that PostgreSQL's grammar would read otherwise.
import { SPARK_DEFAULT_SCHEMA } from '../../catalog/dialect.js';
import { SqlError } from '../../catalog/errors.js';
import { DEFAULT_SCHEMA } from '../../catalog/state.js';
import { isName, nameOf, type Token } from './lexer.js';
import { characterPosition, type Edit } from './source.js';

const OPTION_LISTS = new Set(['options', 'tblproperties', 'properties', 'dbproperties']);

const respelled = (token: Token, text: string, kind = token.kind): Token => ({
  ...token,
  kind,
  text,
  isRespelled: true,
});
const isSparkString = (token: Token): boolean => token.kind === 'string' && token.isRespelled === true;

function meansSchema(before: readonly Token[]): boolean {
  const [first, last] = [before[0]?.text, before.at(-1)?.text];
  if (before.length === 1) return ['create', 'drop', 'alter', 'use'].includes(first);
  return last === 'on' && ['comment', 'grant', 'revoke'].includes(first);
}

function namesSchema(before: readonly Token[], next: Token | undefined): boolean {
  const [second, last] = [before[1]?.text, before.at(-1)?.text];
  if (next?.text === '.') return true;
  return (last === 'schema' && before[0].text !== 'select') || (last === 'exists' && second === 'schema');
}

/** `x'CAFE'`, and strings side by side, which are one. */
function joined(last: Token, string: Token): Token | undefined {
  const both = { ...last, end: string.end };
  if (isSparkString(last)) return respelled(both, last.text.slice(0, -1) + string.text.slice(1));
  const digits = last.text === 'x' ? /^'([\da-f]*)'$/i.exec(string.text)?.[1] : undefined;
  if (digits === undefined || string.start > last.end + 1) return undefined;
  return respelled(both, `unhex('${digits}')`, 'number');
}

function inPostgresTerms(token: Token, before: readonly Token[], next: Token | undefined): Token {
  if (token.text === '^') return respelled(token, '#');
  if (token.text === 'database' && meansSchema(before)) return respelled(token, 'schema');
  const isDefault = isName(token) && nameOf(token).toLowerCase() === SPARK_DEFAULT_SCHEMA;
  return isDefault && namesSchema(before, next) ? respelled(token, DEFAULT_SCHEMA, 'word') : token;
}

/** Gives one statement's tokens as PostgreSQL would have them. */
export function respellSparkTokens(text: string, tokens: readonly Token[]): readonly Token[] {
  if (tokens.every(({ dialect }) => dialect === 'postgres')) return tokens;
  const done: Token[] = [];
  let isInOptions = false;
  for (const [i, token] of tokens.entries()) {
    const last = done.at(-1);
    if (token.text === '(' || token.text === ')')
      isInOptions = token.text === '(' && OPTION_LISTS.has(last?.text ?? '');
    if (token.text.includes('\0')) {
      const position = characterPosition(text, token.start);
      throw new SqlError('22021', 'invalid byte sequence for encoding "UTF8": 0x00', { position });
    }
    const both = last && isSparkString(token) && !isInOptions && joined(last, token);
    if (both) done[done.length - 1] = both;
    else done.push(token.dialect === 'spark' ? inPostgresTerms(token, done, tokens[i + 1]) : token);
  }
  return done;
}

/** The edits for the respelled tokens that no other edit replaces. */
export function respellings(tokens: readonly Token[], others: readonly Edit[]): Edit[] {
  const changed = tokens.filter(({ isRespelled }) => isRespelled);
  if (changed.length === 0) return [];
  const replacements = others.filter(({ start, end }) => start < end).sort((a, b) => a.start - b.start);
  let next = 0;
  return changed.flatMap(({ start, end, text }) => {
    while (replacements[next]?.end <= start) next++;
    return replacements[next]?.start <= start ? [] : { start, end, text: ` ${text} ` };
  });
}

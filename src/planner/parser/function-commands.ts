// CREATE FUNCTION and DROP FUNCTION, in PostgreSQL's forms and Spark's. Types, defaults and bodies are kept as text.
import { storedAs } from '../../catalog/dialect.js';
import { SqlError, unsupported } from '../../catalog/errors.js';
import type { Volatility } from '../../catalog/user-functions/definition.js';
import type { Cursor } from './cursor.js';
import { isName, type Token, unquote } from './lexer.js';

/** The texts are stored ones: see catalog/dialect.ts. */
export interface WrittenParameter {
  readonly name?: string;
  readonly type: string;
  readonly defaultSql?: string;
}

/** With no `type` and no `columns`, the body decides. */
interface WrittenResult {
  readonly isSet: boolean;
  readonly type?: string;
  readonly columns?: readonly WrittenParameter[];
}

interface Characteristics {
  result?: WrittenResult;
  language?: string;
  body?: { readonly text: string; readonly isQuoted: boolean };
  isStrict?: boolean;
  volatility?: Volatility;
  comment?: string;
}

export interface CreateFunctionCommand extends Readonly<Characteristics> {
  readonly kind: 'createFunction';
  readonly name: readonly string[];
  readonly parameters: readonly WrittenParameter[];
  readonly isTemporary: boolean;
  readonly orReplace: boolean;
  readonly ifNotExists: boolean;
}

export interface DropFunctionCommand {
  readonly kind: 'dropFunctions';
  readonly functions: readonly {
    readonly name: readonly string[];
    readonly parameters?: readonly WrittenParameter[];
  }[];
  readonly isTemporary: boolean;
  readonly ifExists: boolean;
  readonly cascade: boolean;
}

export type FunctionCommand = CreateFunctionCommand | DropFunctionCommand;

/** After a first word, these show that it was a type and not a name. */
const TYPE_GOES_ON = new Set('( [ < <> . , ) = default comment precision varying with without'.split(' '));
const TYPE_WORDS = new Set('precision varying with without time zone array'.split(' '));

/** The phrases that stand alone. Those that give nothing are promises that no plan relies on. */
const PHRASES: Readonly<Record<string, Characteristics>> = {
  strict: { isStrict: true },
  'returns null on null input': { isStrict: true },
  'called on null input': { isStrict: false },
  immutable: { volatility: 'immutable' },
  deterministic: { volatility: 'immutable' },
  stable: { volatility: 'stable' },
  volatile: { volatility: 'volatile' },
  'not deterministic': { volatility: 'volatile' },
  ...Object.fromEntries(
    'leakproof,not leakproof,parallel safe,parallel restricted,parallel unsafe,security invoker,sql security invoker,contains sql,reads sql data'
      .split(',')
      .map((phrase) => [phrase, {}]),
  ),
};
const REFUSED = [
  'security definer',
  'sql security definer',
  'set',
  'window',
  'support',
  'transform',
  'begin atomic',
  'using',
];

/** The text of what `skip` passes over. */
function textOf(cursor: Cursor, skip: () => void): string {
  const [first, from] = [cursor.peek(), cursor.index];
  skip();
  if (!first || cursor.index === from) throw cursor.syntaxError();
  return storedAs(first.dialect, cursor.text.slice(first.start, (cursor.peek(-1) as Token).end));
}

function skipBrackets(cursor: Cursor, opening: RegExp, closing: RegExp): void {
  let depth = 0;
  do {
    const { kind, text } = cursor.take(() => true);
    if (kind !== 'operator' && kind !== 'punctuation') continue;
    depth += (text.match(opening)?.length ?? 0) - (text.match(closing)?.length ?? 0);
  } while (depth > 0);
}

const readType = (cursor: Cursor): string =>
  textOf(cursor, () => {
    cursor.dottedName();
    for (let next; (next = cursor.peek()?.text);) {
      if (next === '(' || next === '[') skipBrackets(cursor, /[([]/g, /[)\]]/g);
      else if (next.startsWith('<')) skipBrackets(cursor, /</g, />/g);
      else if (TYPE_WORDS.has(next)) cursor.index++;
      else break;
    }
  });

function skipDefault(cursor: Cursor): void {
  const isComment = (): boolean => cursor.sees('comment') && cursor.peek(1)?.kind === 'string';
  while (!cursor.done && !cursor.sees(',') && !cursor.sees(')') && !isComment())
    skipBrackets(cursor, /[([]/g, /[)\]]/g);
}

function readName(cursor: Cursor): string {
  const isSpark = cursor.peek()?.dialect === 'spark';
  return isSpark ? cursor.name().toLowerCase() : cursor.name();
}

function readParameter(cursor: Cursor): WrittenParameter {
  cursor.refuseAny(['out', 'inout', 'variadic'], 'the parameter mode ');
  cursor.accept('in');
  const parameter = {
    name: TYPE_GOES_ON.has(cursor.peek(1)?.text ?? '') ? undefined : cursor.name(),
    type: readType(cursor),
  };
  const defaultSql = cursor.acceptAny('default', '=') ? textOf(cursor, () => skipDefault(cursor)) : undefined;
  if (cursor.accept('comment')) cursor.string();
  return { ...parameter, defaultSql };
}

const readParameters = (cursor: Cursor): WrittenParameter[] =>
  cursor.accept('(', ')') ? [] : cursor.parenthesized(() => readParameter(cursor));

function readColumn(cursor: Cursor): WrittenParameter {
  const first = cursor.peek();
  const keepsCase = first?.kind === 'word' && first.dialect === 'spark';
  const column = readParameter(cursor);
  if (column.name === undefined || column.defaultSql !== undefined) throw cursor.syntaxError();
  return keepsCase ? { ...column, name: cursor.text.slice(first.start, first.end) } : column;
}

function readResult(cursor: Cursor): WrittenResult {
  if (!cursor.accept('table')) return { isSet: cursor.accept('setof'), type: readType(cursor) };
  return { isSet: true, columns: cursor.sees('(') ? cursor.parenthesized(() => readColumn(cursor)) : undefined };
}

function readQuotedBody(cursor: Cursor): string {
  const { position } = cursor;
  const token = cursor.take(({ kind }) => kind === 'string');
  if (token.text[0] === "'") return unquote(token);
  if (token.text[0] !== '$')
    throw unsupported("a function's body in an escape string", { position, hint: 'Write it between $$ and $$.' });
  const tagLength = token.text.indexOf('$', 1) + 1;
  return token.text.slice(tagLength, -tagLength);
}

function readCharacteristic(cursor: Cursor): Characteristics {
  const phrase = Object.keys(PHRASES).find((words) => cursor.accept(...words.split(' ')));
  if (phrase) return PHRASES[phrase];
  cursor.refuseAny(REFUSED, 'CREATE FUNCTION ... ');
  if (cursor.accept('returns')) return { result: readResult(cursor) };
  if (cursor.accept('comment')) return { comment: cursor.string() };
  if (cursor.accept('as')) return { body: { text: readQuotedBody(cursor), isQuoted: true } };
  if (cursor.accept('return')) return { body: { text: textOf(cursor, () => cursor.rest()), isQuoted: false } };
  if (cursor.accept('language')) {
    const token = cursor.peek();
    return { language: (token && isName(token) ? cursor.name() : cursor.string()).toLowerCase() };
  }
  if (!cursor.acceptAny('cost', 'rows')) throw cursor.syntaxError();
  cursor.take(({ kind }) => kind === 'number');
  return {};
}

function readCreate(cursor: Cursor): CreateFunctionCommand | undefined {
  const orReplace = cursor.accept('or', 'replace');
  const isTemporary = cursor.acceptAny('temporary', 'temp');
  if (!cursor.accept('function')) return undefined;
  const ifNotExists = cursor.accept('if', 'not', 'exists');
  const name = cursor.separated('.', () => readName(cursor));
  if (cursor.sees('as')) throw unsupported('a function that is a Java class', { position: cursor.position });
  const parameters = readParameters(cursor);
  const characteristics: Characteristics = {};
  while (!cursor.done) {
    const start = cursor.index;
    const more = readCharacteristic(cursor);
    if (Object.keys(more).some((key) => key in characteristics)) {
      cursor.index = start;
      throw new SqlError('42601', 'conflicting or redundant options', { position: cursor.position });
    }
    Object.assign(characteristics, more);
  }
  return { kind: 'createFunction', name, parameters, isTemporary, orReplace, ifNotExists, ...characteristics };
}

function readDrop(cursor: Cursor): DropFunctionCommand | undefined {
  const isTemporary = cursor.acceptAny('temporary', 'temp');
  if (!cursor.accept('function')) return undefined;
  const ifExists = cursor.accept('if', 'exists');
  const functions = cursor.separated(',', () => ({
    name: cursor.separated('.', () => readName(cursor)),
    parameters: cursor.sees('(') ? readParameters(cursor) : undefined,
  }));
  const cascade = !cursor.accept('restrict') && cursor.accept('cascade');
  cursor.expectEnd();
  return { kind: 'dropFunctions', functions, isTemporary, ifExists, cascade };
}

/** Undefined for any other statement. */
export function readFunctionCommand(cursor: Cursor): FunctionCommand | undefined {
  if (cursor.accept('create')) return readCreate(cursor);
  return cursor.accept('drop') ? readDrop(cursor) : undefined;
}

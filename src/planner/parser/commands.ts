import { unsupported } from '../../catalog/errors.js';
import type { Cursor } from './cursor.js';
import { isName, type Token, unquote } from './lexer.js';
import { characterPosition } from './source.js';

export interface WrittenName {
  readonly parts: readonly string[];
  readonly position: number;
}

/** The statements that PostgreSQL's grammar lacks. Their `Query` is tokens at first, and then a syntax tree. */
export type Command<Query> =
  | {
      readonly kind: 'cacheTable';
      readonly table: WrittenName;
      readonly lazy: boolean;
      readonly options: Record<string, string>;
      readonly query?: Query;
    }
  | { readonly kind: 'uncacheTable'; readonly table: WrittenName; readonly ifExists: boolean }
  | { readonly kind: 'clearCache' }
  | { readonly kind: 'analyzeTable'; readonly table: WrittenName; readonly columns?: readonly string[] }
  | { readonly kind: 'refreshTable' | 'showColumns' | 'showPartitions' | 'showCreate'; readonly table: WrittenName }
  | { readonly kind: 'describe'; readonly table: WrittenName; readonly extended: boolean }
  | { readonly kind: 'describeHistory'; readonly table: WrittenName; readonly limit?: number }
  | { readonly kind: 'vacuum'; readonly table: WrittenName; readonly retainHours?: number; readonly dryRun: boolean }
  | { readonly kind: 'backup'; readonly directory: string }
  | { readonly kind: 'showTables'; readonly schema?: string; readonly pattern?: string }
  | { readonly kind: 'showViews'; readonly schema?: string; readonly pattern?: string }
  | { readonly kind: 'showFunctions'; readonly pattern?: string; readonly builtIn: boolean; readonly user: boolean }
  | { readonly kind: 'describeQuery'; readonly query: Query }
  | { readonly kind: 'describeFunction'; readonly name: string; readonly extended: boolean }
  | { readonly kind: 'showSchemas'; readonly pattern?: string }
  | { readonly kind: 'use'; readonly schema: string }
  | { readonly kind: 'set'; readonly name: string; readonly values?: readonly string[]; readonly local: boolean }
  | { readonly kind: 'show' | 'reset'; readonly name?: string };

type Reader = (cursor: Cursor) => Command<Token[]> | undefined;

const REFUSED_STATEMENTS = [
  'msck repair',
  'fsck repair',
  'repair table',
  'reorg table',
  'restore',
  'convert to delta',
  'load data',
  'analyze tables',
  ...['tblproperties', 'table extended'].map((what) => `show ${what}`),
  ...['extended', 'formatted', 'cost', 'codegen'].map((mode) => `explain ${mode}`),
];

function tableName(cursor: Cursor): WrittenName {
  const first = cursor.peek() as Token;
  const parts = cursor.dottedName();
  cursor.refuseAny(['partition'], 'naming a ');
  // Counted only on an error, as it takes a pass over the whole script.
  return {
    parts,
    get position() {
      return characterPosition(cursor.text, first.start);
    },
  };
}

const readPattern = (cursor: Cursor): string | undefined =>
  cursor.accept('like') || !cursor.done ? cursor.string() : undefined;

/** PostgreSQL's grammar would cut such a name at 63 bytes, or stumble on a keyword in it. */
const readSparkSettingName = (cursor: Cursor): string | undefined =>
  cursor.sees('spark', '.') ? cursor.dottedName().join('.') : undefined;

function readSettingValue(cursor: Cursor): string[] | undefined {
  const first = cursor.take(() => true);
  const last = cursor.rest().at(-1);
  if (!last && first.text === 'default') return undefined;
  if (!last && first.kind !== 'punctuation' && /^['"`]/.test(first.text)) return [unquote(first)];
  return [cursor.text.slice(first.start, (last ?? first).end)];
}

/** As in `SET statement_timeout = 5s`. */
function seesValueWithUnit(cursor: Cursor): boolean {
  const [name, , amount, unit, more] = [0, 1, 2, 3, 4].map((ahead) => cursor.peek(ahead));
  return !!name && isName(name) && amount?.kind === 'number' && unit?.kind === 'word' && !more;
}

const readSet: Reader = (cursor) => {
  if (cursor.done) return { kind: 'show' };
  const local = cursor.accept('local');
  if (!local) cursor.accept('session');
  const name = readSparkSettingName(cursor) ?? (seesValueWithUnit(cursor) ? cursor.name() : undefined);
  if (name === undefined) return undefined;
  if (cursor.done) return { kind: 'show', name };
  const operator = cursor.take(({ text }) => text === 'to' || text.startsWith('='));
  if (operator.text === 'to' || operator.text === '=') {
    return { kind: 'set', name, local, values: readSettingValue(cursor) };
  }
  // `=-1` and `=/tmp` begin with one operator.
  const last = cursor.rest().at(-1) ?? operator;
  return { kind: 'set', name, local, values: [cursor.text.slice(operator.start + 1, last.end)] };
};

const readShow: Reader = (cursor) => {
  const kind = cursor.accept('tables') ? 'showTables' : cursor.accept('views') && 'showViews';
  if (kind) {
    const schema = cursor.acceptAny('from', 'in') ? cursor.name() : undefined;
    return { kind, schema, pattern: readPattern(cursor) };
  }
  const builtIn = !cursor.accept('user', 'functions');
  const user = !cursor.accept('system', 'functions');
  if (!builtIn || !user || cursor.accept('functions') || cursor.accept('all', 'functions')) {
    return {
      kind: 'showFunctions',
      builtIn,
      user,
      pattern: cursor.peek()?.kind === 'word' && !cursor.sees('like') ? cursor.name() : readPattern(cursor),
    };
  }
  if (cursor.accept('create', 'table')) return { kind: 'showCreate', table: tableName(cursor) };
  if (cursor.acceptAny('schemas', 'databases', 'namespaces')) {
    return { kind: 'showSchemas', pattern: readPattern(cursor) };
  }
  if (cursor.accept('partitions')) return { kind: 'showPartitions', table: tableName(cursor) };
  if (cursor.accept('columns')) {
    if (!cursor.acceptAny('from', 'in')) throw cursor.syntaxError();
    const { parts, position } = tableName(cursor);
    const schema = cursor.acceptAny('from', 'in') ? [cursor.name()] : [];
    return { kind: 'showColumns', table: { parts: [...schema, ...parts], position } };
  }
  const name = readSparkSettingName(cursor);
  return name === undefined ? undefined : { kind: 'show', name };
};

const readReset: Reader = (cursor) => {
  const name = readSparkSettingName(cursor);
  return cursor.done ? { kind: 'reset', name } : undefined;
};

const readCache: Reader = (cursor) => {
  const lazy = cursor.accept('lazy');
  cursor.expect('table');
  const table = tableName(cursor);
  const options = cursor.accept('options') ? cursor.options() : {};
  if (cursor.accept('as') && cursor.done) throw cursor.syntaxError();
  return { kind: 'cacheTable', table, lazy, options, query: cursor.done ? undefined : cursor.rest() };
};

const readAnalyze: Reader = (cursor) => {
  if (!cursor.accept('table')) return undefined;
  const table = tableName(cursor);
  cursor.expect('compute', 'statistics');
  if (cursor.accept('noscan')) return { kind: 'analyzeTable', table, columns: [] };
  if (cursor.accept('for', 'columns')) {
    return { kind: 'analyzeTable', table, columns: cursor.separated(',', () => cursor.name()) };
  }
  cursor.accept('for', 'all', 'columns');
  return { kind: 'analyzeTable', table };
};

function readFunctionName(cursor: Cursor): string {
  const kind = cursor.peek()?.kind;
  return kind === 'operator'
    ? cursor.take(() => true).text
    : kind === 'string'
      ? cursor.string()
      : cursor.dottedName().join('.');
}

const readDescribe: Reader = (cursor) => {
  const isKeyword = (): boolean => cursor.peek(1) !== undefined && cursor.peek(1)?.text !== '.';
  if (isKeyword()) {
    cursor.refuseAny(['detail', 'database', 'schema'], 'DESCRIBE ');
    if (cursor.accept('history')) {
      if (cursor.peek()?.kind === 'string' || (cursor.sees('delta', '.') && cursor.peek(2)?.text.includes('/'))) {
        throw unsupported('DESCRIBE HISTORY of a path', {
          position: cursor.position,
          hint: 'Name the path first, with CREATE TABLE ... USING delta LOCATION.',
        });
      }
      const table = tableName(cursor);
      return { kind: 'describeHistory', table, limit: cursor.accept('limit') ? cursor.integer() : undefined };
    }
    if (cursor.accept('function')) {
      const extended = isKeyword() && cursor.accept('extended');
      return { kind: 'describeFunction', extended, name: readFunctionName(cursor) };
    }
    if (cursor.accept('query') || ['select', 'with', 'values', '('].some((word) => cursor.sees(word))) {
      return { kind: 'describeQuery', query: cursor.rest() };
    }
  }
  cursor.accept('table');
  const extended = isKeyword() && cursor.acceptAny('extended', 'formatted');
  return { kind: 'describe', extended, table: tableName(cursor) };
};

/** Delta's form. The others are PostgreSQL's to parse. */
const readVacuum: Reader = (cursor) => {
  if (!cursor.tokens.slice(2).some(({ text }) => text === 'retain' || text === 'dry')) return undefined;
  const table = tableName(cursor);
  if (!cursor.sees('retain') && !cursor.sees('dry')) return undefined;
  const hours = cursor.accept('retain')
    ? cursor.take(({ kind, text }) => kind === 'number' && Number(text) >= 0)
    : undefined;
  if (hours) cursor.expect('hours');
  return { kind: 'vacuum', table, retainHours: hours && Number(hours.text), dryRun: cursor.accept('dry', 'run') };
};

const readUse: Reader = (cursor) => {
  if (cursor.peek(1)) cursor.acceptAny('schema', 'database', 'namespace');
  return { kind: 'use', schema: cursor.name() };
};

const readBackup: Reader = (cursor) => {
  cursor.expect('to');
  return { kind: 'backup', directory: cursor.string() };
};

/** TRUNCATE is PostgreSQL's to parse, but Spark's PARTITION clause deserves better than a syntax error. */
const refuseTruncatePartition: Reader = (cursor) => {
  cursor.accept('table');
  const name = cursor.peek();
  if (name && isName(name) && name.text !== 'only') tableName(cursor);
  return undefined;
};

const READERS = new Map<string, Reader>([
  ['set', readSet],
  ['show', readShow],
  ['truncate', refuseTruncatePartition],
  ['vacuum', readVacuum],
  ['backup', readBackup],
  ['reset', readReset],
  ['cache', readCache],
  ['analyze', readAnalyze],
  ['describe', readDescribe],
  ['desc', readDescribe],
  ['use', readUse],
  ['clear', (cursor) => (cursor.accept('cache') ? { kind: 'clearCache' } : undefined)],
  ['refresh', (cursor) => (cursor.accept('table') ? { kind: 'refreshTable', table: tableName(cursor) } : undefined)],
  [
    'uncache',
    (cursor) => {
      cursor.expect('table');
      return { kind: 'uncacheTable', ifExists: cursor.accept('if', 'exists'), table: tableName(cursor) };
    },
  ],
]);

/** Undefined, with the cursor unmoved, when the statement is for PostgreSQL's grammar. */
export function readCommand(cursor: Cursor): Command<Token[]> | undefined {
  if (cursor.sees('select')) return undefined;
  cursor.refuseAny(REFUSED_STATEMENTS);
  const command = READERS.get(cursor.take(() => true).text)?.(cursor);
  if (command) cursor.expectEnd();
  else cursor.index = 0;
  return command;
}

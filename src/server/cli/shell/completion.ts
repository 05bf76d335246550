// What Tab offers, by the words before the cursor and the tables that the statement names.
import { KEYWORDS } from '../../../catalog/functions/text/keywords.js';
import { quoteIdentifier } from '../../../catalog/functions/text/quoting.js';
import { isName, nameOf, type Token, tokenize } from '../../../planner/parser/lexer.js';
import type { CatalogNames, TableName } from './catalog-names.js';
import { COMMANDS } from './commands.js';

type Names = Pick<CatalogNames, 'tables' | 'columns' | 'functions'>;
export type Completion = [candidates: string[], word: string];

const wordsOf = (text: string): string[] => text.split(/\s+/);

const FIRST_WORDS = wordsOf(`alter analyze begin cache clear close comment commit copy create deallocate declare delete
  describe discard drop execute explain fetch grant insert merge prepare refresh reset revoke rollback savepoint select set
  show table truncate uncache update use values with`);
const SPARK_WORDS = wordsOf(
  'anti buckets clustered databases distribute overwrite partitioned semi sorted tblproperties',
);
const BEFORE_TABLE = new Set(wordsOf('from join into update table view describe truncate copy analyze overwrite'));
const NO_WORD = { word: '', start: Infinity };

const isSame = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** The word that the cursor ends. Undefined inside a string or a comment. */
function wordAt(before: string): { word: string; start: number } | undefined {
  // A letter at the cursor shows what kind of token it is in.
  const last = tokenize(`${before}x`).at(-1);
  if (!last || last.end <= before.length || (last.kind !== 'word' && !last.text.startsWith('"'))) return undefined;
  return last.start < before.length ? { word: before.slice(last.start), start: last.start } : NO_WORD;
}

/** The tables that the statement names, each with the word that follows it, which may be its alias. */
function mentions(tokens: readonly Token[], tables: readonly TableName[]): { table: TableName; alias: string }[] {
  const nameAt = (i: number): string => (tokens[i] && isName(tokens[i]) ? nameOf(tokens[i]) : '');
  return tokens.flatMap(({ text }, i) => {
    if (!BEFORE_TABLE.has(text) && text !== ',') return [];
    const hasSchema = tokens[i + 2]?.text === '.';
    const at = hasSchema ? i + 3 : i + 1;
    const table = tables.find(
      ({ schema, name, isOnPath }) =>
        isSame(name, nameAt(at)) && (hasSchema ? isSame(schema, nameAt(i + 1)) : isOnPath),
    );
    return table ? { table, alias: nameAt(tokens[at + 1]?.text === 'as' ? at + 2 : at + 1) } : [];
  });
}

async function columnsOf(mentioned: readonly { table: TableName }[], names: Names): Promise<string[]> {
  const columns = await Promise.all(mentioned.map(({ table }) => names.columns(table)));
  return columns.flat().map(quoteIdentifier);
}

async function candidates(
  earlier: readonly Token[],
  word: string,
  later: readonly Token[],
  names: Names,
): Promise<string[]> {
  const inTypedCase = (keywords: string[]) =>
    /^[a-z]/.test(word) ? keywords : keywords.map((each) => each.toUpperCase());
  const [beforeLast, last] = [earlier.at(-2), earlier.at(-1)];
  if (!last) return word ? inTypedCase(FIRST_WORDS) : [];
  const tables = await names.tables();
  const mentioned = mentions([...earlier, ...later], tables);
  if (last.text === '.' && beforeLast && isName(beforeLast)) {
    const qualifier = nameOf(beforeLast);
    const inSchema = tables.filter(({ schema }) => isSame(schema, qualifier)).map(({ name }) => quoteIdentifier(name));
    const named = mentioned.filter(({ table, alias }) => isSame(alias, qualifier) || isSame(table.name, qualifier));
    return [...inSchema, ...(await columnsOf(named, names))];
  }
  if (BEFORE_TABLE.has(last.text) || beforeLast?.text === '\\') {
    const offered = tables.filter(({ schema }) => schema !== 'pg_catalog' || /^pg/i.test(word));
    return offered.flatMap(({ schema, name, isOnPath }) => [
      `${quoteIdentifier(schema)}.`,
      ...(isOnPath ? [quoteIdentifier(name)] : []),
    ]);
  }
  const columns = await columnsOf(mentioned, names);
  if (!word) return columns;
  return [
    ...columns,
    ...inTypedCase([...(await names.functions()), ...KEYWORDS.map(({ word }) => word), ...SPARK_WORDS]),
  ];
}

/** `before` and `after` are the text on each side of the cursor, with the statement's earlier lines. */
export async function complete(before: string, after: string, names: Names): Promise<Completion> {
  const command = /(?:^|\n)[ \t]*(\\\S*)$/.exec(before)?.[1];
  if (command) return [[...COMMANDS.keys()].filter((name) => name.startsWith(command)), command];
  const place = wordAt(before);
  if (!place) return [[], ''];
  const { word, start } = place;
  const tokens = tokenize(before.slice(0, start));
  const earlier = tokens.slice(tokens.findLastIndex(({ text }) => text === ';') + 1);
  const bare = (text: string): string => text.replace(/^"/, '').toLowerCase();
  const all = await candidates(earlier, word, tokenize(after), names);
  // A name could drive the terminal when it is echoed.
  const matching = all.filter((each) => bare(each).startsWith(bare(word)) && !/\p{Cc}/u.test(each));
  return [[...new Set(matching)].sort(), word];
}

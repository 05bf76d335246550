// Finds where a view's text names its sources, for catalog/views/text.ts.
import type { ColumnRef, FuncCall, RangeVar, SelectStmt } from 'libpg-query';
import type { Mention, Span, ViewSource } from '../../catalog/views/sources.js';
import { Cursor } from '../parser/cursor.js';
import { tokenize } from '../parser/lexer.js';
import { parseLoaded } from '../parser/parse.js';
import { travelUnitOf } from '../parser/rewrites/time-travel.js';
import { listOf, stringsOf } from './syntax.js';

interface Names {
  readonly relations: RangeVar[];
  readonly columns: ColumnRef[];
  /** The tables before AS OF, which the grammar takes for columns. */
  readonly past: ColumnRef[];
}

function collect(syntax: unknown, ctes: readonly string[], found: Names): Names {
  if (typeof syntax !== 'object' || syntax === null) return found;
  if ('RangeVar' in syntax) {
    const relation = syntax.RangeVar as RangeVar;
    if (relation.schemaname !== undefined || !ctes.includes(relation.relname ?? '')) found.relations.push(relation);
  } else if ('ColumnRef' in syntax) found.columns.push(syntax.ColumnRef as ColumnRef);
  else if ('FuncCall' in syntax && travelUnitOf(syntax.FuncCall as FuncCall)) {
    found.past.push(...listOf((syntax.FuncCall as FuncCall).args?.slice(0, 1), 'ColumnRef'));
  } else {
    const { withClause, ...rest } = syntax as SelectStmt;
    const declared = listOf(withClause?.ctes, 'CommonTableExpr');
    const names = declared.map(({ ctename = '' }) => ctename);
    declared.forEach(({ ctequery }, i) =>
      collect(ctequery, [...ctes, ...(withClause?.recursive ? names : names.slice(0, i))], found),
    );
    const inScope = names.length > 0 ? [...ctes, ...names] : ctes;
    for (const part of Object.values(rest)) collect(part, inScope, found);
  }
  return found;
}

function skipGroup(cursor: Cursor): void {
  if (cursor.sees('(')) cursor.parenthesized(() => cursor.skipItem());
}

const spanFrom = (first: number, { tokens, index }: Cursor): Span => ({
  start: tokens[first].start,
  end: tokens[index - 1].end,
});

/** The cursor is after a relation's name. */
function sampleAfter(cursor: Cursor, { alias }: RangeVar): Span | undefined {
  if (alias && !cursor.sees('tablesample')) {
    cursor.accept('as');
    cursor.index++;
    skipGroup(cursor);
  }
  const first = cursor.index;
  if (!cursor.accept('tablesample')) return undefined;
  if (!cursor.sees('(')) cursor.dottedName();
  skipGroup(cursor);
  if (cursor.accept('repeatable')) skipGroup(cursor);
  return spanFrom(first, cursor);
}

function relationMention(relation: RangeVar, cursor: Cursor): Mention {
  const isEnclosed = cursor.peek(-1)?.text === '(' && cursor.peek(-2)?.text === 'only';
  let first = cursor.index - (isEnclosed ? 2 : cursor.peek(-1)?.text === 'only' ? 1 : 0);
  const isQuery = cursor.tokens[first - 1]?.text === 'table';
  if (isQuery) first--;
  cursor.dottedName();
  cursor.accept(isEnclosed ? ')' : '*');
  const span = spanFrom(first, cursor);
  const sample = sampleAfter(cursor, relation);
  return { ...span, role: isQuery ? 'query' : relation.alias ? 'aliased' : 'item', ...(sample && { sample }) };
}

/** How many parts of a column's name are the source's schema and name, with perhaps the database before them. */
function qualifierLength({ fields = [] }: ColumnRef, { relation, written }: ViewSource): number | undefined {
  const parts = stringsOf(fields);
  const isTable = (part: string): boolean => part === relation.name || part === written.name;
  return [2, 3].find(
    (count) => fields.length > count && parts[count - 2] === relation.schema && isTable(parts[count - 1]),
  );
}

export function withMentions(sql: string, sources: readonly ViewSource[]): ViewSource[] {
  const [{ syntax }] = parseLoaded(sql);
  if (syntax.kind !== 'postgres') return [...sources];
  const { relations, columns, past } = collect(syntax.tree.node, [], { relations: [], columns: [], past: [] });
  const tokens = tokenize(sql).filter(({ kind }) => kind !== 'hint');
  const places = new Map(tokens.map(({ start }, i) => [start, i]));
  const cursorAt = (location = 0): Cursor =>
    Object.assign(new Cursor(sql, tokens), { index: places.get(syntax.tree.source.indexOf(location)) ?? 0 });

  return sources.map((source) => {
    const { written, relation } = source;
    const items = relations
      .filter(({ schemaname, relname }) => schemaname === written.schema && relname === written.name)
      .map((each) => relationMention(each, cursorAt(each.location)));
    const qualifiers = columns.flatMap((column): Mention[] => {
      const length = qualifierLength(column, source);
      if (length === undefined || !items.some(({ role }) => role !== 'aliased')) return [];
      const { index } = cursorAt(column.location);
      return [{ start: tokens[index].start, end: tokens[index + 2 * (length - 1)].end, role: 'qualifier' }];
    });
    const versions = past.flatMap(({ fields, location }): Mention[] => {
      const [name, schema] = stringsOf(fields).toReversed();
      if (name !== written.name || schema !== written.schema) return [];
      const cursor = cursorAt(location);
      const first = cursor.index;
      cursor.dottedName();
      return [{ ...spanFrom(first, cursor), role: 'past' }];
    });
    const hasNamesake = sources.some(
      ({ relation: other }) => other.name === relation.name && other.schema !== relation.schema,
    );
    const isNamedBare = columns.some(({ fields }) => stringsOf(fields)[0] === written.name);
    const alias = hasNamesake && !isNamedBare && { alias: `${relation.schema}_${relation.name}` };
    return { ...source, mentions: [...items, ...versions, ...qualifiers], ...alias };
  });
}

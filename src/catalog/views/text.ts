// A view's query as it can be run today, whatever was renamed, added or dropped since it was written.
import { backticked, splitStored } from '../dialect.js';
import { quoteIdentifier } from '../functions/text/quoting.js';
import { type CatalogRelation, relationNamed, type View } from '../state.js';
import type { CatalogImage } from '../system/image.js';
import { currentNames, currentSource, type Mention, sourcesOf, type Span, type ViewSource } from './sources.js';

type Replacement = Span & { readonly text: string };

const isVisible = ({ schema, name }: CatalogRelation, { state, lookupPath }: CatalogImage): boolean =>
  lookupPath.find((each) => relationNamed(state, each, name)) === schema;

/** A name, as it is written in a view of this text. */
export const quotingFor =
  (sql: string) =>
  (name: string): string =>
    splitStored(sql).dialect === 'spark' && quoteIdentifier(name) !== name ? backticked(name) : quoteIdentifier(name);

/** It may err towards yes, which costs only a longer text. */
function hasName(sql: string, name: string): boolean {
  const text = sql.toLowerCase();
  return /^\w+$/.test(name) ? text.split(/\W+/).includes(name.toLowerCase()) : true;
}

/** The select list that gives the source its old columns, or undefined when the text cannot tell the difference. */
function oldColumns(source: ViewSource, relation: CatalogRelation, sql: string): string | undefined {
  const names = currentNames(source, relation);
  const isUsed = (i: number): boolean => source.used?.some(({ id }) => id === source.columnIds?.[i]) ?? true;
  const isChanged = (old: string, i: number): boolean => names[i] !== old;
  const newcomers = relation.columns.filter(({ name }) => source.columns[names.indexOf(name)] !== name);
  // A star uses every column, and a list of aliases goes by place.
  const takesAll = source.columns.every((_, i) => isUsed(i)) || hasName(sql, 'natural');
  const isShifted = names.includes(undefined) && source.mentions?.some(({ role }) => role === 'aliased');
  const isNoticed =
    isShifted ||
    source.columns.some((old, i) => isChanged(old, i) && isUsed(i)) ||
    newcomers.some(({ name }) => takesAll || hasName(sql, name));
  if (!isNoticed) return undefined;
  const quote = quotingFor(sql);
  return source.columns
    .map((old, i) => {
      const now = names[i] === undefined ? 'NULL' : quote(names[i]);
      return isChanged(old, i) ? `${now} AS ${quote(old)}` : now;
    })
    .join(', ');
}

function replacementsFor(source: ViewSource, sql: string, image: CatalogImage): Replacement[] {
  const relation = currentSource(source, image.state);
  if (!relation) return [];
  const columns = oldColumns(source, relation, sql);
  const isRenamed = relation.name !== source.relation.name;
  const isMoved = relation.schema !== source.relation.schema;
  const isFound = source.written.schema !== undefined || isVisible(relation, image);
  if (columns === undefined && !isRenamed && !isMoved && isFound) return [];

  // A WITH query could capture a bare name.
  const isBare = isVisible(relation, image) && !hasName(sql, 'with');
  const name = (isBare ? [relation.name] : [relation.schema, relation.name]).map(quotingFor(sql)).join('.');
  const alias = quotingFor(sql)(source.alias ?? source.relation.name);
  const needsAlias = columns !== undefined || isRenamed || source.alias !== undefined;
  const replace = ({ start, end, role, sample }: Mention): Replacement[] => {
    if (role === 'qualifier') return [{ start, end, text: alias }];
    if (role === 'past') return [{ start, end, text: name }];
    const moved = columns === undefined ? undefined : sample;
    const from = moved ? `${name} ${sql.slice(moved.start, moved.end)}` : name;
    const item = columns === undefined ? name : `(SELECT ${columns} FROM ${from})`;
    const named = role !== 'aliased' && needsAlias ? `${item} AS ${alias}` : item;
    const text = role === 'query' ? `SELECT * FROM ${named}` : named;
    return [{ start, end, text }, ...(moved ? [{ ...moved, text: '' }] : [])];
  };
  return (source.mentions ?? []).flatMap(replace);
}

/** As in PostgreSQL, a name gets its schema where the reader's search path would not find it. */
export function viewText(view: View, image: CatalogImage): string {
  return sourcesOf(view)
    .flatMap((source) => replacementsFor(source, view.sql, image))
    .sort((a, b) => b.start - a.start)
    .filter(({ start }, i, all) => start !== all[i - 1]?.start)
    .reduce((sql, { start, end, text }) => sql.slice(0, start) + text + sql.slice(end), view.sql);
}

// What the names in a view's text stand for. It is stored as JSON: a change here is a change of format.
import { type CatalogRelation, type CatalogState, dependentsOf, type View } from '../state.js';
import type { SqlType } from '../types/type.js';

/** From `start` up to `end` in a view's text. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** One place where the text names a source: in FROM, with or without an alias, as `TABLE t`, before AS OF, or before a column. */
export interface Mention extends Span {
  readonly role: 'item' | 'aliased' | 'query' | 'past' | 'qualifier';
  /** Its TABLESAMPLE clause. */
  readonly sample?: Span;
}

interface UsedColumn {
  readonly id: number;
  readonly type: SqlType;
}

/** What a name meant when the view was made. The text never changes, so it goes on using the names of that time. */
export interface ViewSource {
  readonly written: { readonly schema?: string; readonly name: string };
  readonly relation: { readonly schema: string; readonly name: string };
  /** Columns added later stay hidden from the view, so `*` keeps its meaning. */
  readonly columns: readonly string[];
  /** Absent for a system relation, and in a view from format 1 until something that it reads is altered. */
  readonly oid?: number;
  /** One for each of `columns`. Absent for a temporary view, whose columns go by name, as any may replace them. */
  readonly columnIds?: readonly number[];
  readonly used?: readonly UsedColumn[];
  readonly mentions?: readonly Mention[];
  /** What to call it in a rewritten text, where its old name would clash with another source's. */
  readonly alias?: string;
}

export const sourcesOf = ({ bindings }: View): readonly ViewSource[] => (bindings as { sources: ViewSource[] }).sources;

/** A temporary view does not keep other sessions from dropping its source, and then reads what takes the name. */
export const currentSource = ({ oid }: ViewSource, state: CatalogState | undefined): CatalogRelation | undefined =>
  oid === undefined ? undefined : state?.relations.get(oid);

/** What each of a source's columns is called now; undefined for one that was dropped. */
export function currentNames(
  source: ViewSource,
  relation: Pick<CatalogRelation, 'columns'> | undefined,
): (string | undefined)[] {
  if (!relation || !source.columnIds) return [...source.columns];
  const names = new Map(relation.columns.map(({ id, name }) => [id, name]));
  return source.columnIds.map((id) => names.get(id));
}

export const usesColumn = (view: View, oid: number, columnId: number): boolean =>
  sourcesOf(view).some((source) => source.oid === oid && source.used?.some(({ id }) => id === columnId));

export const viewsUsing = (state: CatalogState, { oid }: CatalogRelation, columnId: number): View[] =>
  dependentsOf(state, oid).filter((view) => usesColumn(view, oid, columnId));

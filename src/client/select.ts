// The SQL behind a DataFrame. A step joins the SELECT before it where that keeps its meaning, so that aliases stay in reach.
import type { Scope } from './column.js';
import { quoteName } from './sql-text.js';

interface Source {
  readonly alias: string;
  /** The DataFrames that its rows came through, the latest last. */
  readonly frames: readonly object[];
}

export interface Select {
  readonly from: string;
  readonly sources: readonly Source[];
  /** The DataFrames that added its clauses. */
  readonly frames: readonly object[];
  /** What it goes by in a join, if it has been given a name. */
  readonly name?: string;
  /** On its partitioning. */
  readonly hint?: string;
  /** On the joins in `from`. */
  readonly joinHints?: string;
  /** How it asks to be joined. */
  readonly joinHint?: string;
  readonly isDistinct?: boolean;
  readonly items?: string;
  readonly where?: string;
  readonly groupBy?: string;
  readonly orderBy?: string;
  readonly limit?: string;
  readonly offset?: string;
}

/** In the order in which SQL applies them. */
const CLAUSES = ['where', 'groupBy', 'items', 'isDistinct', 'orderBy', 'offset', 'limit', 'hint'] as const;
export type Clause = (typeof CLAUSES)[number];

let lastAlias = 0;

export function render({
  hint,
  joinHints,
  isDistinct,
  items = '*',
  from,
  where,
  groupBy,
  orderBy,
  limit,
  offset,
}: Select): string {
  const clauses = { WHERE: where, 'GROUP BY': groupBy, 'ORDER BY': orderBy, LIMIT: limit, OFFSET: offset };
  const rest = Object.entries(clauses).flatMap(([keyword, text]) => (text ? [`${keyword} ${text}`] : []));
  const hints = [joinHints, hint].filter(Boolean).join(', ');
  return ['SELECT', hints && `/*+ ${hints} */`, isDistinct && 'DISTINCT', items, 'FROM', from, ...rest]
    .filter(Boolean)
    .join(' ');
}

/** `item` is anything that may stand in FROM. */
export function selectFrom(item: string, name?: string, frames: readonly object[] = []): Select {
  const alias = name ?? `_${++lastAlias}`;
  return { from: `${item} AS ${quoteName(alias)}`, sources: [{ alias, frames }], frames: [], name };
}

export const nested = (select: Select, name = select.name): Select => ({
  ...selectFrom(`(${render(select)})`, name, [...select.sources.flatMap(({ frames }) => frames), ...select.frames]),
  joinHint: select.joinHint,
});

export const hasClauses = (select: Select): boolean => CLAUSES.some((clause) => select[clause]);

/** The same rows, in a SELECT that does not yet have this clause or any that is applied after it. */
export const openFor = (clause: Clause, select: Select): Select =>
  CLAUSES.slice(CLAUSES.indexOf(clause)).some((later) => select[later]) ? nested(select) : select;

/** A DataFrame that is on both sides of a join belongs to the side on which it is nearer. */
export const scopeOf =
  ({ sources }: Pick<Select, 'sources'>): Scope =>
  (frame) => {
    const distanceIn = ({ frames }: Source): number => frames.length - frames.lastIndexOf(frame);
    const [nearest, next] = sources
      .filter(({ frames }) => frames.includes(frame))
      .sort((a, b) => distanceIn(a) - distanceIn(b));
    if (next && distanceIn(next) === distanceIn(nearest)) {
      throw new Error(
        "a DataFrame is on both sides of a join: give each side an alias, and name the column as col('alias.name')",
      );
    }
    return nearest?.alias;
  };

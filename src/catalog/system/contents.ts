// The rows of the system relations. One that has no listing here exists, and is empty.
import { cachedBy } from '../cached-by.js';
import type { Environment } from '../functions/definition.js';
import type { ColumnSummary } from '../tables/table.js';
import type { Value } from '../types/value.js';
import { ACCESS_INFORMATION } from './information/access.js';
import { RELATION_INFORMATION } from './information/relations.js';
import { ROUTINE_INFORMATION } from './information/routines.js';
import { columnReader, type Listing, listing, type Listings, type Viewpoint } from './listing.js';
import { ACTIVITY_LISTINGS } from './pg/activity.js';
import { DATABASE_LISTINGS } from './pg/database.js';
import { DEPENDENCY_LISTINGS } from './pg/dependencies.js';
import { OPERATOR_LISTINGS } from './pg/operators.js';
import { RELATION_LISTINGS } from './pg/relations.js';
import { ROLE_LISTINGS } from './pg/roles.js';
import { ROUTINE_LISTINGS } from './pg/routines.js';
import { SETTING_LISTINGS } from './pg/settings.js';
import { STATISTICS_LISTINGS } from './pg/statistics.js';
import { TYPE_LISTINGS } from './pg/types.js';
import type { SystemRelation, SystemSnapshot } from './relation.js';
import { type DeclaredRelation, systemRelationByOid } from './relations.js';
import { CATALOG_SCHEMA, INFORMATION_SCHEMA } from './schemas.js';

/** By schema, and then by name. */
export const LISTINGS: Readonly<Record<string, Listings | undefined>> = {
  [CATALOG_SCHEMA]: {
    ...DATABASE_LISTINGS,
    ...RELATION_LISTINGS,
    ...DEPENDENCY_LISTINGS,
    ...ROLE_LISTINGS,
    ...OPERATOR_LISTINGS,
    ...TYPE_LISTINGS,
    ...ROUTINE_LISTINGS,
    ...SETTING_LISTINGS,
    ...STATISTICS_LISTINGS,
    ...ACTIVITY_LISTINGS,
  },
  [INFORMATION_SCHEMA]: { ...RELATION_INFORMATION, ...ACCESS_INFORMATION, ...ROUTINE_INFORMATION },
};

const EMPTY: Listing = listing(() => [], {});
const SAMPLE_ROWS = 128;

const listingOf = ({ schema, name }: DeclaredRelation): Listing => LISTINGS[schema]?.[name] ?? EMPTY;

/** By statement, since each has an environment of its own, and then by OID. */
const itemsListed = cachedBy((_from: Viewpoint) => new Map<number, readonly unknown[]>());

export const isLive = (relation: DeclaredRelation): boolean => listingOf(relation).isLive === true;

interface Contents {
  readonly items: readonly unknown[];
  /** Takes a column's place in the relation. */
  readonly reader: (index: number) => (item: unknown) => Value;
}

export function contentsOf({ oid, rows, kept }: SystemSnapshot['system'], environment: Environment): Contents {
  if (rows) return { items: kept ?? rows, reader: (index) => (row) => (row as readonly Value[])[index] };
  const relation = systemRelationByOid(oid) as DeclaredRelation;
  const [source, from] = [listingOf(relation), environment as Viewpoint];
  const known = itemsListed(from);
  const items = kept ?? known.get(oid) ?? source.items(from);
  if (!kept) known.set(oid, items);
  return { items, reader: (index) => columnReader(source, relation.columns[index], from) };
}

/** What a plan keeps of the relation: its rows if they could change before the plan runs, and otherwise its OID alone. */
export function sourceOf(
  { oid, rows, columns, sessions }: SystemRelation,
  environment: Environment,
): SystemSnapshot['system'] {
  if (!sessions) return { oid, rows };
  const { items, reader } = contentsOf({ oid }, { ...environment, sessions } as Viewpoint);
  const readers = columns.map((_, index) => reader(index));
  return { oid, rows: items.map((item) => readers.map((read) => read(item))) };
}

/** From evenly spaced rows. Values that seldom repeat among those are taken to go on being new. */
export function sampledSummary({ items, reader }: Contents, index: number): ColumnSummary {
  const stride = Math.ceil(items.length / SAMPLE_ROWS);
  const sample = Array.from({ length: Math.ceil(items.length / stride) }, (_, i) => items[i * stride]);
  const seen = new Set(sample.map(reader(index))).size;
  return { distinct: seen > sample.length / 2 ? seen * stride : seen };
}

// What is known of tables' sizes and values with no reading of files. Activity on tables is not counted.
import { listing, type Listings, type Viewpoint } from '../listing.js';
import { type AnyRelation, rightsOf } from '../lookups.js';
import { allRelations, isUsers, isView, usersRelations } from '../objects.js';
import { sizeOf } from '../slim-image.js';

/** For an external table, as of its last ANALYZE. */
export function knownRows(relation: AnyRelation, { catalog }: Viewpoint): number | undefined {
  if (relation.kind === 'external') return relation.analysis.at(0)?.rows;
  return relation.kind === 'managed' ? sizeOf(catalog, relation.oid).rows : undefined;
}

const tableStatistics = (keeps: (table: AnyRelation) => boolean) =>
  listing((from: Viewpoint) => allRelations(from).filter((relation) => !isView(relation) && keeps(relation)), {
    relid: ({ oid }) => oid,
    schemaname: ({ schema }) => schema,
    relname: ({ name }) => name,
    n_live_tup: (table, from) => knownRows(table, from) ?? 0,
    n_dead_tup: 0,
  });

function analyzedColumns(from: Viewpoint) {
  const rights = rightsOf(from.catalog);
  return usersRelations(from).flatMap((table) =>
    table.kind === 'view' || !rights.has('SELECT', 'relation', table)
      ? []
      : table.analysis.flatMap((found) => {
          const column = table.columns.find(({ id }) => id === found.columnId);
          return column && found.rows > 0 ? [{ ...found, table, column }] : [];
        }),
  );
}

export const STATISTICS_LISTINGS: Listings = {
  pg_stat_all_tables: tableStatistics(() => true),
  pg_stat_user_tables: tableStatistics(isUsers),
  pg_stat_sys_tables: tableStatistics((table) => !isUsers(table)),
  pg_stats: listing(analyzedColumns, {
    schemaname: ({ table }) => table.schema,
    tablename: ({ table }) => table.name,
    attname: ({ column }) => column.name,
    inherited: false,
    null_frac: ({ nulls, rows }) => Math.fround(nulls / rows),
    n_distinct: ({ distinct }) => Math.fround(distinct),
  }),
};

import type { Environment } from '../../../catalog/functions/definition.js';
import { SPARK_HASH_SEED, sparkHash } from '../../../catalog/functions/distribution/murmur3.js';
import type { Settings } from '../../../catalog/settings/settings.js';
import { columnsInFiles } from '../../../catalog/tables/file-columns.js';
import { withoutGuesses } from '../../../catalog/tables/statistics.js';
import type { ColumnBounds, DataFile, TableSnapshot } from '../../../catalog/tables/table.js';
import { isNested } from '../../../catalog/types/type.js';
import type { Value } from '../../../catalog/types/value.js';
import { evaluate } from '../../logical/evaluate.js';
import { and, columnsIn, type Expr, isTrue } from '../../logical/expr.js';
import type { Scan as LogicalScan } from '../../logical/plan.js';
import { canFail, isVolatile } from '../../logical/properties.js';
import { type BoundsOf, mayMatch } from '../../rules/bounds.js';
import { estimate } from '../../rules/estimate.js';
import type { Creator } from '../create.js';
import { field, type Needed, newNode } from '../nodes.js';
import type { FilePart, Scan, ScanField, Size } from '../plan.js';

/** Whether the driver can settle the expression for a whole file, from the names of its folders. */
export const isOnPartitions = (expr: Expr, columns: readonly ScanField[]): boolean =>
  !isVolatile(expr) &&
  [...columnsIn([expr]).keys()].every((id) =>
    columns.some((column) => column.id === id && column.partition !== undefined),
  );

export const valueForFile = (
  expr: Expr,
  columns: readonly ScanField[],
  file: DataFile,
  environment: Environment,
): Value =>
  evaluate(
    expr,
    environment,
    ({ id }) => file.partitionValues[columns.find((column) => column.id === id)?.partition as number],
  );

function bucketsOf({ layout }: TableSnapshot, columns: LogicalScan['columns'], settings: Settings): Scan['buckets'] {
  if (!layout.bucketing || !settings['spark.sql.sources.bucketing.enabled']) return undefined;
  const keys = layout.bucketing.columns.flatMap((index) => columns.find((column) => column.index === index) ?? []);
  return keys.length === layout.bucketing.columns.length ? { keys, count: layout.bucketing.count } : undefined;
}

/** The buckets that can hold a match, when a filter lists the values of the one bucket column. */
function wantedBuckets(buckets: Scan['buckets'], filters: readonly Expr[]): Set<number> | undefined {
  if (buckets?.keys.length !== 1) return undefined;
  const { id, type } = buckets.keys[0];
  // The shuffle hashes these as they are stored, which is not as `hash` does.
  if (type.kind === 'interval' || isNested(type)) return undefined;
  const bucketOf = (value: Value): number =>
    ((sparkHash(value, type, SPARK_HASH_SEED) % buckets.count) + buckets.count) % buckets.count;
  for (const filter of filters) {
    if (filter.kind !== 'in' && filter.kind !== 'compare') continue;
    const [tested, other] = filter.args;
    if (tested.kind !== 'column' || tested.id !== id) continue;
    if (filter.kind === 'in') return new Set(filter.values.map(bucketOf));
    if (filter.op === '=' && other?.kind === 'literal') return new Set([bucketOf(other.value)]);
  }
  return undefined;
}

function rowGroupsFor(file: DataFile, predicate: Expr, indexes: ReadonlyMap<number, number>): FilePart {
  const rowGroups: number[] = [];
  file.rowGroups.forEach((group, index) => {
    const { rows, columns } = withoutGuesses(group);
    const boundsOf: BoundsOf = (id) => {
      const bounds = columns[indexes.get(id) as number] as ColumnBounds | undefined;
      return { min: bounds?.min, max: bounds?.max, nulls: bounds?.nulls, rows };
    };
    if (rows > 0 && (isTrue(predicate) || mayMatch(predicate, boundsOf))) rowGroups.push(index);
  });
  return { file, rowGroups };
}

/** Plans a scan with its filters inside, and drops the partitions, buckets and row groups that cannot match. */
export function planScan(
  scan: LogicalScan,
  predicates: readonly Expr[],
  needed: Needed,
  size: Size,
  { settings, environment }: Creator,
): Scan {
  const { table } = scan;
  const mentioned = columnsIn(predicates);
  const used = scan.columns.filter(({ id }) => needed.has(id) || mentioned.has(id));
  const columns = used.map((column): ScanField => {
    const { id, name, type, index } = column;
    const partition = table.layout.partitionBy.indexOf(index);
    const nullable = !table.columns[index].notNull && table.statistics.columns[index]?.nulls !== 0;
    if (partition >= 0) return { id, name, type, nullable, index, partition };
    if (table.columns[index].isRowPosition) return { id, name, type, nullable: false, index };
    const stored = index - table.layout.partitionBy.filter((place) => place < index).length;
    return { id, name, type, nullable, index, stored };
  });
  const onPartitions = predicates.filter((predicate) => isOnPartitions(predicate, columns));
  // One that can fail may be guarded by another filter, so here it only helps to prune.
  const partitionFilters = onPartitions.filter((predicate) => !canFail(predicate));
  const filters = predicates.filter((predicate) => !partitionFilters.includes(predicate));
  const mayPass = (predicate: Expr, file: DataFile): boolean => {
    try {
      return valueForFile(predicate, columns, file, environment) === true;
    } catch (error) {
      if (partitionFilters.includes(predicate)) throw error;
      return true;
    }
  };

  const buckets = bucketsOf(table, scan.columns, settings);
  const wanted = wantedBuckets(buckets, filters);
  const bounded = and(settings['spark.sql.parquet.filterPushdown'] ? filters : []);
  const indexes = new Map(columns.map(({ id, index }) => [id, index]));
  const parts = table.files
    .filter((file) => onPartitions.every((predicate) => mayPass(predicate, file)))
    .filter(({ bucket }) => !wanted || bucket === undefined || wanted.has(bucket))
    .map((file) => rowGroupsFor(file, bounded, indexes))
    .filter(({ rowGroups }) => rowGroups.length > 0);

  const filtered = columnsIn(filters);
  const output = columns.filter(({ id }) => needed.has(id)).map((column) => field(column, column.nullable));
  // A column with gaps in its range meets only some of the other side's keys, so the range counts.
  const distinct = new Map(output.map(({ id }) => [id, estimate(scan).column(id).domain]));
  return {
    kind: 'scan',
    node: newNode(),
    output,
    estimate: size,
    tableName: table.name,
    format: table.format,
    fileColumns: columnsInFiles(table),
    columns: columns.filter(({ id }) => needed.has(id) || filtered.has(id)),
    filters,
    runtimeFilters: [],
    cache: table.cache,
    buckets: table.files.every((file) => file.bucket !== undefined) ? buckets : undefined,
    source: { table, parts, partitionFilters, dynamicallyPruned: [], distinct },
  };
}

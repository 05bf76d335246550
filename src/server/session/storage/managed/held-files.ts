// Held rows dressed as files, so that pruning, bucketing and statistics treat them as they do any other rows.
import { createHash } from 'node:crypto';
import { fillOf } from '../../../../catalog/tables/file-columns.js';
import type { HeldBatch } from '../../../../catalog/tables/held-rows.js';
import { byPosition, type Parts, partsOf } from '../../../../catalog/changes/row-changes.js';
import type { CatalogColumn, ManagedFile, ManagedTable } from '../../../../catalog/state.js';
import { valuesToJson } from '../../../../catalog/stored/values.js';
import type { ColumnSummary } from '../../../../catalog/tables/table.js';
import type { SqlType } from '../../../../catalog/types/type.js';
import { compareValues, type Present, type Value } from '../../../../catalog/types/value.js';

const BOUNDED = new Set(['int2', 'int4', 'int8', 'numeric', 'date', 'timestamp', 'timestamptz', 'text', 'varchar']);

function summaryOf(values: readonly Value[], { kind }: SqlType): ColumnSummary {
  const present = values.filter((value) => value !== null);
  const nulls = values.length - present.length;
  if (present.length === 0) return { nulls, distinct: 0 };
  if (!BOUNDED.has(kind)) return { nulls };
  const extreme = (sign: number): Present =>
    present.reduce((best, value) => (sign * compareValues(value, best) > 0 ? value : best));
  const meanLength = typeof present[0] === 'string' ? present.join('').length / present.length : undefined;
  return { nulls, min: extreme(-1), max: extreme(1), distinct: new Set(present).size, meanLength };
}

/** A batch may be older than the column. */
function valuesOf(column: CatalogColumn, batches: readonly HeldBatch[]): Value[] {
  const absent = fillOf(column);
  const values: Value[] = [];
  for (const { columnIds, rows } of batches) {
    const place = columnIds.indexOf(column.id);
    for (const row of rows) values.push(place < 0 ? absent : row[place]);
  }
  return values;
}

/** In the table's present columns. */
export function rowsIn(batches: readonly HeldBatch[], { columns }: ManagedTable): Value[][] {
  const values = columns.map((column) => valuesOf(column, batches));
  return values[0].map((_, row) => values.map((column) => column[row]));
}

/** Splits batches, in their order, wherever one of the files lies between two. */
export function runsOf({ files, batches }: Parts): HeldBatch[][] {
  const runs = new Map<number, HeldBatch[]>();
  let filesBefore = 0;
  for (const batch of batches.toSorted((a, b) => a.position - b.position || a.id - b.id)) {
    while (filesBefore < files.length && (files[filesBefore].position ?? 0) < batch.position) filesBefore++;
    if (!runs.get(filesBefore)?.push(batch)) runs.set(filesBefore, [batch]);
  }
  return [...runs.values()];
}

function byPartitionAndBucket(batches: readonly HeldBatch[]): HeldBatch[][] {
  const groups = new Map<string, HeldBatch[]>();
  for (const batch of batches) {
    const key = homeOf(batch);
    if (!groups.get(key)?.push(batch)) groups.set(key, [batch]);
  }
  return [...groups.values()];
}

/** Equal for rows that may share a file. */
export const homeOf = ({ partitionValues, bucket }: Pick<HeldBatch, 'partitionValues' | 'bucket'>): string =>
  partitionValues.length === 0 ? String(bucket) : `${bucket} ${valuesToJson(partitionValues)}`;

const batchesBehind = new WeakMap<ManagedFile, readonly HeldBatch[]>();

function heldFile(batches: readonly HeldBatch[], { oid, columns }: ManagedTable): ManagedFile {
  const [{ position, partitionValues, bucket }] = batches;
  const values = columns.map((column) => valuesOf(column, batches));
  const bytes = batches.reduce((sum, batch) => sum + batch.bytes, 0);
  // Caches tell contents by path.
  const digest = createHash('sha256').update(Float64Array.from(batches, (batch) => batch.id));
  const file: ManagedFile = {
    path: `held:${oid}/${digest.digest('hex')}`,
    size: bytes,
    modified: 0,
    position,
    partitionValues,
    bucket,
    rowGroups: [{ rows: values[0].length, bytes, columns: columns.map(({ type }, i) => summaryOf(values[i], type)) }],
    held: Object.fromEntries(columns.map(({ name, storedAs = name }, i) => [storedAs, values[i]])),
  };
  batchesBehind.set(file, batches);
  return file;
}

const known = new WeakMap<ManagedTable, readonly ManagedFile[]>();

/** All of the table's rows, in order. */
export function filesAndHeld(table: ManagedTable): readonly ManagedFile[] {
  if (!table.held?.rows) return table.files;
  const found = known.get(table);
  if (found) return found;
  const groups = runsOf(partsOf(table)).flatMap(byPartitionAndBucket);
  const all = table.files.concat(groups.map((batches) => heldFile(batches, table))).sort(byPosition);
  known.set(table, all);
  return all;
}

/** What some of `filesAndHeld` stand for. */
export const partsBehind = (files: readonly ManagedFile[]): Parts => ({
  files: files.filter((file) => !file.held),
  batches: files.flatMap((file) => batchesBehind.get(file) ?? []),
});

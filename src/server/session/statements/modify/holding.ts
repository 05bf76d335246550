// Decides whether new rows are held in the metastore or written to files.
import { SqlError } from '../../../../catalog/errors.js';
import { SPARK_HASH_SEED, sparkHash } from '../../../../catalog/functions/distribution/murmur3.js';
import { type HeldBatch, sizeOfValue } from '../../../../catalog/tables/held-rows.js';
import type { Parts } from '../../../../catalog/changes/row-changes.js';
import type { ManagedTable } from '../../../../catalog/state.js';
import { entryType, isNested, type SqlType } from '../../../../catalog/types/type.js';
import type { Value } from '../../../../catalog/types/value.js';
import type { LogicalPlan } from '../../../../planner/logical/plan.js';
import { partitionPath } from '../../storage/data-file.js';
import { homeOf } from '../../storage/managed/held-files.js';
import { collectRows, type StatementContext } from '../action.js';
import { type Rows, valuesPlan } from '../plan-parts.js';
import { writeFiles, writerFor } from '../write.js';
import { fullness, OVERFULL } from './flush.js';

/** A longer one is left to the writer, which knows whether it fits a folder's name. */
const MAX_PARTITION_PATH_BYTES = 200;

/** A statement's rows are held only if they are at most this share of what makes a file. */
const MOST_AT_ONCE = 0.5;

export const mayHold = (rows: number, { settings }: StatementContext): boolean =>
  fullness({ rows, bytes: 0 }, settings.values) <= MOST_AT_ONCE;

/** The writer refuses empty structs and very deep nesting, and the INSERT is the one to hear of it. */
function isSureToBeWritten(type: SqlType, depthLeft = 8): boolean {
  if (type.kind === 'array' || type.kind === 'map') {
    return depthLeft > 0 && isSureToBeWritten(type.kind === 'map' ? entryType(type) : type.element, depthLeft - 1);
  }
  if (type.kind !== 'struct') return true;
  return (
    depthLeft > 0 &&
    type.fields.length > 0 &&
    type.fields.every((field) => isSureToBeWritten(field.type, depthLeft - 1))
  );
}

function canBeHeld({ columns, layout: { partitionBy, bucketing } }: ManagedTable): boolean {
  if (!columns.every(({ type }) => isSureToBeWritten(type))) return false;
  // The shuffle hashes these as they are stored, which is not as `sparkHash` does.
  const keys = bucketing?.columns.map((place) => columns[place].type) ?? [];
  return columns.length > partitionBy.length && !keys.some((type) => type.kind === 'interval' || isNested(type));
}

function checkNotNull(rows: Rows, { columns, name: table }: ManagedTable): void {
  for (const [place, { name, notNull }] of columns.entries()) {
    if (!notNull || !rows.some((row) => row[place] === null)) continue;
    throw new SqlError('23502', `null value in column "${name}" of relation "${table}" violates not-null constraint`);
  }
}

function bucketOf(row: readonly Value[], { columns, layout: { bucketing } }: ManagedTable): number | undefined {
  if (!bucketing) return undefined;
  const hash = bucketing.columns.reduce((seed, at) => sparkHash(row[at], columns[at].type, seed), SPARK_HASH_SEED);
  return ((hash % bucketing.count) + bucketing.count) % bucketing.count;
}

/** Undefined when the rows should go to a file. */
function batchesOf(
  rows: Rows,
  table: ManagedTable,
  context: StatementContext,
  position?: number,
): HeldBatch[] | undefined {
  const { values: settings } = context.settings;
  if (!mayHold(rows.length, context) || !canBeHeld(table)) return undefined;
  if (fullness({ rows: 0, bytes: sizeOfValue(rows) }, settings) > MOST_AT_ONCE) return undefined;
  if (table.held && fullness(table.held, settings) >= OVERFULL) return undefined;
  checkNotNull(rows, table);
  const groups = new Map<string, Pick<HeldBatch, 'partitionValues' | 'bucket'> & { rows: Rows[number][] }>();
  for (const row of rows) {
    const home = { partitionValues: table.layout.partitionBy.map((at) => row[at]), bucket: bucketOf(row, table) };
    const key = homeOf(home);
    if (groups.get(key)?.rows.push(row)) continue;
    if (Buffer.byteLength(partitionPath(home, table)) > MAX_PARTITION_PATH_BYTES) return undefined;
    groups.set(key, { ...home, rows: [row] });
  }
  const columnIds = table.columns.map(({ id }) => id);
  const { catalog } = context.services;
  return [...groups.values()].map((group) => {
    const id = catalog.newPosition();
    return { ...group, id, columnIds, position: position ?? id, bytes: sizeOfValue(group.rows) };
  });
}

/** With no `position` the rows come last. */
export async function storeRows(
  rows: Rows,
  table: ManagedTable,
  context: StatementContext,
  signal: AbortSignal,
  position?: number,
): Promise<Parts> {
  const batches = batchesOf(rows, table, context, position);
  if (batches) return { files: [], batches };
  return {
    files: await writeFiles(table, valuesPlan(table.columns, rows), writerFor(context, signal), position),
    batches: [],
  };
}

export const rowsOfPlan = async (plan: LogicalPlan, context: StatementContext, signal: AbortSignal): Promise<Rows> =>
  plan.kind === 'values' ? plan.rows : collectRows(plan, context, signal);

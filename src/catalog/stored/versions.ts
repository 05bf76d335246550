// A managed table's versions to and from the metastore's records. What is written here is part of the format.
import type { HeldRecord } from '../../metastore/records.js';
import type { Versions } from '../../metastore/versions.js';
import { roleName } from '../access/roles.js';
import type { Change } from '../changes/changes.js';
import { type HeldBatch, NOTHING_HELD, sizeOfValue, withBatches } from '../tables/held-rows.js';
import { byPosition, isEmpty, NO_PARTS, partsOf, type RowChange } from '../changes/row-changes.js';
import type { CatalogState, ManagedTable } from '../state.js';
import { fileFrom, fileRecord, rowsOf, storedPath } from './files.js';
import { valuesFromJson, valuesToJson } from './values.js';
import type { Value } from '../types/value.js';

/** A table keeps this many, the latest among them. */
export const MAX_VERSIONS = 1000;

type Shape = Pick<ManagedTable, 'columns' | 'layout'>;

/** What one change does to one table. */
interface Step extends Pick<RowChange, 'table' | 'added' | 'removed' | 'rows'> {
  readonly operation: RowChange['operation'] | 'CREATE TABLE';
  readonly user?: string;
  readonly formerShape?: Shape;
}

const heldRecord = ({ id, position, bucket, partitionValues, columnIds, rows }: HeldBatch): HeldRecord => ({
  id,
  position,
  bucket: bucket ?? null,
  partitionValues: valuesToJson(partitionValues),
  columnIds: JSON.stringify(columnIds),
  rows: valuesToJson(rows),
});

function batchFrom({ id, position, bucket, ...record }: HeldRecord): HeldBatch {
  const rows = valuesFromJson(record.rows) as Value[][];
  return {
    id,
    position,
    rows,
    bytes: sizeOfValue(rows),
    columnIds: JSON.parse(record.columnIds),
    partitionValues: valuesFromJson(record.partitionValues),
    ...(bucket !== null && { bucket }),
  };
}

/** The table's columns, layout and rows in one of the versions that it keeps. */
export function loadVersion(
  table: Shape & { readonly oid: number },
  version: number,
  versions: Versions,
  dataDirectory: string,
): Shape & Pick<ManagedTable, 'files' | 'held'> {
  const former = versions.shapeAt(table.oid, version);
  const { columns, layout }: Shape = former === undefined ? table : JSON.parse(former);
  const files = versions.files(table.oid, version).map((file) => fileFrom(file, { columns, layout }, dataDirectory));
  const held = withBatches(NOTHING_HELD, versions.held(table.oid, version).map(batchFrom));
  return { columns, layout, files: files.sort(byPosition), held };
}

const readingOf = ({ columns }: Pick<Shape, 'columns'>): string =>
  JSON.stringify(columns.map(({ id, name, type, notNull = false }) => [id, name, type, notNull]));

function stepOf(change: Change, before: CatalogState): Step | undefined {
  if (change.kind === 'changeRows') return change;
  if (change.kind !== 'createRelation' && change.kind !== 'alterRelation') return undefined;
  const table = change.kind === 'createRelation' ? change.relation : before.relations.get(change.relation.oid);
  if (table?.kind !== 'managed') return undefined;
  if (change.kind === 'createRelation') {
    const rows = table.files.reduce((sum, file) => sum + rowsOf(file), 0);
    const user = roleName(before.roles, table.owner);
    return { table, operation: 'CREATE TABLE', added: partsOf(table), removed: NO_PARTS, rows, user };
  }
  const { columns } = change.patch;
  if (!columns || readingOf({ columns }) === readingOf(table)) return undefined;
  const formerShape = { columns: table.columns, layout: table.layout };
  return { table, operation: 'ALTER TABLE', added: NO_PARTS, removed: NO_PARTS, rows: 0, formerShape };
}

function addVersion(oid: number, version: number, steps: readonly Step[], versions: Versions): void {
  const sum = (count: (step: Step) => number): number => steps.reduce((total, step) => total + count(step), 0);
  const operations = new Set(steps.map(({ operation }) => operation).filter((operation) => operation !== 'FLUSH'));
  const formerShape = steps.find((step) => step.formerShape)?.formerShape;
  const record = {
    version,
    committedAt: Date.now(),
    operation: [...operations].join(', '),
    user: steps.find(({ user }) => user)?.user ?? null,
    rows: sum(({ rows }) => rows),
    filesAdded: sum(({ added }) => added.files.length),
    filesRemoved: sum(({ removed }) => removed.files.length),
  };
  versions.add(oid, record, formerShape ? JSON.stringify(formerShape) : null);
}

function storeSteps(oid: number, steps: readonly Step[], versions: Versions, dataDirectory: string): string[] {
  const isNew = steps.some(({ operation }) => operation !== 'FLUSH');
  const version = (versions.latest(oid) ?? -1) + Number(isNew);
  if (isNew) addVersion(oid, version, steps, versions);
  const unused = steps.flatMap(({ table, added, removed }) => {
    for (const file of added.files) versions.addFile(oid, version, fileRecord(file, table, dataDirectory));
    for (const batch of added.batches) versions.addHeld(oid, version, heldRecord(batch));
    if (isEmpty(removed)) return [];
    const paths = removed.files.map(({ path }) => storedPath(path, dataDirectory));
    const ids = removed.batches.map(({ id }) => id);
    return versions.remove(oid, version, paths, ids);
  });
  return version < MAX_VERSIONS ? unused : unused.concat(versions.expire(oid, version - MAX_VERSIONS + 1));
}

/**
 * Gives each table that a commit changes one new version. `states` has the state before each change, and then the
 * last. Returns the stored paths of the files that no version has any more.
 */
export function storeVersions(
  changes: readonly Change[],
  states: readonly CatalogState[],
  versions: Versions,
  dataDirectory: string,
): string[] {
  const byTable = new Map<number, Step[]>();
  for (const [i, change] of changes.entries()) {
    const step = stepOf(change, states[i]);
    if (!step || !states[changes.length].relations.has(step.table.oid)) continue;
    const steps = byTable.get(step.table.oid) ?? [];
    byTable.set(step.table.oid, steps);
    steps.push(step);
  }
  return [
    ...[...byTable].flatMap(([oid, steps]) => storeSteps(oid, steps, versions, dataDirectory)),
    ...changes.flatMap((change) => (change.kind === 'expire' ? versions.expire(change.table.oid, change.oldest) : [])),
  ];
}

// Changes to what a managed table holds.
import { current } from './definition-changes.js';
import { type HeldBatch, NOTHING_HELD, withBatches } from '../tables/held-rows.js';
import { withReplaced } from './overlay-map.js';
import { conflict, described } from './patching.js';
import type { CatalogState, ManagedFile, ManagedTable } from '../state.js';
import { valuesToJson } from '../stored/values.js';
import type { Value } from '../types/value.js';

/** FLUSH moves held rows to files, and makes no version. */
type Operation =
  'INSERT' | 'INSERT OVERWRITE' | 'UPDATE' | 'DELETE' | 'MERGE' | 'TRUNCATE' | 'OPTIMIZE' | 'ALTER TABLE' | 'FLUSH';

/** Some of a table's rows, in the units in which they are added and removed. */
export interface Parts {
  readonly files: readonly ManagedFile[];
  readonly batches: readonly HeldBatch[];
}

/** The partitions whose values at `places` of the table's partition columns have one of these keys. */
export interface PartitionSet {
  readonly places: readonly number[];
  readonly keys: ReadonlySet<string>;
}

export interface RowChange {
  readonly kind: 'changeRows';
  readonly table: ManagedTable;
  readonly operation: Operation;
  readonly added: Parts;
  readonly removed: Parts;
  /** It leaves nothing there but what it adds. */
  readonly emptied?: PartitionSet;
  /** These two are for the history. */
  readonly rows: number;
  readonly user: string;
}

export const NO_PARTS: Parts = { files: [], batches: [] };

export const partitionSet = (places: readonly number[], values: readonly (readonly Value[])[]): PartitionSet => ({
  places,
  keys: new Set(values.map(valuesToJson)),
});

export const EVERY_PARTITION = partitionSet([], [[]]);

export const isEmpty = ({ files, batches }: Parts): boolean => files.length + batches.length === 0;
export const partsOf = ({ files, held = NOTHING_HELD }: ManagedTable): Parts => ({ files, batches: held.batches });

export function partsIn({ files, batches }: Parts, { places, keys }: PartitionSet): Parts {
  const isInside = ({ partitionValues }: ManagedFile | HeldBatch): boolean =>
    keys.has(valuesToJson(places.map((place) => partitionValues[place])));
  return { files: files.filter(isInside), batches: batches.filter(isInside) };
}

/** Undefined if one of the parts to remove is not there. */
function without(parts: Parts, removed: Parts): Parts | undefined {
  const paths = new Set(removed.files.map(({ path }) => path));
  const ids = new Set(removed.batches.map(({ id }) => id));
  const files = parts.files.filter(({ path }) => !paths.has(path));
  const batches = parts.batches.filter(({ id }) => !ids.has(id));
  const found = parts.files.length - files.length + parts.batches.length - batches.length;
  return found === paths.size + ids.size ? { files, batches } : undefined;
}

export const byPosition = (a: ManagedFile, b: ManagedFile): number =>
  (a.position ?? 0) - (b.position ?? 0) || (a.path < b.path ? -1 : Number(a.path > b.path));

export function applyRowChange(state: CatalogState, change: RowChange): CatalogState {
  const { added, removed, emptied, operation } = change;
  const table = current(state, change.table);
  if (table.columns !== change.table.columns) throw conflict(`${described(table)} was altered`);
  let { files, held = NOTHING_HELD } = table;
  if (!isEmpty(removed) || emptied) {
    const kept = without(partsOf(table), removed);
    if (!kept || (emptied && !isEmpty(partsIn(kept, emptied)))) throw conflict(`${described(table)} was changed`);
    files = kept.files;
    held = withBatches(NOTHING_HELD, kept.batches);
  }
  const changed: ManagedTable = {
    ...table,
    files: added.files.length > 0 ? files.concat(added.files).sort(byPosition) : files,
    held: withBatches(held, added.batches),
    // By rows, so that INSERTs come to the same whether or not they are combined.
    revision: (table.revision ?? 0) + (operation === 'FLUSH' || operation === 'OPTIMIZE' ? 0 : change.rows || 1),
  };
  return { ...state, relations: withReplaced(state.relations, table.oid, changed) };
}

/** One change that does what an INSERT and the next change to its table do, where there is such. */
export function combined(insert: RowChange, next: RowChange): RowChange | undefined {
  if (next.operation !== 'INSERT' && next.operation !== 'FLUSH') return undefined;
  const kept = isEmpty(next.removed) ? insert.added : without(insert.added, next.removed);
  if (!kept || next.user !== insert.user) return undefined;
  const added = { files: kept.files.concat(next.added.files), batches: kept.batches.concat(next.added.batches) };
  return { ...insert, added, rows: insert.rows + next.rows };
}

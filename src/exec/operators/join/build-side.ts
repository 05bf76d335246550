// An index groups the build rows, and finds a probe row's group. Those for keys in no order are in key-index.ts.
import type { VectorType } from '../../memory/batch.js';
import { ascendingKeys, KeyList, keysAlone } from '../../memory/key-list.js';
import type { RowStore } from '../../memory/row-store.js';
import type { Scope } from '../../memory/workspace.js';
import type { DenseSet } from '../keys/dense-set.js';
import type { NumberKeys } from '../keys/key-table.js';

export interface JoinKeys {
  readonly positions: readonly number[];
  readonly types: readonly VectorType[];
  readonly nullSafe: readonly boolean[];
}

/** See core/keys/join.ts for `offsets` and `list`. */
export interface Groups {
  readonly offsets: number;
  readonly list: number;
  /** Every group has exactly one row, and `offsets` is not needed. */
  readonly unique: boolean;
}

export interface BuildSide extends Groups {
  readonly store: RowStore;
  /** The keys, if they are looked up in such a set. */
  readonly dense?: DenseSet;
  finder(scope: Scope, probe: JoinKeys): NumberKeys;
}

/** Without `needsRows`, it is only asked whether a key is there. */
export type Indexer = (scope: Scope, store: RowStore, keys: JoinKeys, needsRows: boolean) => BuildSide;

/** Gives -1 to the rows with a NULL that equals nothing. */
export const droppingNulls =
  ({ core }: Scope, { nullSafe }: JoinKeys, find: NumberKeys): NumberKeys =>
  (vectors, rows, groups) => {
    find(vectors, rows, groups);
    vectors.forEach(({ validity }, i) => validity && !nullSafe[i] && core.dropNullKeys(validity, rows, groups));
  };

/** For a nested loop: one group, which every probe row meets. */
export const indexAsOne: Indexer = ({ arena, memory }, store) => {
  const offsets = arena.allocate(8);
  memory.i32.set([0, store.rows], offsets >> 2);
  const find: NumberKeys = (_, rows, out) => memory.fill(out, store.rows > 0 ? 0 : 0xff, 4 * rows);
  return { store, offsets, list: 0, unique: store.rows === 1, finder: () => find };
};

/** For sides that are both sorted by key: a group is a run of equal keys. */
export const indexByMerge: Indexer = (scope, store, keys) => {
  const { arena, core, memory } = scope;
  const order = ascendingKeys(keys.positions);
  const buildKeys = new KeyList(scope, store.types, order).over(store.vectors);
  const [flags, offsets] = [arena.allocate(store.rows), arena.allocate(4 * (store.rows + 1))];
  memory.bytes[flags] = 1;
  core.flagRunStarts(buildKeys, store.rows, flags);
  const runs = core.selectFlagged(flags, store.rows, 1, offsets);
  memory.i32[(offsets >> 2) + runs] = store.rows;
  const finder = (user: Scope, probe: JoinKeys): NumberKeys => {
    const probeKeys = new KeyList(user, probe.types, keysAlone(order));
    let run = 0;
    return droppingNulls(user, probe, (vectors, rows, out) => {
      run = core.mergeRuns(probeKeys.over(vectors), rows, buildKeys, offsets, runs, run, out);
    });
  };
  return { store, offsets, list: 0, unique: runs === store.rows, finder };
};

// The three ways to find a probe row's candidates. Each groups the build rows, and finds a probe row's group.
import { pick, skipRows, type Vector, type VectorType } from '../../memory/batch.js';
import { ascendingKeys, KeyList, keysAlone } from '../../memory/key-list.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import type { RowStore } from '../../memory/row-store.js';
import type { Scope } from '../../memory/workspace.js';
import { DenseSet } from '../dense-set.js';
import { KeyTable, type NumberKeys } from '../key-table.js';

export interface JoinKeys {
  readonly positions: readonly number[];
  readonly types: readonly VectorType[];
  readonly nullSafe: readonly boolean[];
}

/** See core/join.ts for `offsets` and `list`. */
export interface BuildSide {
  readonly store: RowStore;
  readonly offsets: number;
  readonly list: number;
  /** Every group has exactly one row. */
  readonly unique: boolean;
  finder(scope: Scope, probe: JoinKeys): NumberKeys;
}

export type Indexer = (scope: Scope, store: RowStore, keys: JoinKeys) => BuildSide;

/** What indexing takes for each row, at most, beside the row and its keys. */
export const INDEX_BYTES_PER_ROW = 48;

export function dropNullKeys(
  { core }: Scope,
  vectors: readonly Vector[],
  { nullSafe }: JoinKeys,
  rows: number,
  groups: number,
): void {
  vectors.forEach(({ validity }, i) => validity && !nullSafe[i] && core.dropNullKeys(validity, rows, groups));
}

function numberDensely(scope: Scope, vectors: Vector[], keys: JoinKeys, rows: number, out: number) {
  const set =
    vectors.length === 1 && !keys.nullSafe[0] ? DenseSet.of(scope, keys.types[0], vectors[0], rows) : undefined;
  if (!set) return undefined;
  set.rank(vectors[0], rows, out);
  const find: NumberKeys = ([key], count, groups) => set.rank(key, count, groups);
  return { groups: set.size, finder: () => find };
}

function numberByHash(scope: Scope, vectors: Vector[], keys: JoinKeys, rows: number, out: number) {
  const table = new KeyTable(scope, keys.types);
  table.reserve(Math.max(rows, 1));
  for (let first = 0; first < rows; first += BATCH_ROWS) {
    table.insert(skipRows(vectors, keys.types, first), Math.min(BATCH_ROWS, rows - first), out + 4 * first);
  }
  return { groups: table.count, finder: (user: Scope, probe: JoinKeys) => table.finder(user, probe.types) };
}

export const indexByHash: Indexer = (scope, store, keys) => {
  const { arena, core, memory } = scope;
  const { rows } = store;
  const vectors = pick(store.vectors, keys.positions);
  const groupOfRow = arena.allocate(4 * rows);
  const { groups, finder } =
    numberDensely(scope, vectors, keys, rows, groupOfRow) ?? numberByHash(scope, vectors, keys, rows, groupOfRow);
  dropNullKeys(scope, vectors, keys, rows, groupOfRow);
  const [offsets, list] = [arena.allocate(4 * (groups + 1)), arena.allocate(4 * rows)];
  core.groupRows(groupOfRow, rows, groups, offsets, list);
  arena.free(groupOfRow);
  const unique = groups === rows && memory.i32[(offsets >> 2) + groups] === rows;
  return { store, offsets, list, unique, finder };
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
    return (vectors, rows, out) => {
      run = core.mergeRuns(probeKeys.over(vectors), rows, buildKeys, offsets, runs, run, out);
    };
  };
  return { store, offsets, list: 0, unique: runs === store.rows, finder };
};

// The ways to find a probe row's candidates. Each groups the build rows, and finds a probe row's group.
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
interface Groups {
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

const ROW_BY_ROW: Groups = { offsets: 0, list: 0, unique: true };

/** Gives -1 to the rows with a NULL that equals nothing. */
const droppingNulls =
  ({ core }: Scope, { nullSafe }: JoinKeys, find: NumberKeys): NumberKeys =>
  (vectors, rows, groups) => {
    find(vectors, rows, groups);
    vectors.forEach(({ validity }, i) => validity && !nullSafe[i] && core.dropNullKeys(validity, rows, groups));
  };

function numberRows({ arena }: Scope, store: RowStore, keys: JoinKeys, number: NumberKeys): number {
  const vectors = pick(store.vectors, keys.positions);
  const groupOfRow = arena.allocate(4 * store.rows);
  for (let first = 0; first < store.rows; first += BATCH_ROWS)
    number(skipRows(vectors, keys.types, first), Math.min(BATCH_ROWS, store.rows - first), groupOfRow + 4 * first);
  return groupOfRow;
}

/** Rows that lie group by group already, as sorted ones do, need no list. */
function listGroups({ arena, core, memory }: Scope, groupOfRow: number, rows: number, groups: number): Groups {
  const offsets = arena.allocate(4 * (groups + 1));
  const list = core.findRuns(groupOfRow, rows, offsets) ? 0 : arena.allocate(4 * rows);
  if (list) core.groupRows(groupOfRow, rows, groups, offsets, list);
  return { offsets, list, unique: groups === rows && memory.i32[(offsets >> 2) + groups] === rows };
}

function listOnlyRows({ arena, core }: Scope, groupOfRow: number, rows: number): Groups {
  const list = arena.allocate(4 * rows);
  core.listOnlyRows(groupOfRow, rows, list);
  return { ...ROW_BY_ROW, list };
}

function indexByRank(scope: Scope, store: RowStore, keys: JoinKeys, needsRows: boolean): BuildSide | undefined {
  const { rows } = store;
  if (keys.types.some(({ nullable }, i) => nullable && keys.nullSafe[i])) return undefined;
  const dense = DenseSet.of(scope, keys.types, pick(store.vectors, keys.positions), rows);
  if (!dense) return undefined;
  const rank: NumberKeys = (vectors, count, out) => dense.rank(vectors, count, out);
  const side = { store, dense, finder: () => rank };
  if (dense.ranksAreRows || !needsRows) return { ...side, ...ROW_BY_ROW };
  const ranks = numberRows(scope, store, keys, rank);
  const groups = dense.size === rows ? listOnlyRows(scope, ranks, rows) : listGroups(scope, ranks, rows, dense.size);
  scope.arena.free(ranks);
  return { ...side, ...groups };
}

const indexByHash: Indexer = (scope, store, keys, needsRows) => {
  const table = new KeyTable(scope, keys.types);
  table.reserve(Math.max(store.rows, 1));
  const groupOfRow = numberRows(scope, store, keys, droppingNulls(scope, keys, table.insert));
  const groups = needsRows ? listGroups(scope, groupOfRow, store.rows, table.count) : ROW_BY_ROW;
  scope.arena.free(groupOfRow);
  return { store, ...groups, finder: (user, probe) => droppingNulls(user, probe, table.finder(user, probe.types)) };
};

export const indexByKey: Indexer = (...args) => indexByRank(...args) ?? indexByHash(...args);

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

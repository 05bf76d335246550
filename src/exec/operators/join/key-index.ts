// Indexes the build side of a hash join, with the least work that its keys allow.
import { widthOf } from '../../../catalog/types/storage.js';
import { pick, skipRows } from '../../memory/batch.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import type { RowStore } from '../../memory/row-store.js';
import type { Scope } from '../../memory/workspace.js';
import { DenseSet } from '../keys/dense-set.js';
import { isStoredAsInteger } from '../keys/extents.js';
import { KeyTable, type NumberKeys } from '../keys/key-table.js';
import { type BuildSide, droppingNulls, type Groups, type Indexer, type JoinKeys } from './build-side.js';

/** A hash table of fewer rows stays in the processor's cache, and is as fast. */
const MIN_PAIRED_ROWS = 4096;
const MAX_MEAN_RUN = 12;
const MAX_RUN = 48;

const ROW_BY_ROW: Groups = { offsets: 0, list: 0, unique: true };

const matchesNulls = ({ types, nullSafe }: JoinKeys): boolean =>
  types.some(({ nullable }, i) => nullable && nullSafe[i]);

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
  if (matchesNulls(keys)) return undefined;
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

/** For unique keys of two integers, where the one at `first` is dense and nearly tells the rows apart by itself. */
function indexByPairs(parent: Scope, store: RowStore, keys: JoinKeys, first: number): BuildSide | undefined {
  const { rows } = store;
  if (rows < MIN_PAIRED_ROWS || keys.types.length !== 2 || !keys.types.every(isStoredAsInteger) || matchesNulls(keys))
    return undefined;
  const scope = parent.child();
  const { arena, core } = scope;
  const vectors = pick(store.vectors, keys.positions);
  const dense = DenseSet.of(scope, [keys.types[first]], [vectors[first]], rows);
  if (!dense || rows > MAX_MEAN_RUN * dense.size) return void arena.release();
  // The build side has no NULL that a null-safe key could match.
  const strict = { ...keys, nullSafe: [false, false] };
  const findRuns = droppingNulls(scope, strict, (pair, count, out) => dense.rank([pair[first]], count, out));
  const runOfRow = numberRows(scope, store, keys, findRuns);
  const { offsets, list } = listGroups(scope, runOfRow, rows, dense.size);
  arena.free(runOfRow);
  const width = widthOf(keys.types[1 - first].type);
  const seconds = list ? arena.allocate(width * rows) : vectors[1 - first].data;
  if (list) core.gather(width, vectors[1 - first].data, list, scope.memory.i32[(offsets >> 2) + dense.size], seconds);
  if (!core.tellsApart(width, offsets, dense.size, seconds, MAX_RUN)) return void arena.release();
  const find: NumberKeys = (pair, count, out) => {
    findRuns(pair, count, out);
    core.seekInRuns(width, offsets, seconds, pair[1 - first].data, count, out);
  };
  return { store, ...ROW_BY_ROW, list, finder: () => find };
}

const indexByHash: Indexer = (scope, store, keys, needsRows) => {
  const table = new KeyTable(scope, keys.types);
  table.reserve(Math.max(store.rows, 1));
  const groupOfRow = numberRows(scope, store, keys, droppingNulls(scope, keys, table.insert));
  const groups = needsRows ? listGroups(scope, groupOfRow, store.rows, table.count) : ROW_BY_ROW;
  scope.arena.free(groupOfRow);
  return { store, ...groups, finder: (user, probe) => droppingNulls(user, probe, table.finder(user, probe.types)) };
};

export const indexByKey: Indexer = (scope, store, keys, needsRows) =>
  indexByRank(scope, store, keys, needsRows) ??
  indexByPairs(scope, store, keys, 0) ??
  indexByPairs(scope, store, keys, 1) ??
  indexByHash(scope, store, keys, needsRows);

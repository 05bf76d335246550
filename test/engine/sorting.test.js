// The sort, the merge, the top rows and the search of ranges, against a comparison in JavaScript.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { compareValues } from '../../dist/catalog/types/value.js';
import { bumpAllocator } from '../../dist/exec/memory/bump-allocator.js';
import { KeyList } from '../../dist/exec/memory/key-list.js';
import { RowStore } from '../../dist/exec/memory/row-store.js';
import { readVector, writeVector } from '../../dist/exec/memory/values.js';
import { Workspace } from '../../dist/exec/memory/workspace.js';
import { BestRows } from '../../dist/exec/operators/sort/best-rows.js';
import { sortedBatches } from '../../dist/exec/operators/sort/in-memory.js';
import { mergeStreams } from '../../dist/exec/operators/sort/merge.js';
import { anyType, valuesOf } from './arbitraries.js';

const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS_TIMES ?? 1);
const TEXT = { kind: 'text' };
const ID = { type: { kind: 'int4' }, nullable: false };

const awkwardText = fc
  .tuple(
    fc.constantFrom('', 'https://a.example/long/path/'),
    fc.string({ unit: fc.constantFrom('a', '\0', 'aaaaaaa', 'é') }),
  )
  .map((parts) => parts.join(''));

/** A key draws its values from a pool, at random or in an order that a sort may take for a short cut. */
const anyKey = fc
  .oneof(
    anyType.map((type) => [type, valuesOf(type)]),
    fc.constant([TEXT, awkwardText]),
  )
  .chain(([type, values]) =>
    fc.record({
      type: fc.constant(type),
      pool: fc.array(values, { minLength: 1, maxLength: 60, size: 'max' }),
      nullable: fc.boolean(),
      descending: fc.boolean(),
      nullsFirst: fc.boolean(),
      layout: fc.constantFrom('random', 'random', 'random', 'rising', 'falling'),
    }),
  );

const compareBy = ({ descending, nullsFirst }, a, b) => {
  if (a === null || b === null) return (Number(b === null) - Number(a === null)) * (nullsFirst ? 1 : -1);
  return descending ? compareValues(b, a) : compareValues(a, b);
};

function columnOf(key, rows, seed) {
  const pool = (key.nullable ? [...key.pool, null, null] : key.pool).toSorted((a, b) => compareBy(key, a, b));
  let state = seed | 1;
  return Array.from({ length: rows }, (_, row) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    const share = { random: state / 2 ** 32, rising: row / rows, falling: (rows - 1 - row) / rows }[key.layout];
    return pool[Math.floor(share * pool.length)];
  });
}

describe('sorting', () => {
  const workspace = new Workspace(2 ** 26);
  const scope = workspace.newScope();
  afterEach(() => scope.arena.release());

  /** The last vector numbers the rows. */
  function tableOf(keys, columns) {
    const ids = [...columns[0].keys()];
    const types = [...keys, ID];
    const compare = (i, j) => keys.reduce((order, key, k) => order || compareBy(key, columns[k][i], columns[k][j]), 0);
    const allocate = bumpAllocator(scope.arena);
    const storeOf = (rows) => {
      const store = new RowStore(scope, types);
      const vectors = [...columns, ids].map((values, k) =>
        writeVector(
          scope.memory,
          rows.map((row) => values[row]),
          types[k],
          allocate,
        ),
      );
      if (rows.length > 0) store.append(vectors, rows.length);
      return store;
    };
    const rowKeys = keys.map(({ descending, nullsFirst, grouped }, position) => ({
      position,
      descending,
      nullsFirst,
      grouped,
    }));
    return { ids, types, compare, storeOf, rowKeys, sorted: ids.toSorted(compare) };
  }

  function idsIn(batches) {
    const ids = [];
    for (const { vectors, rows } of batches) ids.push(...readVector(scope.memory, vectors.at(-1), ID.type, rows));
    return ids;
  }

  function forEachTable(runs, check) {
    const tables = fc.tuple(
      fc.array(anyKey, { minLength: 1, maxLength: 4 }),
      fc.constantFrom(0, 1, 2, 5, 25, 60, 700),
      fc.nat(),
    );
    for (const [keys, rows, seed] of fc.sample(tables, { seed: SEED, numRuns: runs * RUNS })) {
      check(
        tableOf(
          keys,
          keys.map((key, k) => columnOf(key, rows, seed + 2 * k)),
        ),
      );
      scope.arena.release();
    }
  }

  function assertSorts(keys, columns) {
    const { ids, storeOf, rowKeys, sorted } = tableOf(keys, columns);
    assert.deepEqual(idsIn(sortedBatches(scope, storeOf(ids), rowKeys)), sorted);
  }

  const plain = (type) => ({ type, nullable: false, descending: false, nullsFirst: false });
  const scattered = (rows, valueOf) =>
    Array.from({ length: rows }, (_, row) => valueOf(Math.imul(row, 0x9e3779b1) >>> 0));

  it('orders rows by any keys, and keeps ties as they were', () =>
    forEachTable(120, ({ ids, storeOf, rowKeys, sorted }) =>
      assert.deepEqual(idsIn(sortedBatches(scope, storeOf(ids), rowKeys)), sorted),
    ));

  it('orders many rows whose keys are skewed, or too long for one word', () => {
    const skewed = scattered(34_000, (hash) => BigInt(hash) ** BigInt(hash % 3) / 4n);
    assertSorts([plain({ kind: 'int8' })], [skewed]);
    assertSorts([plain(TEXT)], [scattered(34_000, (hash) => `${hash % 999}.the.same.${hash % 7}`)]);
  });

  it('orders texts that each continue the one before', () =>
    assertSorts([plain(TEXT)], [scattered(1500, (hash) => 'a'.repeat(hash % 900))]));

  it('brings equal texts together where no order of them is asked for', () => {
    const names = scattered(6000, (hash) => (hash % 50 === 0 ? null : `name ${(hash % 1300) ** 3}`));
    const keys = [{ ...plain(TEXT), nullable: true, grouped: true }, plain({ kind: 'int4' })];
    const { ids, storeOf, rowKeys, sorted } = tableOf(keys, [names, scattered(6000, (hash) => hash % 3)]);
    const actual = idsIn(sortedBatches(scope, storeOf(ids), rowKeys));
    const places = new Map(actual.map((id, place) => [names[id], place]));
    assert.deepEqual(
      actual,
      sorted.toSorted((i, j) => places.get(names[i]) - places.get(names[j])),
    );
    assert.notDeepEqual(actual, sorted);
  });

  const inPieces = (ids, size) =>
    Array.from({ length: Math.ceil(ids.length / size) }, (_, i) => ids.slice(i * size, (i + 1) * size));

  it('merges runs, with ties from the earlier run first', () =>
    forEachTable(30, ({ ids, types, compare, storeOf, rowKeys, sorted }) => {
      const runs = inPieces(ids, Math.ceil(ids.length / 3.5) || 1).map((run) =>
        inPieces(run.toSorted(compare), 17).map(storeOf).values(),
      );
      assert.deepEqual(idsIn(mergeStreams(scope, runs, types, rowKeys)), sorted);
    }));

  it('keeps the best rows, and rules none of them out by its first key', () =>
    forEachTable(40, ({ ids, types, storeOf, rowKeys, sorted }) => {
      const batches = inPieces(ids, 45).map(storeOf);
      const list = scope.arena.allocate(4 * 45);
      for (const count of [1, 7, 50]) {
        const best = new BestRows(scope, types, rowKeys, count);
        for (const { vectors, rows } of batches) {
          const contenders = new RowStore(scope, types);
          const left = best.selectContenders(vectors[0], rows, list);
          if (left === 0) continue;
          contenders.append(vectors, left, list);
          best.add(contenders);
        }
        assert.deepEqual(idsIn(best.batches()), sorted.slice(0, count));
      }
    }));

  it('finds the range of each row', () =>
    forEachTable(60, ({ ids, types, compare, storeOf, rowKeys, sorted }) => {
      const bounds = sorted
        .slice(ids.length >> 2)
        .filter((_, i) => i % 11 === 3)
        .slice(0, 20);
      const [rows, limits] = [ids, bounds].map((some) =>
        new KeyList(scope, types, rowKeys).over(storeOf(some).vectors),
      );
      const [scratch, counts, out] = [8 * ids.length + 16 * 21, 8 * 21, 4 * ids.length].map((bytes) =>
        scope.arena.allocateZeroed(bytes),
      );
      scope.core.findRanges(rows, ids.length, limits, bounds.length, scratch, counts, out);
      assert.deepEqual(
        readVector(scope.memory, { data: out, validity: 0 }, ID.type, ids.length),
        ids.map((row) => bounds.filter((bound) => compare(bound, row) < 0).length),
      );
    }));
});

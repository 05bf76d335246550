// The key table against a Map, with no server.
import assert from 'node:assert/strict';
import { hashKeys } from '../../dist/exec/memory/key-hash.js';
import { readVector } from '../../dist/exec/memory/values.js';
import { Workspace } from '../../dist/exec/memory/workspace.js';
import { DirectIndex } from '../../dist/exec/operators/aggregate/direct-index.js';
import { KeyTable } from '../../dist/exec/operators/keys/key-table.js';
import { skippingRepeats } from '../../dist/exec/operators/keys/repeated-keys.js';
import { field, seeded, VALUES, writeVectors } from './vectors.js';

describe('a key table', () => {
  const workspace = new Workspace(2 ** 27);
  const { memory } = workspace;
  let scope, out;
  beforeEach(() => {
    scope = workspace.newScope();
    out = scope.arena.allocate(4 * 4096);
  });
  afterEach(() => scope.arena.release());

  const numbersAt = (rows) => [...memory.i32.subarray(out >> 2, (out >> 2) + rows)];
  const vectorsOf = (types, columns) => writeVectors(scope, types, columns);
  function hashesOf(type, values) {
    hashKeys(scope, [type], vectorsOf([type], [values]), values.length, out);
    return numbersAt(values.length);
  }

  for (const [kinds, distinct] of [
    [['int4'], 50],
    [['int4'], 20_000],
    [['int8'], 20_000],
    [['text'], 100_000],
    [['float8', 'numeric'], 100],
    [['text', 'int8', 'text'], 20],
  ]) {
    it(`numbers and finds keys of ${kinds.join(', ')} with ${distinct} values`, () => {
      const below = seeded(distinct);
      const types = kinds.map((kind) => field(kind, true));
      const table = new KeyTable(scope, types);
      const [insert, find] = [skippingRepeats(scope, types, table.insert), table.finder(scope, types)];
      const model = new Map();
      for (const rows of [1, 4096, 3, 4095, 4096, 4096, 4096, 4096, 4096, 2]) {
        const columns = kinds.map((kind) =>
          Array.from({ length: rows }, () => (below(20) ? VALUES[kind](below(distinct)) : null)),
        );
        const names = columns[0].map((_, row) => columns.map((values) => String(values[row])).join());
        const vectors = vectorsOf(types, columns);
        find(vectors, rows, out);
        assert.deepEqual(
          numbersAt(rows),
          names.map((name) => model.get(name) ?? -1),
        );
        insert(vectors, rows, out);
        assert.deepEqual(
          numbersAt(rows),
          names.map((name) => model.get(name) ?? model.set(name, model.size).size - 1),
        );
      }
      assert.equal(table.count, model.size);
    });
  }

  for (const [kind, first] of [
    ['int4', -50],
    ['int4', 2 ** 31 - 4000],
    ['int8', -(2n ** 63n)],
    ['int8', 2n ** 63n - 4000n],
  ]) {
    it(`is asked only for new keys by a direct index of ${kind} from ${first}`, () => {
      const below = seeded(3);
      const table = new KeyTable(scope, [field(kind, true)]);
      let asked = 0;
      const index = DirectIndex.of(scope, table.layout.keys, (keys, rows, numbers) => {
        asked += rows;
        table.insert(keys, rows, numbers);
      });
      const model = new Map();
      const near = (offset) => first + (kind === 'int8' ? BigInt(offset) : offset);
      const add = (draw) => {
        const keys = Array.from({ length: 4096 }, draw);
        asked = 0;
        index.number(vectorsOf([field(kind, keys.includes(null))], [keys]), 4096, out);
        assert.deepEqual(
          numbersAt(4096),
          keys.map((key) => model.get(key) ?? model.set(key, model.size).size - 1),
        );
        return asked;
      };
      const common = () => (below(9) ? near(below(100)) : null);
      assert.deepEqual([add(common), add(common), add(common)], [4096, 4096, 0]);
      add(() => (below(20) ? near(below(100)) : [near(below(4000)), -near(7)][below(2)]));
      add(() => near(3999 - below(100)));
      add(common);
      table.clear();
      model.clear();
      index.forget();
      add(common);
      add(() => null);
    });
  }

  it('is asked only for new keys by a direct index of several integers', () => {
    const below = seeded(5);
    const types = [field('int4', true), field('int8', true), field('int4', true)];
    const table = new KeyTable(scope, types);
    let asked = 0;
    const index = DirectIndex.of(scope, types, (keys, rows, numbers) => {
      asked += rows;
      table.insert(keys, rows, numbers);
    });
    const model = new Map();
    const add = (draw) => {
      const keys = Array.from({ length: 4096 }, draw);
      asked = 0;
      index.number(
        vectorsOf(
          types,
          types.map((_, i) => keys.map((key) => key[i])),
        ),
        4096,
        out,
      );
      assert.deepEqual(
        numbersAt(4096),
        keys.map(String).map((key) => model.get(key) ?? model.set(key, model.size).size - 1),
      );
      return asked;
    };
    const common = () => [below(5) - 2 ** 31, 2n ** 63n - 1n - BigInt(below(7)), below(3)];
    const odd = [
      [null, 0n],
      [2 ** 31 - 1, -(2n ** 63n)],
      [-(2 ** 31), null],
      [-(2 ** 31), 2n ** 63n - 1n - 2n ** 32n],
    ];
    assert.deepEqual([add(common), add(common), add(common)], [4096, 4096, 0]);
    for (const share of [20, 20, 2, 20]) add(() => (below(share) ? common() : [...odd[below(4)], below(9)]));
  });

  it('tells apart keys that have the same hash, in more than one bucket', () => {
    // The high half is mixed and added to the low one, so a low half can be found that makes up for any high one.
    const mixed = (high) => ((word) => word ^ (word >>> 15))(Math.imul(high, 0x85ebca6b));
    const keys = Array.from({ length: 50 }, (_, high) => (BigInt(high) << 32n) + BigInt(-mixed(high) >>> 0));
    const type = field('int8', false);
    assert.equal(new Set(hashesOf(type, keys)).size, 1);
    const table = new KeyTable(scope, [type]);
    table.insert(vectorsOf([type], [keys.slice(0, 30)]), 30, out);
    table.reserve(5000);
    table.finder(scope, [type])(vectorsOf([type], [keys]), 50, out);
    assert.deepEqual(
      numbersAt(50),
      keys.map((_, i) => (i < 30 ? i : -1)),
    );
  });

  it('takes the two zeros for one key', () => {
    const type = field('float8', false);
    new KeyTable(scope, [type]).insert(vectorsOf([type], [[0, -0, NaN, -NaN]]), 4, out);
    assert.deepEqual(numbersAt(4), [0, 0, 1, 1]);
  });

  it('does not take other text at the same address for a repeat', () => {
    const type = field('text', false);
    const table = new KeyTable(scope, [type]);
    const insert = skippingRepeats(scope, [type], table.insert);
    const [vector] = vectorsOf([type], [Array(4096).fill('a')]);
    const address = memory.i32[vector.data >> 2];
    memory.i64.fill(memory.i64[vector.data >> 3], vector.data >> 3, (vector.data >> 3) + 4096);
    for (const [letter, number] of [
      ['a', 0],
      ['b', 1],
      ['c', 2],
      ['b', 1],
    ]) {
      memory.bytes.write(letter, address);
      insert([vector], 4096, out);
      assert.deepEqual(new Set(numbersAt(4096)), new Set([number]));
    }
    assert.deepEqual(readVector(memory, table.read(table.layout.keys[0], 0, 3, vector), type.type, 3), ['a', 'b', 'c']);
  });

  it('hashes every byte of a text, and none after it', () => {
    const texts = [];
    for (let length = 0; length <= 80; length++)
      for (let at = 0; at <= length; at++)
        texts.push(
          'b'
            .padStart(at + 1, 'a')
            .padEnd(length, 'a')
            .slice(0, length),
        );
    const type = field('text', false);
    const hashes = hashesOf(type, texts);
    assert.equal(new Set(hashes).size, texts.length);
    assert.deepEqual(hashesOf(type, texts.toReversed()), hashes.toReversed());
  });
});

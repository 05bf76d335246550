import assert from 'node:assert/strict';
import fc from 'fast-check';
import { INT4, INT8 } from '../../dist/catalog/types/type.js';
import { writeVector } from '../../dist/exec/memory/values.js';
import { Workspace } from '../../dist/exec/memory/workspace.js';
import { DenseSet } from '../../dist/exec/operators/keys/dense-set.js';

const BITS = new Map([
  [INT4, 32],
  [INT8, 64],
]);

const columns = fc.record({
  type: fc.constantFrom(INT4, INT8),
  nullable: fc.boolean(),
  at: fc.constantFrom('least', 'zero', 'greatest'),
  range: fc.constantFrom(1, 2, 63, 64, 65, 130),
});

/** Values within a column's range, and for a probe also beside it and a power of two away from it. */
function valuesOf({ type, nullable, at, range }, isProbe) {
  const bits = BITS.get(type);
  const limit = 1n << BigInt(bits - 1);
  const least = { least: -limit, zero: -20n, greatest: limit - BigInt(range) }[at];
  const strays = isProbe ? [-1n, 1n, 1n << 31n, 1n << 32n, 1n << 63n] : [];
  const stored = (value) => (bits === 32 ? Number(value) : value);
  const values = fc
    .tuple(fc.nat(range - 1), fc.constantFrom(0n, ...strays.map(() => 0n), ...strays))
    .map(([offset, stray]) => stored(BigInt.asIntN(bits, least + BigInt(offset) + stray)));
  return nullable ? fc.option(values) : values;
}

const cases = fc.array(columns, { minLength: 1, maxLength: 3 }).chain((types) => {
  const rowsOf = (isProbe) =>
    fc.array(fc.tuple(...types.map((column) => valuesOf(column, isProbe))), { maxLength: 70, size: 'max' });
  return fc.record({ types: fc.constant(types), keys: rowsOf(false), probes: rowsOf(true) });
});

const compareKeys = (a, b) => a.map((value, i) => Number(value > b[i]) - Number(value < b[i])).find(Boolean) ?? 0;

describe('a dense set', () => {
  const workspace = new Workspace(2 ** 24);
  const vectorsOf = ({ memory, arena }, types, rows) =>
    types.map((type, i) =>
      writeVector(
        memory,
        rows.map((row) => row[i]),
        type,
        (bytes) => arena.allocate(bytes),
      ),
    );

  it('ranks and selects keys as a sorted list of them does', () =>
    fc.assert(
      fc.property(cases, ({ types, keys, probes }) => {
        const scope = workspace.newScope();
        const set = DenseSet.of(scope, types, vectorsOf(scope, types, keys), keys.length);
        const sorted = keys.filter((key) => !key.includes(null)).sort(compareKeys);
        const members = [...new Set(sorted.map(String))];
        assert.equal(set.size, members.length);
        assert.equal(set.ranksAreRows, members.join(';') === keys.join(';') && members.length === keys.length);

        const rows = [...keys, ...probes];
        const ranks = rows.map((row) => members.indexOf(String(row)));
        const [vectors, out] = [vectorsOf(scope, types, rows), scope.arena.allocate(4 * rows.length)];
        const listed = (count) => [...scope.memory.i32.subarray(out >> 2, (out >> 2) + count)];
        set.rank(vectors, rows.length, out);
        assert.deepEqual(listed(rows.length), ranks);
        assert.deepEqual(
          listed(set.select(vectors, rows.length, out)),
          [...ranks.keys()].filter((row) => ranks[row] >= 0),
        );

        const ends = types.length === 1 ? rows.flat().filter((value) => value !== null) : [];
        for (const [i, min] of ends.slice(1).entries()) {
          const holds = sorted.some(([key]) => key >= min && key <= ends[i]);
          assert.equal(set.overlaps(BigInt(min), BigInt(ends[i])), holds);
        }
        scope.arena.release();
      }),
      { seed: 1, numRuns: 150 },
    ));

  it('selects rows by their offsets as it does by their values', () => {
    const windows = fc.record({
      keys: fc.array(fc.integer({ min: -100, max: 100 }), { minLength: 1, maxLength: 150, size: 'max' }),
      least: fc.integer({ min: -300, max: 120 }),
      size: fc.integer({ min: 1, max: 255 }),
      codeWidth: fc.constantFrom(1, 2, 4),
      draws: fc.array(fc.nat(), { minLength: 12, maxLength: 90, size: 'max' }),
      step: fc.constantFrom(1, 1, 3),
    });
    const check = ({ keys, least, size, codeWidth, draws, step }) => {
      const scope = workspace.newScope();
      const { arena, memory } = scope;
      const types = [{ type: INT4, nullable: false }];
      const set = DenseSet.of(
        scope,
        types,
        vectorsOf(
          scope,
          types,
          keys.map((key) => [key]),
        ),
        keys.length,
      );
      const offsets = draws.map((draw) => (draw % 5 === 0 ? size : draw % size));
      const [codes, list] = [arena.allocate(4 * offsets.length), arena.allocate(4 * offsets.length)];
      offsets.forEach((offset, row) => memory.bytes.writeUIntLE(offset, codes + row * codeWidth, codeWidth));
      const selected = [...offsets.keys()].filter((row) => row % step === 0);
      memory.i32.set(selected, list >> 2);
      const count = set.selectOffsets({ least: BigInt(least), size, codes, codeWidth }, list, selected.length, list);
      assert.deepEqual(
        [...memory.i32.subarray(list >> 2, (list >> 2) + count)],
        selected.filter((row) => offsets[row] < size && keys.includes(least + offsets[row])),
      );
      arena.release();
    };
    fc.assert(fc.property(windows, check), { seed: 1, numRuns: 300 });
  });

  it('sees a repeat across batches, and refuses keys that lie far apart', () => {
    const scope = workspace.newScope();
    const types = [{ type: INT8, nullable: false }];
    const setOf = (keys) =>
      DenseSet.of(
        scope,
        types,
        vectorsOf(
          scope,
          types,
          keys.map((key) => [key]),
        ),
        keys.length,
      );
    const ascending = Array.from({ length: 5000 }, (_, i) => BigInt(3 * i));
    assert.equal(setOf(ascending).ranksAreRows, true);
    assert.equal(setOf(ascending.with(4096, ascending[4095])).ranksAreRows, false);
    assert.equal(setOf([-(2n ** 63n), 2n ** 63n - 1n]), undefined);
    scope.arena.release();
  });
});

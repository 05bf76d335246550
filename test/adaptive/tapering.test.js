import assert from 'node:assert/strict';
import fc from 'fast-check';
import { tapered } from '../../dist/exec/driver/stages/tapering.js';
import { evenSpans } from '../../dist/planner/adaptive/partition-sizes.js';

const lengths = (spans) => spans.map(({ from, to }) => to - from);

describe('tapering', () => {
  const sizes = Array(108).fill(1);
  const even = evenSpans(sizes, 4);

  it('cuts only the last round, by thirds, down to the least size', () => {
    assert.deepEqual(lengths(tapered(even, sizes, 2, 3)), [27, 27, 18, 18, 6, 6, 3, 3]);
    assert.deepEqual(lengths(tapered(even, sizes, 2, 4)), [27, 27, 18, 18, 9, 9]);
  });

  it('leaves one slot, small tasks and a part of a round alone', () => {
    assert.deepEqual(tapered(even, sizes, 1, 1), even);
    assert.deepEqual(tapered(even, sizes, 2, 10), even);
    assert.deepEqual(tapered(even, sizes, 5, 1), even);
  });

  it('keeps every unit, once and in order', () => {
    const small = fc.integer({ min: 1, max: 6 });
    const anySizes = fc.array(fc.integer({ min: 1, max: 1000 }), { minLength: 1, maxLength: 300, size: 'max' });
    const property = fc.property(anySizes, small, small, fc.nat(500), (units, slots, rounds, least) => {
      const spans = tapered(evenSpans(units, slots * rounds), units, slots, least);
      const covered = spans.flatMap(({ from, to }) => [...units.keys()].slice(from, to));
      assert.deepEqual(covered, [...units.keys()]);
      assert.ok(lengths(spans).every((length) => length > 0));
    });
    fc.assert(property, { seed: 10 });
  });
});

// The kernels that narrow a selection 64 rows at a time must keep just the rows that a plain loop keeps.
import assert from 'node:assert/strict';
import { ALL_ROWS } from '../../dist/exec/memory/layout.js';
import { Workspace } from '../../dist/exec/memory/workspace.js';
import { seededRandom } from '../support/session.js';

const { core, memory } = new Workspace(2 ** 22);
const ROWS = 700;
const [data, table, list, other] = [8 * ROWS, 2 ** 17, 4 * ROWS, 4 * ROWS].map((bytes) => memory.allocate(bytes));
const random = seededRandom(7);
const below = (bound) => Math.floor(random() * bound);

/** `narrow` gets a selection, its length and where to leave the result. */
function assertKeeps(width, values, passes, narrow) {
  values.forEach((value, row) => memory.bytes.writeBigUInt64LE(BigInt.asUintN(64, BigInt(value)), data + row * width));
  for (const rows of [0, 1, 63, 64, 65, 128, ROWS - 1]) {
    for (const share of [1, 0.9, 0.2]) {
      const selected = [...values.keys()].filter((row) => row < rows && random() < share);
      memory.i32.set(selected, list >> 2);
      const places = share === 1 ? [ALL_ROWS, list] : [list, other];
      for (const [selection, out] of [places, [list, list]]) {
        memory.i32.set(selected, list >> 2);
        const count = narrow(selection, selected.length, out);
        const kept = [...memory.i32.subarray(out >> 2, (out >> 2) + count)];
        assert.deepEqual(
          kept,
          selected.filter((row) => passes(values[row])),
        );
      }
    }
  }
}

describe('selection kernels', () => {
  it('keep a range, up to the ends of each width', () => {
    for (const width of [1, 2, 4, 8]) {
      const half = 2n ** BigInt(8 * width - 1);
      const near = [-half, -3n, half - 6n];
      const values = Array.from({ length: ROWS }, () => near[below(3)] + BigInt(below(6)));
      for (const [low, high] of [
        [-half, -half],
        [-half + 2n, 0n],
        [-1n, half - 1n],
        [-half, half - 1n],
        [50n, 60n],
      ]) {
        const passes = (value) => value >= low && value <= high;
        assertKeeps(width, values, passes, (...rest) => core.selectRange(width, data, low, high - low, ...rest));
      }
    }
  });

  for (const [width, size] of [
    [1, 16],
    [1, 17],
    [1, 256],
    [2, 9],
    [2, 65_536],
    [4, 16],
    [4, 100_000],
  ]) {
    const codes = Array.from({ length: ROWS }, (_, row) => (row % 9 ? below(size) : size - 1));

    it(`keep flagged codes of ${width} bytes, of ${size}`, () => {
      for (let code = 0; code < size; code++) memory.bytes[table + code] = below(2);
      const passes = (code) => memory.bytes[table + code] === 1;
      assertKeeps(width, codes, passes, (...rest) => core.selectByCode(width, data, table, size, ...rest));
    });

    it(`keep the members among codes of ${width} bytes, of ${size}`, () => {
      for (let byte = 0; byte < 2 ** 14; byte++) memory.bytes[table + byte] = below(256);
      const isSet = (place) => (memory.bytes[table + (place >> 3)] >> (place & 7)) & 1;
      for (const [low, span, first] of [
        [0, size - 1, 0],
        [3, size - 5, 13],
        [size - 1, 0, 7],
      ]) {
        const passes = (code) => code >= low && code <= low + span && isSet(first + code - low);
        assertKeeps(width, codes, passes, (...rest) =>
          core.selectMembers(width, data, low, span, table, first, ...rest),
        );
      }
    });
  }
});

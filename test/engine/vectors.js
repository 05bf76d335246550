// Seeded columns in a slot's memory, for tests that need no server.
import { bumpAllocator } from '../../dist/exec/memory/bump-allocator.js';
import { writeVector } from '../../dist/exec/memory/values.js';

/** Each makes a different value of each number. */
export const VALUES = {
  int4: (n) => n - 1000,
  int8: (n) => (BigInt(n % 7) << 32n) - BigInt(Math.floor(n / 7)),
  float8: (n) => [NaN, 0, -Infinity][n] ?? n / 4,
  numeric: (n) => (BigInt(n % 3) << 64n) - BigInt(Math.floor(n / 3)),
  text: (n) => (n === 0 ? '' : 'é'.repeat(n % 23) + n + '.'.repeat(n % 41)),
};

export const field = (kind, nullable) => ({
  type: kind === 'numeric' ? { kind, precision: 30, scale: 0 } : { kind },
  nullable,
});

/** Gives a function that draws a number below its argument. */
export const seeded = (state) => (bound) =>
  Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * bound);

export function writeVectors({ arena, memory }, types, columns) {
  const allocate = bumpAllocator(arena);
  return columns.map((values, i) => writeVector(memory, values, types[i], allocate));
}

import type { Arena } from '../../../memory/arena.js';
import { BATCH_ROWS } from '../../../memory/layout.js';
import { ensure } from '../errors.js';
import { levelWidth } from '../format.js';
import { kernelsFor, type Span } from '../kernels.js';

/** A byte for each of `count` levels of at most `greatest`. Levels lie in runs, as dictionary codes do. */
export function unpackLevels(arena: Arena, { start, end }: Span, greatest: number, count: number): number {
  if (greatest === 0) return arena.allocateZeroed(count);
  const { memory } = arena;
  const kernels = kernelsFor(memory);
  const out = arena.allocate(count);
  const cursor = arena.allocate(8 + BATCH_ROWS * 4);
  const words = cursor + 8;
  memory.i32.set([start, 0], cursor >> 2);
  for (let first = 0; first < count; first += BATCH_ROWS) {
    const taken = Math.min(BATCH_ROWS, count - first);
    const isSound =
      kernels.unpackCodes(cursor, end, levelWidth(greatest), first, taken, words) &&
      kernels.allCodesBelow(words, taken, greatest + 1);
    ensure(isSound, 'the levels of a page cannot be decoded');
    memory.bytes.set(memory.i32.subarray(words >> 2, (words >> 2) + taken), out + first);
  }
  arena.free(cursor);
  return out;
}

/** A validity that is 1 where a level is `wanted`. */
export function flagLevel(arena: Arena, levels: number, wanted: number, count: number): number {
  const { bytes } = arena.memory;
  const out = arena.allocate(count);
  for (let i = 0; i < count; i++) bytes[out + i] = bytes[levels + i] === wanted ? 1 : 0;
  return out;
}

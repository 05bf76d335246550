import type { Arena } from './arena.js';

const FIRST_CHUNK_BYTES = 4096;
const MAX_CHUNK_BYTES = 1 << 20;

/** Finds room for many small values in a few allocations, which last until the arena is released. */
export function bumpAllocator(arena: Arena): (bytes: number) => number {
  let chunkBytes = FIRST_CHUNK_BYTES;
  let next = arena.allocate(chunkBytes);
  let end = next + chunkBytes;
  return (bytes) => {
    if (next + bytes > end) {
      chunkBytes = Math.min(2 * chunkBytes, MAX_CHUNK_BYTES);
      if (bytes > chunkBytes) return arena.allocate(bytes);
      next = arena.allocate(chunkBytes);
      end = next + chunkBytes;
    }
    return (next += bytes) - bytes;
  };
}

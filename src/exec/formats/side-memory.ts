import { Arena } from '../memory/arena.js';
import { Memory } from '../memory/memory.js';
import { MAX_ROW_BYTES } from './text/line-window.js';

let memory: Memory | undefined;

/** Lends memory for kernels to a thread that is no slot. */
export function withSideArena<T>(work: (arena: Arena) => T): T {
  const arena = new Arena((memory ??= new Memory(8 * MAX_ROW_BYTES)));
  try {
    return work(arena);
  } finally {
    arena.release();
    // Only a memory that is dropped gives its pages back.
    if (arena.memory.highWater > MAX_ROW_BYTES / 2) memory = undefined;
  }
}

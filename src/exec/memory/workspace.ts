import { type CoreKernels, loadCoreKernels } from '../kernels/core.js';
import { Arena } from './arena.js';
import { Memory } from './memory.js';
import { MemoryCache } from './memory-cache.js';
import type { TextHeap } from './text-heap.js';

/** What the tasks of one slot share: its memory, the kernels that work on it, and what is cached in it. */
export class Workspace {
  readonly memory: Memory;
  readonly core: CoreKernels;
  readonly cache: MemoryCache;
  /** By address, so that a kernel can ask for more room. */
  readonly heaps = new Map<number, TextHeap>();

  constructor(bytes: number) {
    this.memory = new Memory(bytes);
    this.core = loadCoreKernels(this.memory.wasm, (heap, needed) => this.heaps.get(heap)?.refill(needed));
    this.cache = new MemoryCache();
    this.memory.reclaim = () => this.cache.evictOne();
  }

  newScope(): Scope {
    return new Scope(this, new Arena(this.memory));
  }
}

/** An arena, with the means to work on what is in it. */
export class Scope {
  readonly memory: Memory;
  readonly core: CoreKernels;

  constructor(
    readonly workspace: Workspace,
    readonly arena: Arena,
  ) {
    this.memory = workspace.memory;
    this.core = workspace.core;
  }

  child(): Scope {
    return new Scope(this.workspace, this.arena.child());
  }
}

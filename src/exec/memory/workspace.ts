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

  /** What the cache has under a name, made first if it has not. It lasts at least as long as `user`. */
  keep<T>(name: string, owner: string, user: Scope, make: (home: Scope, temporary: Scope) => T): T {
    const known = this.cache.use<T>(name, user.arena);
    if (known) return known;
    const [home, temporary] = [this.newScope(), user.child()];
    try {
      return this.cache.add(name, { owner, arena: home.arena, value: make(home, temporary) }, user.arena);
    } catch (error) {
      home.arena.release();
      throw error;
    } finally {
      temporary.arena.release();
    }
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

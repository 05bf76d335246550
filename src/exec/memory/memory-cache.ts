import type { Arena } from './arena.js';

export interface CacheEntry<T = unknown> {
  /** What it belongs to, such as a query or a cached table. */
  readonly owner: string;
  readonly arena: Arena;
  readonly value: T;
  /** A last look at the value when its memory is wanted for something else. It must not allocate. */
  beforeEviction?(): void;
}

interface Held {
  readonly entry: CacheEntry;
  users: number;
}

/**
 * What outlives a task but can be made again: broadcast tables, runtime filters and cached table data. It lives in the
 * memory that execution is not using, and gives it back least recently used first.
 */
export class MemoryCache {
  /** The bytes that eviction could free right now. */
  idleBytes = 0;
  /** In order of last use. */
  private readonly held = new Map<string, Held>();
  private readonly owners = new Map<string, { entries: number; bytes: number }>();

  /** The entry stays until `user` is released. */
  use<T>(key: string, user: Arena): T | undefined {
    const held = this.held.get(key);
    if (!held) return undefined;
    const { entry } = held;
    this.held.delete(key);
    this.held.set(key, held);
    if (held.users++ === 0) this.idleBytes -= entry.arena.bytes;
    user.onRelease(() => {
      if (--held.users > 0) return;
      if (this.held.get(key) === held) this.idleBytes += entry.arena.bytes;
      else entry.arena.release();
    });
    return entry.value as T;
  }

  /** Takes over the entry's arena, which must not grow afterwards. */
  add<T>(key: string, entry: CacheEntry<T>, user: Arena): T {
    this.remove(key);
    this.held.set(key, { entry, users: 0 });
    this.idleBytes += entry.arena.bytes;
    this.count(entry, 1);
    return this.use(key, user) as T;
  }

  /** Only the least recently used of the idle entries is considered. */
  evictOne(mayGo?: (entry: CacheEntry) => boolean): boolean {
    for (const [key, { entry, users }] of this.held) {
      if (users > 0) continue;
      if (mayGo && !mayGo(entry)) return false;
      entry.beforeEviction?.();
      this.remove(key);
      return true;
    }
    return false;
  }

  drop(owner: string): void {
    if (!this.owners.has(owner)) return;
    for (const [key, { entry }] of this.held) if (entry.owner === owner) this.remove(key);
  }

  bytesOf(owner: string): number {
    return this.owners.get(owner)?.bytes ?? 0;
  }

  private count({ owner, arena }: CacheEntry, change: 1 | -1): void {
    const { entries, bytes } = this.owners.get(owner) ?? { entries: 0, bytes: 0 };
    if (entries + change === 0) this.owners.delete(owner);
    else this.owners.set(owner, { entries: entries + change, bytes: bytes + change * arena.bytes });
  }

  /** One that is in use is freed by its last user. */
  private remove(key: string): void {
    const held = this.held.get(key);
    this.held.delete(key);
    if (held) this.count(held.entry, -1);
    if (!held || held.users > 0) return;
    this.idleBytes -= held.entry.arena.bytes;
    held.entry.arena.release();
  }
}

import { randomUUID } from 'node:crypto';
import { type CacheLevel, sameLevel, type TableSnapshot } from '../../../catalog/tables/table.js';
import type { Engine } from '../../../exec/driver/engine.js';

/** Which tables are cached, by OID. It is shared by all sessions, and outside transactions, since it changes no answer. */
export class TableCache {
  private readonly entries = new Map<number, NonNullable<TableSnapshot['cache']>>();

  constructor(private readonly engine: Engine) {}

  get(oid: number): TableSnapshot['cache'] {
    return this.entries.get(oid);
  }

  /** What is already cached at this level stays. */
  add(oid: number, level: CacheLevel): void {
    if (sameLevel(level, this.entries.get(oid)?.level)) return;
    this.remove(oid);
    this.entries.set(oid, { key: randomUUID(), level });
  }

  remove(oid: number): void {
    const entry = this.entries.get(oid);
    if (!entry) return;
    this.entries.delete(oid);
    this.engine.dropCache(entry.key);
  }

  /** Frees what is held, but keeps the table cached: the next scan fills it again. */
  refresh(oid: number): void {
    const entry = this.entries.get(oid);
    this.remove(oid);
    if (entry) this.add(oid, entry.level);
  }

  clear(): void {
    for (const oid of this.entries.keys()) this.remove(oid);
  }
}

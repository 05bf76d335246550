import { randomUUID } from 'node:crypto';
import type { CacheLevel, TableSnapshot } from '../../../catalog/tables/table.js';
import type { Engine } from '../../../exec/driver/engine.js';
import type { CacheUsage } from '../../../exec/executor/task-spec.js';
import type { Warehouse } from '../storage/managed/warehouse.js';
import type { Basis } from './basis.js';

/** A view's rows on one basis: Parquet files, which the executors cache as they do a table's. */
export class ViewCopy {
  /** Set once the files are written. */
  table?: TableSnapshot;
  readonly cache: NonNullable<TableSnapshot['cache']>;
  readonly directory: string;

  /** The cache's own hold, and one for each statement that reads it or waits for it. */
  private holds = 1;
  private isSettled = false;
  private readonly waiting = new Set<() => void>();

  constructor(
    readonly basis: Basis,
    level: CacheLevel,
    private readonly warehouse: Warehouse,
    private readonly engine: Engine,
  ) {
    this.cache = { key: randomUUID(), level };
    this.directory = warehouse.newTransientDirectory();
  }

  get usage(): CacheUsage {
    const { memoryBytes, diskBytes } = this.engine.cacheUsage(this.cache.key);
    const files = this.table?.files ?? [];
    return { memoryBytes, diskBytes: files.reduce((bytes, { size }) => bytes + size, diskBytes) };
  }

  /** The statement that fills it has succeeded or failed. */
  settle(): void {
    this.isSettled = true;
    for (const wake of this.waiting) wake();
  }

  async settled(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    if (this.isSettled) return;
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        this.waiting.delete(wake);
        signal.removeEventListener('abort', wake);
        resolve();
      };
      this.waiting.add(wake);
      signal.addEventListener('abort', wake);
    });
    signal.throwIfAborted();
  }

  hold(): void {
    this.holds++;
  }

  release(): void {
    if (--this.holds > 0) return;
    this.engine.dropCache(this.cache.key);
    this.warehouse.removeWrite(this.directory);
  }
}

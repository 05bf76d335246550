import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { CacheLevel } from '../../../catalog/table.js';
import type { CacheUsage } from '../../executor/task-spec.js';
import type { Batch, VectorType } from '../../memory/batch.js';
import type { Workspace } from '../../memory/workspace.js';
import { blockSize, closeBlock, openBlock, sizeOfBlock, writeBlock } from '../../shuffle/block.js';
import type { Segment } from '../../shuffle/block-file.js';
import { readBlocks } from '../../shuffle/block-reader.js';
import type { OperatorContext } from '../context.js';

/** Some decoded columns of a row group. */
type Chunk = readonly Batch[];

/** A row group to be cached, in parts that are loaded and evicted apart. */
export interface CachedRowGroup {
  /** Tells it from every other row group of the table, in any version. */
  readonly name: string;
  /** Every part must give batches of the same sizes. `decode` is called only for one that is not in the cache. */
  readonly parts: readonly {
    readonly name: string;
    readonly fields: readonly VectorType[];
    decode(): Iterable<Batch>;
  }[];
}

interface CachedTable {
  readonly key: string;
  readonly level: CacheLevel;
}

/** Past this share of a slot's memory, the cache makes room for itself, so that execution finds gaps. */
const MAX_CACHE_SHARE = 0.7;

/**
 * The decoded columns of cached tables, in one slot. A chunk is named by the version of the file that it came from,
 * and files are never changed in place, so it cannot be stale.
 */
export class TableCache {
  /** By table, and then by chunk. */
  private readonly onDisk = new Map<string, Map<string, Segment>>();

  constructor(
    private readonly workspace: Workspace,
    private readonly directory: string,
  ) {}

  /** The batches of each part, which last until the context is released. */
  open(context: OperatorContext, table: CachedTable, rowGroup: CachedRowGroup): Chunk[] {
    if (!this.onDisk.has(table.key)) this.onDisk.set(table.key, new Map());
    let isDecoded = false;
    const chunks = rowGroup.parts.map((part) => {
      const name = `${table.key} ${rowGroup.name} ${part.name}`;
      const inMemory = this.workspace.cache.use<Chunk>(name, context.arena);
      if (inMemory) return inMemory;
      const segment = this.onDisk.get(table.key)?.get(name);
      if (segment) return this.load(context, table, name, part.fields, readBlocks(context, [segment], part.fields));
      isDecoded = true;
      return this.load(context, table, name, part.fields, part.decode());
    });
    if (!isDecoded) context.metrics.rowGroupsCached++;
    return chunks;
  }

  usage(): Map<string, CacheUsage> {
    if (this.onDisk.size === 0) return new Map();
    const inMemory = this.workspace.cache.bytesByOwner();
    const diskBytes = (chunks: Map<string, Segment>): number =>
      [...chunks.values()].reduce((bytes, { end }) => bytes + end, 0);
    return new Map(
      [...this.onDisk].map(([key, chunks]) => [
        key,
        { memoryBytes: inMemory.get(key) ?? 0, diskBytes: diskBytes(chunks) },
      ]),
    );
  }

  drop(key: string): void {
    this.workspace.cache.drop(key);
    for (const { path } of this.onDisk.get(key)?.values() ?? []) rmSync(path, { force: true });
    this.onDisk.delete(key);
  }

  private load(
    context: OperatorContext,
    { key, level }: CachedTable,
    name: string,
    fields: readonly VectorType[],
    batches: Iterable<Batch>,
  ): Chunk {
    const { cache, memory } = this.workspace;
    while (memory.used > MAX_CACHE_SHARE * memory.capacity && cache.evictOne());
    const scope = level.memory ? this.workspace.newScope() : context.child();
    const blocks: number[] = [];
    try {
      for (const batch of batches) {
        blocks.push(scope.arena.allocate(blockSize(scope, fields, batch)));
        writeBlock(scope, blocks[blocks.length - 1], fields, batch);
      }
    } catch (error) {
      scope.arena.release();
      throw error;
    }
    if (!level.memory) this.save(key, name, blocks);
    const value = blocks.map((block) => openBlock(scope, block, fields));
    if (!level.memory) return value;
    const beforeEviction = (): void => {
      blocks.forEach((block) => closeBlock(scope, block, fields));
      this.save(key, name, blocks);
    };
    return cache.add(
      name,
      { owner: key, arena: scope.arena, value, beforeEviction: level.disk ? beforeEviction : undefined },
      context.arena,
    );
  }

  /** A cache that finds the disk full does without: the table's own files are still there. */
  private save(key: string, name: string, blocks: readonly number[]): void {
    const chunks = this.onDisk.get(key);
    if (!chunks || chunks.has(name)) return;
    const { memory } = this.workspace;
    const bytes = Buffer.concat(
      blocks.map((block) => memory.bytes.subarray(block, block + sizeOfBlock(memory, block))),
    );
    const path = join(this.directory, randomUUID());
    try {
      mkdirSync(this.directory, { recursive: true });
      writeFileSync(path, bytes, { mode: 0o600 });
      chunks.set(name, { path, start: 0, end: bytes.length });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOSPC') throw error;
      rmSync(path, { force: true });
    }
  }
}

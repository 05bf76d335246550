import { rmSync } from 'node:fs';
import type { CacheLevel } from '../../../catalog/tables/table.js';
import type { CacheUsage } from '../../executor/task-spec.js';
import type { Batch, VectorType } from '../../memory/batch.js';
import type { CacheEntry } from '../../memory/memory-cache.js';
import type { Scope, Workspace } from '../../memory/workspace.js';
import type { OperatorContext } from '../context.js';
import { type ChunkFile, restoreChunk, saveChunk } from './segments/chunk-file.js';
import { encodeChunk } from './segments/encode.js';
import type { Chunk } from './segments/segment.js';

/** Some columns of a row group, which are loaded and evicted together. */
export interface CachedPart {
  /** Tells it from every other part of the table, in any version. */
  readonly name: string;
  readonly fields: readonly VectorType[];
  /** Called only if the part is not in the cache. */
  decode(): Iterable<Batch>;
}

export interface CachedTable {
  readonly key: string;
  readonly level: CacheLevel;
}

interface Resident {
  readonly chunk: Chunk;
  lastQuery: string;
}

/** Past this share of a slot's memory, the cache makes room for itself, so that execution finds gaps. */
const MAX_CACHE_SHARE = 0.7;

/**
 * The columns of cached tables, in one slot. A chunk is named by the version of the file that it came from, and files
 * are never changed in place, so it cannot be stale.
 */
export class TableCache {
  /** By table, and then by part. */
  private readonly onDisk = new Map<string, Map<string, ChunkFile>>();

  constructor(
    private readonly workspace: Workspace,
    private readonly directory: string,
  ) {}

  /** The part's segments, which last until the context is released. */
  open(context: OperatorContext, table: CachedTable, part: CachedPart): Chunk {
    const { cache } = this.workspace;
    const { key, level } = table;
    const { queryKey } = context.task;
    const name = `${key} ${part.name}`;
    const resident = cache.use<Resident>(name, context.arena);
    if (resident) {
      resident.lastQuery = queryKey;
      return resident.chunk;
    }
    if (!this.onDisk.has(key)) this.onDisk.set(key, new Map());
    const stays = level.memory && this.makeRoom(queryKey);
    const scope = stays ? this.workspace.newScope() : context.child();
    const chunk = this.load(context, scope, key, part);
    const save = level.disk ? () => this.save(key, part.name, chunk) : undefined;
    const value: Resident = { chunk, lastQuery: queryKey };
    if (stays) cache.add(name, { owner: key, arena: scope.arena, value, beforeEviction: save }, context.arena);
    else save?.();
    return chunk;
  }

  usage(): Map<string, CacheUsage> {
    const usage = new Map<string, CacheUsage>();
    this.onDisk.forEach((files, key) => {
      let diskBytes = 0;
      files.forEach(({ bytes }) => (diskBytes += bytes));
      usage.set(key, { memoryBytes: this.workspace.cache.bytesOf(key), diskBytes });
    });
    return usage;
  }

  drop(key: string): void {
    this.workspace.cache.drop(key);
    for (const { path } of this.onDisk.get(key)?.values() ?? []) rmSync(path, { force: true });
    this.onDisk.delete(key);
  }

  /** A query never evicts what it has read itself: a scan of more than fits would push out each part before its next use. */
  private makeRoom(queryKey: string): boolean {
    const { cache, memory } = this.workspace;
    const isOfOtherQuery = ({ owner, value }: CacheEntry): boolean =>
      (this.onDisk.has(owner) ? (value as Resident).lastQuery : owner) !== queryKey;
    while (memory.used > MAX_CACHE_SHARE * memory.capacity) if (!cache.evictOne(isOfOtherQuery)) return false;
    return true;
  }

  private load(context: OperatorContext, home: Scope, key: string, part: CachedPart): Chunk {
    const files = this.onDisk.get(key);
    const file = files?.get(part.name);
    try {
      const restored = file && restoreChunk(home, file);
      if (restored) return restored;
      if (file) rmSync(file.path, { force: true });
      files?.delete(part.name);
      home.arena.release();
      return encodeChunk(context, home.arena, part.fields, part.decode());
    } catch (error) {
      home.arena.release();
      throw error;
    }
  }

  /** A cache that finds the disk full does without: the table's own files are still there. */
  private save(key: string, name: string, chunk: Chunk): void {
    const files = this.onDisk.get(key);
    if (!files || files.has(name)) return;
    const file = saveChunk(this.workspace.memory, this.directory, chunk);
    if (file) files.set(name, file);
  }
}

import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { CacheLevel, FileIdentity } from '../../../catalog/table.js';
import type { Field } from '../../../planner/physical/plan.js';
import type { CacheUsage } from '../../executor/task-spec.js';
import type { ColumnReader } from '../../formats/reader.js';
import type { Batch, Vector } from '../../memory/batch.js';
import { BatchBuffer } from '../../memory/batch-buffer.js';
import { ALL_ROWS, BATCH_ROWS } from '../../memory/layout.js';
import type { Scope, Workspace } from '../../memory/workspace.js';
import { blockSize, closeBlock, openBlock, sizeOfBlock, writeBlock } from '../../shuffle/block.js';
import type { Segment } from '../../shuffle/block-file.js';
import { readBlocks } from '../../shuffle/block-reader.js';
import type { OperatorContext } from '../context.js';

interface RowGroup {
  readonly rows: number;
  readonly columns: readonly ColumnReader[];
}

/** One decoded column of a row group: a vector for each window. */
interface Chunk {
  readonly rows: number;
  readonly windows: readonly Vector[];
}

interface CachedTable {
  readonly key: string;
  readonly level: CacheLevel;
}

/** Past this share of a slot's memory, the cache makes room for itself, so that execution finds gaps. */
const MAX_CACHE_SHARE = 0.7;

function* windowsOf(reader: ColumnReader, rowCount: number): Generator<Batch> {
  for (let first = 0; first < rowCount; first += BATCH_ROWS) {
    const rows = Math.min(BATCH_ROWS, rowCount - first);
    reader.advance(rows);
    yield { rows, vectors: [reader.read(ALL_ROWS, rows)] };
  }
}

function chunkReader(scope: Scope, field: Field, { windows }: Chunk): ColumnReader {
  const buffer = new BatchBuffer(scope, [field]);
  let window = -1;
  let windowRows = 0;
  return {
    advance(rows) {
      window++;
      windowRows = rows;
    },
    read(selection, count) {
      // It may have been cached while other files of the table had NULLs in this column.
      const vector = field.nullable ? windows[window] : { data: windows[window].data, validity: 0 };
      return count === windowRows ? vector : buffer.gatherOne(0, vector, selection, count);
    },
    dictionaryWindow: () => undefined,
  };
}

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

  /** The readers last until the context is released. `decode` is called only if a column is not in the cache. */
  open(
    context: OperatorContext,
    table: CachedTable,
    file: FileIdentity,
    index: number,
    fields: readonly Field[],
    decode: () => RowGroup,
  ): RowGroup {
    if (fields.length === 0) return decode();
    if (!this.onDisk.has(table.key)) this.onDisk.set(table.key, new Map());
    let decoded: RowGroup | undefined;
    const chunks = fields.map((field, i) => {
      const name = JSON.stringify([table.key, file.path, file.size, file.modified, index, field.name, field.type]);
      const inMemory = this.workspace.cache.use<Chunk>(name, context.arena);
      if (inMemory) return inMemory;
      const segment = this.onDisk.get(table.key)?.get(name);
      if (segment) return this.load(context, table, name, field, readBlocks(context, [segment], [field]));
      decoded ??= decode();
      return this.load(context, table, name, field, windowsOf(decoded.columns[i], decoded.rows));
    });
    if (!decoded) context.metrics.rowGroupsCached++;
    return { rows: chunks[0].rows, columns: chunks.map((chunk, i) => chunkReader(context, fields[i], chunk)) };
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
    field: Field,
    batches: Iterable<Batch>,
  ): Chunk {
    const { cache, memory } = this.workspace;
    while (memory.used > MAX_CACHE_SHARE * memory.capacity && cache.evictOne());
    const scope = level.memory ? this.workspace.newScope() : context.child();
    const blocks: number[] = [];
    try {
      for (const batch of batches) {
        blocks.push(scope.arena.allocate(blockSize(scope, [field], batch)));
        writeBlock(scope, blocks[blocks.length - 1], [field], batch);
      }
    } catch (error) {
      scope.arena.release();
      throw error;
    }
    if (!level.memory) this.save(key, name, blocks);
    const opened = blocks.map((block) => openBlock(scope, block, [field]));
    const value = {
      rows: opened.reduce((total, { rows }) => total + rows, 0),
      windows: opened.map(({ vectors }) => vectors[0]),
    };
    if (!level.memory) return value;
    const beforeEviction = (): void => {
      blocks.forEach((block) => closeBlock(scope, block, [field]));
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

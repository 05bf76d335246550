import { randomBytes } from 'node:crypto';
import { type FileHandle, mkdir, open, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import type { SqlType } from '../../../catalog/types/type.js';
import { ResultChunk } from '../../../exec/driver/result-chunk.js';
import type { Vector } from '../../../exec/memory/batch.js';
import { viewsOf } from '../../../exec/memory/values.js';

/** Besides the chunk that was added or read last. */
const MEMORY_BYTES = 256 * 1024;

interface Entry {
  /** The rows before it. */
  readonly start: number;
  readonly rows: number;
  readonly bytes: number;
  readonly types: readonly SqlType[];
  readonly vectors: readonly Vector[];
  /** One of these two is set. */
  chunk?: ResultChunk;
  offset?: number;
}

/** The file has no name, so nothing of it outlasts the process. */
async function openNameless(directory: string): Promise<FileHandle> {
  await mkdir(directory, { recursive: true });
  const path = join(directory, `spool-${randomBytes(8).toString('hex')}`);
  const file = await open(path, 'wx+', 0o600);
  await unlink(path).catch(() => undefined);
  return file;
}

/** The rows of a result that may still be asked for: a few in memory, and the rest in a scratch file. */
export class Spool {
  /** All that were added, the discarded ones too. */
  rows = 0;
  /** Of the rows that it has now. */
  bytes = 0;

  private entries: Entry[] = [];
  private bytesInMemory = 0;
  private file?: Promise<FileHandle>;
  private fileEnd = 0;
  private lastRead?: { readonly entry: Entry; readonly chunk: ResultChunk };

  constructor(private readonly directory: string) {}

  /** One call at a time. */
  async add(chunk: ResultChunk): Promise<void> {
    const previous = this.entries.at(-1);
    if (previous?.chunk && this.bytesInMemory > MEMORY_BYTES) await this.moveToFile(previous, previous.chunk);
    const { rows, types, vectors } = chunk;
    const bytes = chunk.views.bytes.length;
    this.entries.push({ start: this.rows, rows, bytes, types, vectors, chunk });
    this.rows += rows;
    this.bytes += bytes;
    this.bytesInMemory += bytes;
  }

  /** For rows that will wait long to be read, after the last `add`: only a small result stays in memory. */
  async shed(): Promise<void> {
    if (this.bytes <= MEMORY_BYTES) return;
    for (const entry of this.entries) if (entry.chunk) await this.moveToFile(entry, entry.chunk);
  }

  /** The chunk that holds a row, counted from 0, and the number of its own first row. */
  async chunkAt(row: number, { keepsLast = true } = {}): Promise<{ chunk: ResultChunk; start: number }> {
    const entry = this.entries[this.indexOf(row)];
    const chunk = entry.chunk ?? (this.lastRead?.entry === entry ? this.lastRead.chunk : await this.read(entry));
    if (!keepsLast) this.lastRead = undefined;
    return { chunk, start: entry.start };
  }

  discardBefore(row: number): void {
    while (this.entries.length > 0 && this.entries[0].start + this.entries[0].rows <= row) {
      const entry = this.entries.shift() as Entry;
      this.bytes -= entry.bytes;
      if (entry.chunk) this.bytesInMemory -= entry.bytes;
      entry.chunk = undefined;
    }
  }

  /** It never throws. */
  async close(): Promise<void> {
    const { file } = this;
    this.entries = [];
    this.file = this.lastRead = undefined;
    await file?.then((handle) => handle.close()).catch(() => undefined);
  }

  private indexOf(row: number): number {
    let [low, high] = [0, this.entries.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.entries[middle].start <= row) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  private async moveToFile(entry: Entry, { views }: ResultChunk): Promise<void> {
    const file = await (this.file ??= openNameless(this.directory));
    const offset = this.fileEnd;
    for (let done = 0; done < entry.bytes;) {
      done += (await file.write(views.bytes, done, entry.bytes - done, offset + done)).bytesWritten;
    }
    this.fileEnd += entry.bytes;
    // A reader may have passed it meanwhile.
    if (entry.chunk) this.bytesInMemory -= entry.bytes;
    Object.assign(entry, { chunk: undefined, offset });
  }

  private async read(entry: Entry): Promise<ResultChunk> {
    const bytes = new Uint8Array(entry.bytes);
    const read = await (await this.file)?.read(bytes, 0, bytes.length, entry.offset);
    if (read?.bytesRead !== bytes.length) throw new Error("a cursor's scratch file is cut short");
    const chunk = new ResultChunk(viewsOf(bytes.buffer), entry.types, entry.vectors, entry.rows);
    this.lastRead = { entry, chunk };
    return chunk;
  }
}

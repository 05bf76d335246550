import { randomUUID } from 'node:crypto';
import { appendFileSync, closeSync, mkdirSync, openSync, readSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { shortFile } from '../store.js';
import { threadContext } from '../thread-context.js';

/** For all the spools of a thread. A partitioned write has one for each partition. */
const MEMORY_BYTES = 32 << 20;
const MIN_SPILL_BYTES = 32 << 10;

let bytesInMemory = 0;

/** Bytes that wait to be sent: in memory, or in a scratch file while many do. */
export class Spool {
  bytes = 0;
  private chunks: Uint8Array[] = [];
  private spilledBytes = 0;
  private file?: string;

  append(bytes: Uint8Array): void {
    this.chunks.push(new Uint8Array(bytes));
    this.bytes += bytes.length;
    bytesInMemory += bytes.length;
    if (bytesInMemory > MEMORY_BYTES && this.bytes - this.spilledBytes >= MIN_SPILL_BYTES) this.spill();
  }

  /** Leaves it empty. */
  take(): ArrayBuffer {
    const all = new Uint8Array(this.bytes);
    if (this.file) this.readBack(this.file, all);
    let offset = this.spilledBytes;
    for (const chunk of this.chunks) {
      all.set(chunk, offset);
      offset += chunk.length;
    }
    this.clear();
    return all.buffer;
  }

  clear(): void {
    const { file } = this;
    bytesInMemory -= this.bytes - this.spilledBytes;
    [this.chunks, this.bytes, this.spilledBytes, this.file] = [[], 0, 0, undefined];
    if (file) rmSync(file, { force: true });
  }

  private spill(): void {
    const { scratchDirectory } = threadContext();
    if (!this.file) mkdirSync(scratchDirectory, { recursive: true });
    this.file ??= join(scratchDirectory, `upload-${randomUUID()}`);
    appendFileSync(this.file, Buffer.concat(this.chunks), { mode: 0o600 });
    bytesInMemory -= this.bytes - this.spilledBytes;
    [this.chunks, this.spilledBytes] = [[], this.bytes];
  }

  private readBack(file: string, target: Uint8Array): void {
    const descriptor = openSync(file, 'r');
    try {
      if (readSync(descriptor, target, 0, this.spilledBytes, 0) < this.spilledBytes) throw shortFile(file);
    } finally {
      closeSync(descriptor);
    }
  }
}

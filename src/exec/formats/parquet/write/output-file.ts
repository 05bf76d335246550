import { closeSync, fsyncSync, openSync, rmSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';

const BUFFER_BYTES = 256 << 10;

/** One will do, since a thread writes to one file at a time. */
let buffer: Buffer | undefined;

/** A new file that is open only while it is written to, so that waiting writers hold no descriptors. */
export class OutputFile {
  position = 0;
  private created = false;
  private descriptor = -1;
  private buffered = 0;

  constructor(private readonly path: string) {}

  /** `write` may be called during `work`. With `sync`, the file and its name are durable afterwards. */
  whileOpen(work: () => void, { sync }: { sync: boolean }): void {
    this.descriptor = openSync(this.path, this.created ? 'r+' : 'wx');
    this.created = true;
    try {
      work();
      this.drain();
      if (sync) fsyncSync(this.descriptor);
    } finally {
      closeSync(this.descriptor);
    }
    if (sync) syncFolder(dirname(this.path));
  }

  write(bytes: Uint8Array): void {
    if (this.buffered + bytes.length > BUFFER_BYTES) this.drain();
    if (bytes.length > BUFFER_BYTES) {
      this.writeAt(bytes, this.position);
    } else {
      (buffer ??= Buffer.allocUnsafe(BUFFER_BYTES)).set(bytes, this.buffered);
      this.buffered += bytes.length;
    }
    this.position += bytes.length;
  }

  remove(): void {
    if (this.created) rmSync(this.path, { force: true });
  }

  private drain(): void {
    if (buffer) this.writeAt(buffer.subarray(0, this.buffered), this.position - this.buffered);
    this.buffered = 0;
  }

  private writeAt(bytes: Uint8Array, position: number): void {
    for (let done = 0; done < bytes.length;) {
      done += writeSync(this.descriptor, bytes, done, bytes.length - done, position + done);
    }
  }
}

function syncFolder(path: string): void {
  // Windows cannot sync a folder.
  if (process.platform === 'win32') return;
  const descriptor = openSync(path, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import type { FileIdentity } from '../../../catalog/table.js';
import { ensure, FileFault, inFile } from './errors.js';

export function identify(path: string): FileIdentity {
  try {
    const status = statSync(path);
    if (!status.isFile()) throw new FileFault('it is not a regular file', '42809');
    return { path, size: status.size, modified: status.mtimeMs };
  } catch (thrown) {
    throw inFile(thrown, path);
  }
}

/** One version of a file, opened by the first read. */
export class SourceFile {
  private descriptor: number | undefined;

  constructor(private readonly identity: FileIdentity) {}

  read(target: Uint8Array, offset: number, bytes: number, position: number): void {
    const descriptor = this.descriptor ?? this.open();
    for (let done = 0; done < bytes;) {
      const read = readSync(descriptor, target, offset + done, bytes - done, position + done);
      ensure(read > 0, 'it was cut short while it was read');
      done += read;
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private open(): number {
    const descriptor = openSync(this.identity.path, 'r');
    const { size, mtimeMs } = fstatSync(descriptor);
    if (size === this.identity.size && mtimeMs === this.identity.modified) return (this.descriptor = descriptor);
    closeSync(descriptor);
    throw new FileFault('it has changed since the query was planned', '55000');
  }
}

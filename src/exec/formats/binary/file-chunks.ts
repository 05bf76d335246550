import type { InputFile } from '../../storage/index.js';
import { Cursor } from './cursor.js';

export const NO_BYTES = Buffer.alloc(0);

export function readAt(input: InputFile, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  if (length > 0) input.read(bytes, 0, length, position);
  return bytes;
}

/** Moves over a part of a file, and reads it a chunk at a time. */
export class FileCursor extends Cursor {
  private readonly fetched: { to: number };

  constructor(input: InputFile, from: number, to: number, chunkBytes: number) {
    const fetched = { to: from };
    super(NO_BYTES, () => {
      const length = Math.min(chunkBytes, to - fetched.to);
      return length > 0 ? readAt(input, (fetched.to += length) - length, length) : undefined;
    });
    this.fetched = fetched;
  }

  get position(): number {
    return this.fetched.to - this.unread;
  }
}

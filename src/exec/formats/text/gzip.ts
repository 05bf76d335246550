import { createGunzip, createGzip, type Gunzip, type Gzip } from 'node:zlib';
import { SqlError } from '../../../catalog/errors.js';
import { Zlib } from '../codecs/zlib.js';
import type { ByteSource } from './byte-source.js';

const PIECE_BYTES = 2 ** 16;
/** Several times as fast as the usual 6, for files about a tenth larger. */
const LEVEL = 3;

/** For one file, which its errors name. */
export class FileZlib extends Zlib {
  constructor(
    stream: Gzip | Gunzip,
    private readonly path: string,
  ) {
    super(stream);
  }

  override step(input: Uint8Array, out: Uint8Array, isLast: boolean): ReturnType<Zlib['step']> {
    const result = super.step(input, out, isLast);
    if (this.fault) throw this.damaged(this.fault);
    return result;
  }

  damaged(fault: string): SqlError {
    return new SqlError('XX001', `gzip file "${this.path}" is damaged: ${fault}`);
  }
}

export const newInflater = (path: string): FileZlib => new FileZlib(createGunzip(), path);

/** Reads every member, and checks each one's sum and length. */
export function gunzipped(source: ByteSource, zlib: FileZlib): ByteSource {
  const buffer = new Uint8Array(PIECE_BYTES);
  let input: Uint8Array = buffer.subarray(0, 0);
  let isPadding = false;
  return (target) => {
    for (;;) {
      if (input.length === 0) input = buffer.subarray(0, source(buffer));
      const isLast = input.length === 0;
      if (!isPadding) {
        const { rest, written } = zlib.step(input, target, isLast);
        // Node stops at a zero after a member, and would drop whatever follows it.
        isPadding = written === 0 && rest.length === input.length;
        input = rest;
        if (written > 0) return written;
      } else if (input.some((byte) => byte !== 0)) throw zlib.damaged('there is more after its end');
      else input = input.subarray(0, 0);
      if (isLast) return 0;
    }
  };
}

export class Deflater {
  private readonly zlib: Zlib;
  private readonly buffer = new Uint8Array(PIECE_BYTES);

  constructor(
    path: string,
    private readonly emit: (bytes: Uint8Array) => void,
  ) {
    this.zlib = new FileZlib(createGzip({ level: LEVEL }), path);
  }

  write(bytes: Uint8Array, isLast: boolean): void {
    for (let isFull = true; isFull;) {
      const { rest, written } = this.zlib.step(bytes, this.buffer, isLast);
      if (written > 0) this.emit(this.buffer.subarray(0, written));
      [bytes, isFull] = [rest, written === this.buffer.length];
    }
  }

  close(): void {
    this.zlib.close();
  }
}

import { sbbfContains } from 'hyparquet/src/bloom.js';
import type { InputFile } from '../../../storage/index.js';
import { readAt } from '../../binary/file-chunks.js';
import { ensure } from '../../errors.js';
import { decodeStruct } from './thrift-reader.js';

const DAMAGED = 'its Bloom filter cannot be decoded';
/** Several times what the header's known fields take. */
const HEADER_BYTES = 128;
const BLOCK_BYTES = 32;
/** A system call costs about as much as copying this. */
const BYTES_PER_READ = 16 << 10;
/** The header's unions for the algorithm, the hash and the compression. We know the first member of each. */
const UNIONS = [2, 3, 4];

/** False only if the filter at `offset` shows that its chunk has no value with any of the hashes. */
export function mayHoldAny(file: InputFile, dataEnd: number, offset: number, hashes: readonly bigint[]): boolean {
  ensure(offset < dataEnd, DAMAGED);
  const header = decodeStruct(readAt(file, offset, Math.min(HEADER_BYTES, dataEnd - offset)));
  if (!header || !UNIONS.every((id) => header.struct.struct(id)?.has(1))) return true;
  const start = offset + header.length;
  const bytes = header.struct.count(1);
  ensure(bytes > 0 && bytes % BLOCK_BYTES === 0 && start + bytes <= dataEnd, DAMAGED);

  const whole = bytes <= hashes.length * BYTES_PER_READ ? readAt(file, start, bytes) : undefined;
  const words = new Uint32Array(BLOCK_BYTES / 4);
  const block = new Uint8Array(words.buffer);
  return hashes.some((hash) => {
    const at = BLOCK_BYTES * Number(((hash >> 32n) * BigInt(bytes / BLOCK_BYTES)) >> 32n);
    if (whole) whole.copy(block, 0, at, at + BLOCK_BYTES);
    else file.read(block, 0, BLOCK_BYTES, start + at);
    return sbbfContains(words, hash);
  });
}

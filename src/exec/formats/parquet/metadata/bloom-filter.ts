import { sbbfContains } from 'hyparquet/src/bloom.js';
import type { InputFile } from '../../../storage/index.js';
import { readAt } from '../../binary/file-chunks.js';
import { FileFault } from '../../errors.js';
import { decodeStruct } from './thrift-reader.js';

/** Several times what the header's known fields take. */
const HEADER_BYTES = 128;
const BLOCK_BYTES = 32;
/** A system call costs about as much as copying this. */
const BYTES_PER_READ = 16 << 10;
/** The header's unions for the algorithm, the hash and the compression. We know the first member of each. */
const UNIONS = [2, 3, 4];

/** Where the blocks lie. The rows can be read without them, so a filter that is damaged or unknown counts as none. */
function blocksOf(file: InputFile, dataEnd: number, offset: number): { start: number; bytes: number } | undefined {
  if (offset < 0 || offset >= dataEnd) return undefined;
  const encoded = readAt(file, offset, Math.min(HEADER_BYTES, dataEnd - offset));
  try {
    const header = decodeStruct(encoded);
    if (!header || !UNIONS.every((id) => header.struct.struct(id)?.has(1))) return undefined;
    const start = offset + header.length;
    const bytes = header.struct.count(1);
    return bytes > 0 && bytes % BLOCK_BYTES === 0 && start + bytes <= dataEnd ? { start, bytes } : undefined;
  } catch (thrown) {
    if (thrown instanceof FileFault) return undefined;
    throw thrown;
  }
}

/** False only if the filter at `offset` shows that its chunk has no value with any of the hashes. */
export function mayHoldAny(file: InputFile, dataEnd: number, offset: number, hashes: readonly bigint[]): boolean {
  const blocks = blocksOf(file, dataEnd, offset);
  if (!blocks) return true;
  const { start, bytes } = blocks;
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

import { crc32 } from 'node:zlib';
import type { Memory } from '../../../memory/memory.js';
import { bytesOf, kernelsFor, type Span } from '../../binary/kernels.js';

/** More than is left by `foldForCrc`. */
const FOLDED_BYTES = 2048;

/** The CRC-32 of a page, as a signed integer. */
export function checksumOf(memory: Memory, page: Span): number {
  if (page.end - page.start < 2 * FOLDED_BYTES) return crc32(bytesOf(memory, page)) | 0;
  const start = memory.allocate(FOLDED_BYTES);
  const end = kernelsFor(memory).foldForCrc(page.start, page.end, start);
  // The library inverts the checksum that it is to go on from.
  const checksum = crc32(bytesOf(memory, { start, end }), 0xffffffff);
  memory.free(start);
  return checksum | 0;
}

// The first section of a compressed block: the bytes that no match gives.
import { decodeFourStreams, decodeOneStream } from './huffman-streams';
import { readHuffmanTable } from './huffman-table';

export const MAX_BLOCK_BYTES: u32 = 128 << 10;

const RAW: u32 = 0;
const REPEATED: u32 = 1;
const WITH_TABLE: u32 = 2;

/** Where those of the last section lie. */
export let literalsStart: usize = 0;
export let literalsEnd: usize = 0;

let hasTable = false;

export function forgetHuffmanTable(): void {
  hasTable = false;
}

/** Raw literals stay where they are, and the others go to `room`. Returns where the section ends, or 0. */
export function readLiterals(at: usize, end: usize, room: usize): usize {
  const header = load<u64>(at);
  const kind = u32(header) & 3;
  const format = u32(header >> 2) & 3;
  let count: u32;
  let storedBytes: u32;
  if (kind <= REPEATED) {
    count = format & 1 ? u32(header >> 4) & (format == 1 ? 0xfff : 0xfffff) : u32(header >> 3) & 31;
    storedBytes = kind == RAW ? count : 1;
    at += format & 1 ? 2 + (format >> 1) : 1;
  } else {
    const sizeBits = 6 + 4 * max<u32>(format, 1);
    count = u32(header >> 4) & ((1 << sizeBits) - 1);
    storedBytes = u32(header >> (4 + sizeBits)) & ((1 << sizeBits) - 1);
    at += 2 + max<u32>(format, 1);
  }
  const after = at + storedBytes;
  if (after > end || count > MAX_BLOCK_BYTES) return 0;
  literalsStart = kind == RAW ? at : room;
  literalsEnd = literalsStart + count;
  if (kind == REPEATED) memory.fill(room, load<u8>(at), count);
  if (kind <= REPEATED) return after;

  if (kind == WITH_TABLE) {
    at = readHuffmanTable(at, after);
    hasTable = at != 0;
  }
  if (!hasTable) return 0;
  return (format == 0 ? decodeOneStream(at, after, room, count) : decodeFourStreams(at, after, room, count))
    ? after
    : 0;
}

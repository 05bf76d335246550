// Zstandard, as in RFC 8878, without dictionaries. Each function returns where its input or output ends, or 0.
import { checksumOf } from './checksum';
import { output, startFrame, useLiterals, writeLastLiterals, writeRepeated } from './execute';
import { forgetHuffmanTable, literalsEnd, literalsStart, MAX_BLOCK_BYTES, readLiterals } from './literals';
import { forgetSequenceTables } from './sequence-tables';
import { runSequences } from './sequences';

const MAGIC: u32 = 0xfd2fb528;
/** With any four bits after it. */
const SKIPPABLE_MAGIC: u32 = 0x184d2a5;

// The flags of a frame.
const HAS_CHECKSUM = 4;
const RESERVED = 8;
const HAS_NO_WINDOW = 32;

// The kinds of block.
const RAW: u32 = 0;
const REPEATED: u32 = 1;
const COMPRESSED: u32 = 2;

function decodeBlock(kind: u32, at: usize, size: u32, end: usize, room: usize): usize {
  const after = at + (kind == REPEATED ? 1 : size);
  if (after > end || kind > COMPRESSED) return 0;
  if (kind == REPEATED) return writeRepeated(load<u8>(at), size) ? after : 0;
  if (kind == RAW) {
    useLiterals(at, after);
  } else {
    const sequences = size <= MAX_BLOCK_BYTES ? readLiterals(at, after, room) : 0;
    useLiterals(literalsStart, literalsEnd);
    if (sequences == 0 || !runSequences(sequences, after)) return 0;
  }
  return writeLastLiterals() ? after : 0;
}

function readNumber(at: usize, bytes: u32): u64 {
  return bytes == 0 ? 0 : load<u64>(at) & (u64.MAX_VALUE >> (64 - 8 * bytes));
}

/** From after its magic number. The whole output stays at hand, so the size of the window does not matter. */
function decodeFrame(at: usize, end: usize, out: usize, outEnd: usize, room: usize): usize {
  const flags: u32 = load<u8>(at);
  at += flags & HAS_NO_WINDOW ? 1 : 2;
  const dictionaryBytes: u32 = (1 << (flags & 3)) >> 1;
  const sizeBytes: u32 = flags >> 6 ? 1 << (flags >> 6) : u32((flags & HAS_NO_WINDOW) != 0);
  if (flags & RESERVED || readNumber(at, dictionaryBytes) != 0) return 0;
  const size = readNumber(at + dictionaryBytes, sizeBytes) + (sizeBytes == 2 ? 256 : 0);
  at += dictionaryBytes + sizeBytes;

  startFrame(out, outEnd);
  forgetHuffmanTable();
  forgetSequenceTables();
  for (let isLast = false; !isLast;) {
    const header = load<u32>(at) & 0xffffff;
    isLast = (header & 1) != 0;
    at = decodeBlock((header >> 1) & 3, at + 3, header >> 3, end, room);
    if (at == 0) return 0;
  }
  if (sizeBytes > 0 && size != output - out) return 0;
  if ((flags & HAS_CHECKSUM) == 0) return at;
  return at + 4 <= end && load<u32>(at) == checksumOf(out, output) ? at + 4 : 0;
}

/**
 * Decodes any number of frames, and returns where their output ends. `room` is for the literals of one block. A damaged
 * stream may be read up to 48 KB before its start, which is within the memory, as the heap starts higher.
 */
export function zstdDecompress(at: usize, end: usize, out: usize, outEnd: usize, room: usize): usize {
  while (at < end) {
    const magic = load<u32>(at);
    if (end - at < 8) return 0;
    if (magic >> 4 == SKIPPABLE_MAGIC && load<u32>(at, 4) <= end - at - 8) {
      at += 8 + load<u32>(at, 4);
      continue;
    }
    at = magic == MAGIC ? decodeFrame(at + 4, end, out, outEnd, room) : 0;
    if (at == 0) return 0;
    out = output;
  }
  return out;
}

// A plain decoder waits for each tag to find the next, and mispredicts its kind. This one first works out, with SIMD,
// the size of the element that would start at every byte of a stretch, and then steps over two elements at a time.
import { copy16, copyBytes, copyMatch } from './copy';
import {
  areLiterals,
  entryAt,
  FAR_COPY,
  HEAD_LENGTHS,
  HEAD_MASKS,
  HEAD_SIZES,
  LEAST_OFFSETS,
  LENGTHS,
  LITERAL,
  offsetAt,
  sizesOf,
} from './snappy-tags';

const STRETCH: usize = 1024;
/** The last step may end this far past its stretch. */
const OVERHANG: usize = 64;
/** For each byte of the stretch: the size of one element, and of one step. */
const SIZES = memory.data(1024, 16);
const STEPS = memory.data(1024, 16);

/** A stretch with this many elements that do not fit the pattern of words is not made of them. */
const MAX_MISFITS = 24;
/** In stretches. */
const MAX_INTERVAL = 64;

// The state of the call under way.
let inputEnd: usize = 0;
let outputStart: usize = 0;
let outputEnd: usize = 0;
let output: usize = 0;
let misfits = 0;

/** A step is any two elements; or, for words, a copy and the literal before it if there is one. */
function measureStretch(start: usize, forWords: bool): void {
  let sizes = inline.always(sizesOf(v128.load(start)));
  for (let i: usize = 0; i < STRETCH; i += 16) {
    const laterSizes = inline.always(sizesOf(v128.load(start + i, 16)));
    const next = i8x16.add(sizes, i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
    let nextSizes = v128.or(i8x16.swizzle(sizes, next), i8x16.swizzle(laterSizes, i8x16.sub(next, i8x16.splat(16))));
    if (forWords) nextSizes = v128.and(nextSizes, areLiterals(v128.load(start + i)));
    else v128.store(i, sizes, SIZES);
    v128.store(i, i8x16.add(sizes, nextSizes), STEPS);
    sizes = laterSizes;
  }
}

/** Decodes any one element, with every check. Like the functions below, it returns where the input goes on, or 0. */
function decodeElement(at: usize): usize {
  const kind = load<u8>(at) & 3;
  const entry = entryAt(at);
  let length = load<u32>(entry, LENGTHS);
  if (kind == LITERAL) {
    at++;
    if (length > 60) {
      const lengthBytes = length - 60;
      length = (load<u32>(at) & (u32.MAX_VALUE >> (32 - 8 * lengthBytes))) + 1;
      at += lengthBytes;
      if (at > inputEnd || length == 0) return 0;
    }
    if (length > inputEnd - at || length > outputEnd - output) return 0;
    inline.always(copyBytes(output, at, length));
    at += length;
  } else {
    const offset = kind == FAR_COPY ? load<usize>(at, 1) : inline.always(offsetAt(at, entry));
    if (offset - 1 >= output - outputStart || length > outputEnd - output) return 0;
    inline.always(copyMatch(output, offset, length));
    at += kind == FAR_COPY ? 5 : kind + 1;
  }
  output += length;
  return at;
}

/** For short elements in any order, as text gives. */
function decodeShortElements(start: usize): usize {
  inline.always(measureStretch(start, false));
  const earliest = i32(outputStart);
  let i: usize = 0;
  while (i < STRETCH) {
    let out = output;
    // A step takes at least 4 bytes and gives at most 32.
    for (const limit = min(STRETCH, i + (((outputEnd - out) >> 5) << 2)); i < limit;) {
      const next = i + load<u8>(i, STEPS);
      let at = start + i;
      let entry = entryAt(at);
      let offset = inline.always(offsetAt(at, entry));
      if (offset < load<u32>(entry, LEAST_OFFSETS)) break;
      let from = out - offset;
      if (i32(from) < earliest) break;
      copy16(out, select<usize>(from, at + 1, offset));
      out += load<u32>(entry, LENGTHS);

      i += load<u8>(i, SIZES);
      at = start + i;
      entry = entryAt(at);
      offset = inline.always(offsetAt(at, entry));
      if (offset < load<u32>(entry, LEAST_OFFSETS)) break;
      from = out - offset;
      if (i32(from) < earliest) break;
      copy16(out, select<usize>(from, at + 1, offset));
      out += load<u32>(entry, LENGTHS);
      i = next;
    }
    output = out;
    const after = inline.always(decodeElement(start + i));
    if (after == 0) return 0;
    i = after - start;
  }
  return start + i;
}

/**
 * For 64-bit numbers, which mostly come as a few new bytes and the rest of an earlier number, perhaps repeated.
 * Storing each whole also spares the next load from waiting on two overlapping stores.
 */
function decodeWords(start: usize): usize {
  inline.always(measureStretch(start, true));
  const earliest = i32(outputStart);
  let i: usize = 0;
  for (misfits = 0; i < STRETCH && misfits < MAX_MISFITS; misfits++) {
    let out = output;
    // A step takes at least 2 bytes and gives at most 64.
    for (const limit = min(STRETCH, i + (((outputEnd - out) >> 6) << 1)); i < limit; i += load<u8>(i, STEPS)) {
      const at = start + i;
      const head: usize = load<u8>(at);
      const copyAt = at + load<u8>(head, HEAD_SIZES);
      const entry = entryAt(copyAt);
      const offset = inline.always(offsetAt(copyAt, entry));
      const length = load<u32>(entry, LENGTHS) + load<u8>(head, HEAD_LENGTHS);
      if (offset < 8) break;
      const from = out - offset;
      if (i32(from) < earliest) break;
      const earlier = load<u64>(from);
      const word = earlier ^ ((earlier ^ load<u64>(at, 1)) & load<u64>(head << 3, HEAD_MASKS));
      store<u64>(out, word);
      if (length > 8) {
        if (offset != 8 || length > 64) break;
        const words = i64x2.splat(word);
        v128.store(out, words);
        v128.store(out, words, 16);
        v128.store(out, words, 32);
        v128.store(out, words, 48);
      }
      out += length;
    }
    output = out;
    const after = inline.always(decodeElement(start + i));
    if (after == 0) return 0;
    i = after - start;
  }
  return start + i;
}

// The record of a block under way has 32 bits for each. The first two start as the starts of the input and the output.
const INPUT = 0;
const OUTPUT = 4;
/** These start as 0. Even words have stretches of misfits, so they are tried again, at ever longer intervals. */
const INTERVAL = 8;
const UNTIL_TRY = 12;

/**
 * Goes on with the elements that follow a block's length, until the output reaches `wanted`, and returns where it does
 * end, or 0. All of the elements must fill the output exactly.
 */
export function snappyResume(record: usize, end: usize, outStart: usize, outEnd: usize, wanted: usize): usize {
  inputEnd = end;
  outputStart = outStart;
  outputEnd = outEnd;
  output = load<usize>(record, OUTPUT);
  let at = load<usize>(record, INPUT);
  let interval = load<i32>(record, INTERVAL);
  let untilTry = load<i32>(record, UNTIL_TRY);
  while (at != 0 && at < end && output < wanted) {
    if (at + STRETCH + OVERHANG >= end) {
      while (at != 0 && at < end) at = decodeElement(at);
    } else if (untilTry-- > 0) {
      at = decodeShortElements(at);
    } else {
      at = decodeWords(at);
      untilTry = interval = misfits < MAX_MISFITS ? 0 : min(2 * interval + 1, MAX_INTERVAL);
    }
  }
  v128.store(record, i32x4(at, output, interval, untilTry));
  return at != 0 && at <= end && (at == end) == (output == outEnd) ? output : 0;
}

const WHOLE_BLOCK = memory.data(16, 16);

export function snappyDecompress(at: usize, end: usize, out: usize, outEnd: usize): bool {
  v128.store(WHOLE_BLOCK, i32x4(at, out, 0, 0));
  return snappyResume(WHOLE_BLOCK, end, out, outEnd, outEnd) != 0;
}

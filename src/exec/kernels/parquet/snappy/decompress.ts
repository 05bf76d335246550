// Each stretch of a block goes to the quickest decoder that suits it. One that meets too many misfits hands over to the
// next, and the earlier ones are tried again at ever longer intervals.
import { decodeAscending } from './ascending';
import { decodeElement, enterBlock, output } from './block';
import { measurePairs, measureWords, OVERHANG, STRETCH } from './stretch';
import { decodeLongPairs, decodeShortPairs } from './text';
import { decodeWords } from './words';

const ASCENDING = 0;
const WORDS = 1;
const SHORT_TEXT = 2;
const LONG_TEXT = 3;

/** In one stretch, for each decoder but the last. */
const MAX_MISFITS = memory.data<u8>([40, 24, 8]);
/** In stretches. */
const MAX_INTERVAL = 128;

let misfits = 0;

function hasFailed(decoder: i32): bool {
  return decoder < LONG_TEXT && misfits >= i32(load<u8>(decoder, MAX_MISFITS));
}

/** These two return where the input goes on, or 0. */
function decodeAscendingStretch(at: usize): usize {
  for (const end = at + STRETCH; at != 0 && at < end && !hasFailed(ASCENDING); misfits++) {
    at = decodeAscending(at);
    if (at < end) at = decodeElement(at);
  }
  return at;
}

function decodeStretch(start: usize, decoder: i32): usize {
  if (decoder == WORDS) measureWords(start);
  else measurePairs(start);
  let i: usize = 0;
  for (; i < STRETCH && !hasFailed(decoder); misfits++) {
    i = decoder == WORDS ? decodeWords(i) : decoder == SHORT_TEXT ? decodeShortPairs(i) : decodeLongPairs(i);
    if (i >= STRETCH) break;
    const after = decodeElement(start + i);
    if (after == 0) return 0;
    i = after - start;
  }
  return start + i;
}

// The record of a block under way: 32 bits each for where its input and its output go on, then 8 bytes that start as 0.
const INPUT = 0;
const OUTPUT = 4;
const DECODER = 8;
const INTERVAL = 10;
const UNTIL_RETRY = 12;

function chooseDecoder(record: usize): void {
  const decoder: i32 = load<u8>(record, DECODER);
  const untilRetry: i32 = load<u8>(record, UNTIL_RETRY);
  if (hasFailed(decoder)) {
    store<u8>(record, decoder + 1, DECODER);
  } else if (untilRetry > 0) {
    store<u8>(record, untilRetry - 1, UNTIL_RETRY);
  } else {
    const interval = min(2 * i32(load<u8>(record, INTERVAL)) + 1, MAX_INTERVAL);
    store<u8>(record, interval, INTERVAL);
    store<u8>(record, interval, UNTIL_RETRY);
    store<u8>(record, ASCENDING, DECODER);
  }
}

export function snappyBegin(record: usize, at: usize, out: usize): void {
  v128.store(record, i32x4(at, out, 0, 0));
}

/**
 * Goes on with the elements that follow a block's length, until the output reaches `wanted`, and returns where it does
 * end, or 0. All of the elements must fill the output exactly.
 */
export function snappyResume(record: usize, end: usize, outStart: usize, outEnd: usize, wanted: usize): usize {
  enterBlock(end, outStart, load<usize>(record, OUTPUT), outEnd);
  let at = load<usize>(record, INPUT);
  while (at != 0 && at < end && output < wanted) {
    if (at + STRETCH + OVERHANG >= end) {
      while (at != 0 && at < end) at = decodeElement(at);
    } else {
      const decoder: i32 = load<u8>(record, DECODER);
      misfits = 0;
      at = decoder == ASCENDING ? decodeAscendingStretch(at) : decodeStretch(at, decoder);
      chooseDecoder(record);
    }
  }
  store<usize>(record, at, INPUT);
  store<usize>(record, output, OUTPUT);
  return at != 0 && at <= end && (at == end) == (output == outEnd) ? output : 0;
}

const WHOLE_BLOCK = memory.data(16, 16);

export function snappyDecompress(at: usize, end: usize, out: usize, outEnd: usize): bool {
  snappyBegin(WHOLE_BLOCK, at, out);
  return snappyResume(WHOLE_BLOCK, end, out, outEnd, outEnd) != 0;
}

// Exported only so that the optimizer keeps them apart. Within one function, V8 would run short of registers.
export { decodeAscending, decodeLongPairs, decodeShortPairs, decodeWords, measurePairs, measureWords };

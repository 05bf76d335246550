// Each code must be looked up before the next can be found, so the four streams of a block are decoded side by side.
import { bitAddress, bitsRead, firstPosition, peek, wordAt } from './bits';
import { CODE_BITS, fillPairs, LENGTHS, PAIR_COUNTS, PAIR_LENGTHS, PAIRS, SYMBOLS } from './huffman-table';

/** Look-ups between two loads of a word. */
const ROUND: u32 = 5;
/** Tables of pairs pay for this many symbols, if they take fewer bits than this on average. */
const MIN_SYMBOLS_FOR_PAIRS: u32 = 12000;
const MAX_MEAN_BITS_FOR_PAIRS: u32 = 7;

// A record for each stream. V8 has no registers to spare for them.
const STREAMS = memory.data(4 * 32, 8);
const POSITION = 0;
const START = 8;
const OUT = 12;
const OUT_END = 16;

function entryOf(bits: u64): usize {
  return usize(bits >> (64 - CODE_BITS));
}

/** Writes a `u8` for one symbol or a `u16` for a pair, and returns where the output goes on. */
function emit<T>(bits: u64, out: usize): usize {
  store<T>(out, load<T>(entryOf(bits) * sizeof<T>(), sizeof<T>() == 1 ? SYMBOLS : PAIRS));
  return out + (sizeof<T>() == 1 ? 1 : load<u8>(entryOf(bits), PAIR_COUNTS));
}

function consume<T>(bits: u64): u64 {
  return bits << load<u8>(entryOf(bits), sizeof<T>() == 1 ? LENGTHS : PAIR_LENGTHS);
}

/** Written out, as a loop would make V8 keep the bits on the stack. */
function decodeRound<T>(stream: usize): void {
  const position = load<u64>(stream, POSITION);
  // The 1 tells at the end how far the bits have been shifted.
  const first = (wordAt(position) | 1) << bitsRead(position);
  const second = inline.always(consume<T>(first));
  let out = inline.always(emit<T>(first, load<usize>(stream, OUT)));
  const third = inline.always(consume<T>(second));
  out = inline.always(emit<T>(second, out));
  const fourth = inline.always(consume<T>(third));
  out = inline.always(emit<T>(third, out));
  const fifth = inline.always(consume<T>(fourth));
  out = inline.always(emit<T>(fourth, out));
  store<u64>(stream, (position | 7) + 1 - ctz(inline.always(consume<T>(fifth))), POSITION);
  store<usize>(stream, inline.always(emit<T>(fifth, out)), OUT);
}

function decodeRounds<T>(): void {
  for (let rounds: u32; (rounds = leastRoom() / (ROUND * sizeof<T>())) > 0;) {
    do {
      inline.always(decodeRound<T>(STREAMS));
      inline.always(decodeRound<T>(STREAMS + 32));
      inline.always(decodeRound<T>(STREAMS + 64));
      inline.always(decodeRound<T>(STREAMS + 96));
    } while (--rounds > 0);
  }
  // With pairs, streams go at different speeds.
  for (let stream = STREAMS; stream < STREAMS + 4 * 32; stream += 32) {
    while (roomOf(stream) >= ROUND * sizeof<T>()) inline.always(decodeRound<T>(stream));
  }
}

/** The symbols that it has left. */
function roomOf(stream: usize): u32 {
  return load<u32>(stream, OUT_END) - load<u32>(stream, OUT);
}

function leastRoom(): u32 {
  let room = u32.MAX_VALUE;
  for (let stream = STREAMS; stream < STREAMS + 4 * 32; stream += 32) {
    room = min(room, roomOf(stream));
  }
  return room;
}

function open(stream: usize, start: usize, end: usize, out: usize, outEnd: usize): bool {
  store<u64>(stream, firstPosition(start, end), POSITION);
  store<usize>(stream, start, START);
  store<usize>(stream, out, OUT);
  store<usize>(stream, outEnd, OUT_END);
  return load<u64>(stream, POSITION) != 0;
}

function finish(stream: usize): bool {
  let position = load<u64>(stream, POSITION);
  for (let out = load<usize>(stream, OUT); out < load<usize>(stream, OUT_END); out++) {
    const entry = inline.always(peek(position, CODE_BITS));
    store<u8>(out, load<u8>(entry, SYMBOLS));
    position -= load<u8>(entry, LENGTHS);
  }
  return position == bitAddress(load<usize>(stream, START));
}

export function decodeOneStream(at: usize, end: usize, out: usize, count: u32): bool {
  return open(STREAMS, at, end, out, out + count) && finish(STREAMS);
}

/** The sizes of the first three come first, and each of them has a quarter of the symbols. */
export function decodeFourStreams(at: usize, end: usize, out: usize, count: u32): bool {
  const quarter = (count + 3) >> 2;
  if (count < 6) return false;
  for (let i: u32 = 0, start = at + 6; i < 4; i++) {
    const stop = i < 3 ? start + load<u16>(at + 2 * i) : end;
    const outEnd = out + min((i + 1) * quarter, count);
    if (stop > end || !open(STREAMS + 32 * i, start, stop, out + i * quarter, outEnd)) return false;
    start = stop;
  }
  if (count >= MIN_SYMBOLS_FOR_PAIRS && (end - at) * 8 < MAX_MEAN_BITS_FOR_PAIRS * count) {
    fillPairs();
    decodeRounds<u16>();
  } else {
    decodeRounds<u8>();
  }
  return finish(STREAMS) && finish(STREAMS + 32) && finish(STREAMS + 64) && finish(STREAMS + 96);
}

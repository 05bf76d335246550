// From the description of a Huffman code to tables that go by a stream's next `CODE_BITS` bits.
import { bitAddress, firstPosition, highestBit, peek } from './bits';
import { accuracy, dealStates, readProbabilities, STATE_SYMBOLS, takeTurn } from './fse';

export const CODE_BITS: u32 = 11;
const ENTRIES: u32 = 1 << CODE_BITS;

/** A byte each: the first symbol, and the length of its code. */
export const SYMBOLS = memory.data(2048);
export const LENGTHS = memory.data(2048);
/** The first two symbols; then a byte each: how many of them lie whole within the bits, and their length. */
export const PAIRS = memory.data(2 * 2048, 2);
export const PAIR_COUNTS = memory.data(2048);
export const PAIR_LENGTHS = memory.data(2048);

const MAX_WEIGHTS: u32 = 255;
const WEIGHT_ACCURACY: u32 = 6;
/** A byte for each symbol. */
const WEIGHTS = memory.data(256 + 2);
/** The turn of each state of the weights' decoder. */
const WEIGHT_TURNS = memory.data(64);
/** 32 bits for each weight: the entries that its symbols take, and then the next of them. */
const SHARES = memory.data(4 * 16, 16);

let hasPairs = false;

/** Two states take turns, until one runs off the stream. Returns the number of weights, or 0. */
function decodeWeights(at: usize, end: usize): u32 {
  const start = readProbabilities(at, end, CODE_BITS + 1, WEIGHT_ACCURACY);
  let position = start == 0 ? 0 : firstPosition(start, end);
  if (position < bitAddress(start) + 2 * accuracy) return 0;
  const states: u32 = 1 << accuracy;
  dealStates(CODE_BITS + 1, states);
  for (let i: u32 = 0; i < states; i++) store<u8>(i, takeTurn(load<u8>(i, STATE_SYMBOLS)), WEIGHT_TURNS);

  let state = peek(position, accuracy);
  let other = peek(position - accuracy, accuracy);
  position -= 2 * accuracy;
  for (let count: u32 = 0; count + 2 <= MAX_WEIGHTS; count++) {
    store<u8>(count, load<u8>(state, STATE_SYMBOLS), WEIGHTS);
    const turn: u32 = load<u8>(state, WEIGHT_TURNS);
    const bits = accuracy - highestBit(turn);
    state = other;
    other = (turn << bits) - states + inline.always(peek(position, bits));
    position -= bits;
    if (position < bitAddress(start)) {
      store<u8>(count + 1, load<u8>(state, STATE_SYMBOLS), WEIGHTS);
      return count + 2;
    }
  }
  return 0;
}

/** The last symbol has the weight that brings the sum to a power of two. */
function fillTables(count: u32): bool {
  for (let i: usize = 0; i < 4 * 16; i += 16) v128.store(i, i32x4.splat(0), SHARES);
  let sum: u32 = 0;
  for (let symbol: u32 = 0; symbol < count; symbol++) {
    const weight: u32 = load<u8>(symbol, WEIGHTS);
    sum += weight == 0 ? 0 : u32(1) << (weight - 1);
  }
  if (sum == 0 || sum >= ENTRIES) return false;
  const longest = highestBit(sum) + 1;
  const rest: u32 = (1 << longest) - sum;
  if (popcnt(rest) != 1) return false;
  store<u8>(count, highestBit(rest) + 1, WEIGHTS);

  const unit: u32 = ENTRIES >> longest;
  for (let symbol: u32 = 0; symbol <= count; symbol++) {
    const weight: u32 = load<u8>(symbol, WEIGHTS);
    store<u32>(weight << 2, load<u32>(weight << 2, SHARES) + ((unit << weight) >> 1), SHARES);
  }
  if (load<u32>(4, SHARES) == 0) return false;
  for (let weight: u32 = 1, first: u32 = 0; weight <= longest; weight++) {
    const share = load<u32>(weight << 2, SHARES);
    store<u32>(weight << 2, first, SHARES);
    memory.fill(LENGTHS + first, u8(longest + 1 - weight), share);
    first += share;
  }
  for (let symbol: u32 = 0; symbol <= count; symbol++) {
    const weight: u32 = load<u8>(symbol, WEIGHTS);
    if (weight == 0) continue;
    let entry = load<u32>(weight << 2, SHARES);
    const end = entry + ((unit << weight) >> 1);
    store<u32>(weight << 2, end, SHARES);
    for (; entry + 8 <= end; entry += 8) store<u64>(entry, u64(symbol) * 0x0101010101010101, SYMBOLS);
    for (; entry < end; entry++) store<u8>(entry, symbol, SYMBOLS);
  }
  hasPairs = false;
  return true;
}

/** Returns where the description ends, or 0. */
export function readHuffmanTable(at: usize, end: usize): usize {
  const header: u32 = load<u8>(at++);
  const isPlain = header >= 128;
  let count = header - 127;
  const after = at + (isPlain ? (count + 1) >> 1 : header);
  if (after > end) return 0;
  if (isPlain) {
    for (let i: u32 = 0; i < count; i++) store<u8>(i, (load<u8>(at + (i >> 1)) >> (i & 1 ? 0 : 4)) & 15, WEIGHTS);
  } else {
    count = decodeWeights(at, after);
  }
  return fillTables(count) ? after : 0;
}

export function fillPairs(): void {
  if (hasPairs) return;
  hasPairs = true;
  for (let entry: u32 = 0; entry < ENTRIES; entry++) {
    const length: u32 = load<u8>(entry, LENGTHS);
    const next = (entry << length) & (ENTRIES - 1);
    const both = length + load<u8>(next, LENGTHS);
    store<u16>(entry << 1, u32(load<u8>(entry, SYMBOLS)) | (u32(load<u8>(next, SYMBOLS)) << 8), PAIRS);
    store<u8>(entry, 1 + u32(both <= CODE_BITS), PAIR_COUNTS);
    store<u8>(entry, select<u32>(both, length, both <= CODE_BITS), PAIR_LENGTHS);
  }
}

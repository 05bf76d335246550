// The three decoders of a block's sequences: for lengths of literals, for offsets, and for lengths of matches.
import { highestBit } from './bits';
import { accuracy, dealStates, PROBABILITIES, readProbabilities, STATE_SYMBOLS, takeTurn } from './fse';

export const LITERAL_LENGTHS: u32 = 0;
export const OFFSETS: u32 = 1;
export const MATCH_LENGTHS: u32 = 2;

/** A state is the place of a record of 16 bytes. Its value is a base plus some bits, and so is the next state. */
export const STATE_SHIFT: u32 = 4;
export const VALUE_BASE = 0;
export const VALUE_MASK = 4;
/** These two have 16 bits, and count bytes from `STATES`. */
export const NEXT_BASE = 8;
export const NEXT_MASK = 10;
export const VALUE_BITS = 12;
export const NEXT_BITS = 13;
export const ALL_BITS = 14;

export const STATES = memory.data(3 * 512 * 16, 64);

// By decoder.
const SYMBOL_COUNTS = memory.data<u8>([36, 32, 53]);
const MAX_ACCURACIES = memory.data<u8>([9, 8, 9]);
const PREDEFINED_ACCURACIES = memory.data<u8>([6, 5, 6]);
/** Of the tables as they stand, or `NO_TABLE`. */
const ACCURACIES = memory.data(4, 4);
const NO_TABLE: u32 = 0xff;

const PREDEFINED_LITERAL_LENGTHS = memory.data<i16>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1, -1,
]);
const PREDEFINED_OFFSETS = memory.data<i16>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, 0, 0, 0,
]);
const PREDEFINED_MATCH_LENGTHS = memory.data<i16>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
]);
/** The bits that follow each symbol, from the first that has any. */
const LITERAL_LENGTH_BITS = memory.data<u8>([1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]);
const MATCH_LENGTH_BITS = memory.data<u8>([1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]);

/** The base and the mask of each symbol's values, for 64 symbols of each decoder. */
const VALUES = memory.data(3 * 64 * 8, 8);

function valueBits(decoder: u32, symbol: u32): u32 {
  if (decoder == OFFSETS) return symbol;
  if (decoder == LITERAL_LENGTHS) return symbol < 16 ? 0 : load<u8>(symbol - 16, LITERAL_LENGTH_BITS);
  return symbol < 32 ? 0 : load<u8>(symbol - 32, MATCH_LENGTH_BITS);
}

for (let decoder: u32 = 0; decoder < 3; decoder++) {
  let base: u32 = decoder == MATCH_LENGTHS ? 3 : decoder == OFFSETS ? 1 : 0;
  for (let symbol: u32 = 0; symbol < load<u8>(decoder, SYMBOL_COUNTS); symbol++) {
    const values: u32 = 1 << valueBits(decoder, symbol);
    store<u64>((decoder * 64 + symbol) << 3, (u64(values - 1) << 32) | base, VALUES);
    base += values;
  }
}

export function firstState(decoder: u32): u32 {
  return (decoder * 512) << STATE_SHIFT;
}

export function accuracyOf(decoder: u32): u32 {
  return load<u8>(decoder, ACCURACIES);
}

export function forgetSequenceTables(): void {
  store<u32>(ACCURACIES, u32.MAX_VALUE);
}

function fillStates(decoder: u32, tableAccuracy: u32): void {
  const states: u32 = 1 << tableAccuracy;
  dealStates(load<u8>(decoder, SYMBOL_COUNTS), states);
  const first = firstState(decoder);
  for (let i: u32 = 0; i < states; i++) {
    const symbol: u32 = load<u8>(i, STATE_SYMBOLS);
    const turn = inline.always(takeTurn(symbol));
    const nextBits = tableAccuracy - highestBit(turn);
    const values = load<u64>((decoder * 64 + symbol) << 3, VALUES);
    const bits = u32(popcnt(values >> 32));
    const state = first + (i << STATE_SHIFT);
    store<u64>(state, values, STATES + VALUE_BASE);
    store<u16>(state, first + (((turn << nextBits) - states) << STATE_SHIFT), STATES + NEXT_BASE);
    store<u16>(state, ((u32(1) << nextBits) - 1) << STATE_SHIFT, STATES + NEXT_MASK);
    store<u32>(state, bits | (nextBits << 8) | ((bits + nextBits) << 16), STATES + VALUE_BITS);
  }
  store<u8>(decoder, tableAccuracy, ACCURACIES);
}

const PREDEFINED = 0;
const ONE_SYMBOL = 1;
const DESCRIBED = 2;

/** Returns where the table's description ends, or 0. */
export function readSequenceTable(decoder: u32, mode: u32, at: usize, end: usize): usize {
  const symbols: u32 = load<u8>(decoder, SYMBOL_COUNTS);
  if (mode == PREDEFINED) {
    const ofLengths = decoder == LITERAL_LENGTHS ? PREDEFINED_LITERAL_LENGTHS : PREDEFINED_MATCH_LENGTHS;
    memory.copy(PROBABILITIES, decoder == OFFSETS ? PREDEFINED_OFFSETS : ofLengths, 2 * symbols);
    fillStates(decoder, load<u8>(decoder, PREDEFINED_ACCURACIES));
  } else if (mode == ONE_SYMBOL) {
    const only: u32 = load<u8>(at++);
    if (at > end || only >= symbols) return 0;
    for (let symbol: u32 = 0; symbol < symbols; symbol++) store<i16>(symbol << 1, i16(symbol == only), PROBABILITIES);
    fillStates(decoder, 0);
  } else if (mode == DESCRIBED) {
    at = readProbabilities(at, end, symbols, load<u8>(decoder, MAX_ACCURACIES));
    if (at != 0) fillStates(decoder, accuracy);
  }
  return accuracyOf(decoder) == NO_TABLE ? 0 : at;
}

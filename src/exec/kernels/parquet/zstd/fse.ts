// Finite State Entropy: from the probabilities of symbols to the states of a decoder.
import { highestBit } from './bits';

/** 16 bits for each symbol. -1 stands for less than 1. */
export const PROBABILITIES = memory.data(2 * 64, 16);
/** The symbol of each state. */
export const STATE_SYMBOLS = memory.data(512 + 16);
/** 16 bits for each symbol, counting up from its probability as its states are met. */
const TURNS = memory.data(2 * 64, 2);
const SORTED_SYMBOLS = memory.data(512 + 16);

/** Of the last description read: there are 2 to this power of states. */
export let accuracy: u32 = 0;

/** Fills `PROBABILITIES`, and returns where their description ends, or 0. */
export function readProbabilities(at: usize, end: usize, symbols: u32, maxAccuracy: u32): usize {
  accuracy = (load<u8>(at) & 15) + 5;
  if (accuracy > maxAccuracy) return 0;
  for (let i: usize = 0; i < 2 * 64; i += 16) v128.store(i, i16x8.splat(0), PROBABILITIES);
  let bit: u32 = 4;
  for (let left: u32 = 1 << accuracy, symbol: u32 = 0; left > 0; symbol++) {
    if (symbol >= symbols || at + (bit >> 3) >= end) return 0;
    // Values go up to `left + 1`, and the small ones take a bit less than the rest.
    const width = highestBit(left + 1);
    const smallValues: u32 = (2 << width) - (left + 2);
    const word = load<u32>(at + (bit >> 3)) >> (bit & 7);
    let value = word & ((1 << width) - 1);
    bit += width;
    if (value >= smallValues) {
      if ((word >> width) & 1) value += (1 << width) - smallValues;
      bit++;
    }
    store<i16>(symbol << 1, value - 1, PROBABILITIES);
    left -= value == 0 ? 1 : value - 1;
    for (let zeros: u32 = value == 1 ? 3 : 0; zeros == 3 && symbol < symbols; bit += 2) {
      zeros = (load<u32>(at + (bit >> 3)) >> (bit & 7)) & 3;
      symbol += zeros;
    }
  }
  at += (bit + 7) >> 3;
  return at <= end ? at : 0;
}

/** Fills `STATE_SYMBOLS` from `PROBABILITIES`. */
export function dealStates(symbols: u32, states: u32): void {
  let shared = states;
  let sorted: u32 = 0;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const probability: i32 = load<i16>(symbol << 1, PROBABILITIES);
    store<u16>(symbol << 1, abs(probability), TURNS);
    if (probability < 0) store<u8>(--shared, symbol, STATE_SYMBOLS);
    for (let i = 0; i < probability; i += 16) v128.store(sorted + i, i8x16.splat(i8(symbol)), SORTED_SYMBOLS);
    sorted += max(probability, 0);
  }
  const step = (states >> 1) + (states >> 3) + 3;
  for (let i: u32 = 0, state: u32 = 0; i < shared; i++) {
    store<u8>(state, load<u8>(i, SORTED_SYMBOLS), STATE_SYMBOLS);
    do state = (state + step) & (states - 1);
    while (state >= shared);
  }
}

/**
 * To be asked for each state in order. The state reads as many bits as shift its turn up to the number of states or
 * above, and the excess over that number, with those bits, is the next state.
 */
export function takeTurn(symbol: u32): u32 {
  const turn: u32 = load<u16>(symbol << 1, TURNS);
  store<u16>(symbol << 1, turn + 1, TURNS);
  return turn;
}

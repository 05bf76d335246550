// The second section of a compressed block. A sequence is some literals and then a match. They are decoded in batches
// and carried out afterwards, since either loop alone takes all of V8's registers.
import { BATCH, BATCH_LITERALS, BATCH_MATCHES, BATCH_OFFSETS, executeBatch } from './execute';
import { bitAddress, bitsRead, firstPosition, peek, wordAt } from './bits';
import {
  accuracyOf,
  ALL_BITS,
  firstState,
  LITERAL_LENGTHS,
  MATCH_LENGTHS,
  NEXT_BASE,
  NEXT_BITS,
  NEXT_MASK,
  OFFSETS,
  readSequenceTable,
  STATE_SHIFT,
  STATES,
  VALUE_BASE,
  VALUE_BITS,
  VALUE_MASK,
} from './sequence-tables';

/** What one load is sure to give. */
const WORD_BITS: u32 = 56;

let streamPosition: u64 = 0;
let literalState: u32 = 0;
let offsetState: u32 = 0;
let matchState: u32 = 0;

// A word is rotated, so that the bits just read come out at its low end.

function valueOf(state: u32, word: u64): u32 {
  return (u32(word) & load<u32>(state, STATES + VALUE_MASK)) + load<u32>(state, STATES + VALUE_BASE);
}

function nextOf(state: u32, word: u64): u32 {
  return (u32(word) & load<u16>(state, STATES + NEXT_MASK)) + load<u16>(state, STATES + NEXT_BASE);
}

function valueBits(state: u32): u64 {
  return load<u8>(state, STATES + VALUE_BITS);
}

function nextBits(state: u32): u64 {
  return load<u8>(state, STATES + NEXT_BITS);
}

function allBits(state: u32): u64 {
  return load<u8>(state, STATES + ALL_BITS);
}

function decodeBatch(count: u32): void {
  let position = streamPosition;
  let literal = literalState;
  let offset = offsetState;
  let match = matchState;
  for (let i: usize = 0; i < count << 2; i += 4) {
    const bits = allBits(offset) + allBits(match) + allBits(literal);
    let word = rotl(wordAt(position), bitsRead(position) + valueBits(offset));
    store<u32>(i, inline.always(valueOf(offset, word)), BATCH_OFFSETS);
    word = rotl(word, valueBits(match));
    store<u32>(i, inline.always(valueOf(match, word)), BATCH_MATCHES);
    if (bits > WORD_BITS) {
      const halfway = position - valueBits(offset) - valueBits(match);
      word = wordAt(halfway) << bitsRead(halfway);
    }
    position -= bits;
    word = rotl(word, valueBits(literal));
    store<u32>(i, inline.always(valueOf(literal, word)), BATCH_LITERALS);
    word = rotl(word, nextBits(literal) + STATE_SHIFT);
    literal = inline.always(nextOf(literal, word));
    word = rotl(word, nextBits(match));
    match = inline.always(nextOf(match, word));
    offset = inline.always(nextOf(offset, rotl(word, nextBits(offset))));
  }
  streamPosition = position;
  literalState = literal;
  offsetState = offset;
  matchState = match;
}

function readState(decoder: u32): u32 {
  const index = peek(streamPosition, accuracyOf(decoder));
  streamPosition -= accuracyOf(decoder);
  return firstState(decoder) + (index << STATE_SHIFT);
}

/** Carries out the sequences of a section that takes all the bytes up to `end`. */
export function runSequences(at: usize, end: usize): bool {
  let count: u32 = load<u8>(at++);
  if (count == 255) {
    count = u32(load<u16>(at)) + 0x7f00;
    at += 2;
  } else if (count >= 128) {
    count = ((count - 128) << 8) + load<u8>(at++);
  }
  if (count == 0 || at >= end) return count == 0 && at == end;
  const modes: u32 = load<u8>(at++);
  for (let decoder: u32 = 0; decoder < 3 && at != 0; decoder++) {
    at = readSequenceTable(decoder, (modes >> (6 - 2 * decoder)) & 3, at, end);
  }
  streamPosition = at == 0 || modes & 3 ? 0 : firstPosition(at, end);
  if (streamPosition == 0) return false;
  literalState = readState(LITERAL_LENGTHS);
  offsetState = readState(OFFSETS);
  matchState = readState(MATCH_LENGTHS);

  for (let left = count - 1; left > 0;) {
    const taken = min(left, BATCH);
    decodeBatch(taken);
    if (streamPosition < bitAddress(at) || !executeBatch(taken)) return false;
    left -= taken;
  }
  // No states follow the last sequence.
  const lastBits = valueBits(literalState) + valueBits(offsetState) + valueBits(matchState);
  if (streamPosition - lastBits != bitAddress(at)) return false;
  decodeBatch(1);
  return executeBatch(1);
}

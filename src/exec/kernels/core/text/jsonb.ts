// Writes JSON in the form of catalog/types/json/jsonb.ts. It gives up on a string or a number that would be spelt anew,
// on a repeated key, and on large or deep objects. Each `write` reads well-formed text, and returns its end or 0.
import { JSONB_WORK_BYTES } from '../../core-layout';
import {
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COMMA,
  isDigit,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  skipColon,
  skipSpace,
  skipString,
  skipValue,
} from '../../json/syntax';
import { between, copyLoosely, endOf, lengthOf, startOf } from '../access';
import { heapAllocate } from '../heap';
import { hasEscapes, isJson } from './json-parts';
import { compareText } from './text';

/** Each level reads those below it once more. */
const MAX_DEPTH = 16;
const MAX_NUMBER_BYTES = 1000;
const COMMA_AND_SPACE: u16 = 0x202c;
const COLON_AND_SPACE: u16 = 0x203a;

let out: usize = 0;
let workEnd: usize = 0;

function append(start: usize, end: usize): usize {
  inline.always(copyLoosely(out, start, i32(end - start)));
  out += end - start;
  return end;
}

function appendPair(pair: u16): void {
  store<u16>(out, pair);
  out += 2;
}

function writeString(start: usize): usize {
  const end = skipString(start);
  if (hasEscapes(start))
    for (let at = start; at < end; at++)
      if (load<u8>(at) == 0x5c && (load<u8>(++at) == 0x75 || load<u8>(at) == 0x2f)) return 0;
  return append(start, end);
}

function writeWord(start: usize): usize {
  const end = skipValue(start, 0);
  let isNegativeZero = load<u8>(start) == 0x2d;
  if (!isNegativeZero && !isDigit(load<u8>(start))) return append(start, end);
  for (let at = start; at < end; at++) {
    const byte: u32 = load<u8>(at);
    if (byte > 0x39) return 0;
    if (byte > 0x30) isNegativeZero = false;
  }
  return isNegativeZero || i32(end - start) > MAX_NUMBER_BYTES ? 0 : append(start, end);
}

function writeArray(at: usize, work: usize, depth: i32): usize {
  store<u8>(out++, OPEN_ARRAY);
  for (at = skipSpace(at + 1); load<u8>(at) != CLOSE_ARRAY; at = skipSpace(at)) {
    if (load<u8>(at) == COMMA) {
      appendPair(COMMA_AND_SPACE);
      at = skipSpace(at + 1);
    }
    if (!(at = writeValue(at, work, depth))) return 0;
  }
  store<u8>(out++, CLOSE_ARRAY);
  return at + 1;
}

function compareKeys(a: i64, b: i64): i32 {
  return lengthOf(a) != lengthOf(b) ? lengthOf(a) - lengthOf(b) : compareText(a, b);
}

/** Lists the keys in order at `work`, each with its quotes. */
function writeObject(at: usize, work: usize, depth: i32): usize {
  let free = work;
  for (at = skipSpace(at + 1); load<u8>(at) != CLOSE_OBJECT; free += 8) {
    if (load<u8>(at) == COMMA) at = skipSpace(at + 1);
    if (free == workEnd || hasEscapes(at)) return 0;
    const key = between(at, skipString(at));
    let place = free;
    for (; place > work; place -= 8) {
      const order = inline.always(compareKeys(load<i64>(place - 8), key));
      if (order == 0) return 0;
      if (order < 0) break;
      store<i64>(place, load<i64>(place - 8));
    }
    store<i64>(place, key);
    at = skipSpace(skipValue(skipColon(endOf(key)), 0));
  }
  store<u8>(out++, OPEN_OBJECT);
  for (let place = work; place < free; place += 8) {
    if (place > work) appendPair(COMMA_AND_SPACE);
    const keyEnd = append(startOf(load<i64>(place)), endOf(load<i64>(place)));
    appendPair(COLON_AND_SPACE);
    if (!writeValue(skipColon(keyEnd), free, depth)) return 0;
  }
  store<u8>(out++, CLOSE_OBJECT);
  return at + 1;
}

function writeValue(at: usize, work: usize, depth: i32): usize {
  const first: u32 = load<u8>(at);
  if (first == QUOTE) return writeString(at);
  if (first != OPEN_OBJECT && first != OPEN_ARRAY) return depth == 0 ? 0 : writeWord(at);
  if (depth == MAX_DEPTH) return 0;
  return first == OPEN_OBJECT ? writeObject(at, work, depth + 1) : writeArray(at, work, depth + 1);
}

/** Gives -1 if it gives up. A bare number has nothing to end it, so that is among the cases. */
export function toJsonb(heap: usize, text: i64, work: usize): i64 {
  if (!isJson(text)) return -1;
  const start = (out = heapAllocate(heap, 2 * lengthOf(text)));
  workEnd = work + JSONB_WORK_BYTES;
  const isWritten = writeValue(skipSpace(startOf(text)), work, 0) != 0;
  store<usize>(heap, isWritten ? out : start);
  return isWritten ? between(start, out) : -1;
}

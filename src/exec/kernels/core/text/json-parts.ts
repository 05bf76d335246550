// Finds the parts of a JSON text as catalog/types/json/scanner.ts does. Text with escapes to undo is `UNSETTLED`.
import { ABSENT, LAST_KEY, ONLY_KEY, UNSETTLED } from '../../core-layout';
import {
  beginScan,
  CLOSE_OBJECT,
  COMMA,
  endOfPlainText,
  LETTER_N,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  Scan,
  skipColon,
  skipSpace,
  skipValue,
} from '../../json/syntax';
import { between, endOf, lengthOf, startOf } from '../access';
import { equalBytes } from './text';

const STRICT_SCAN = memory.data(offsetof<Scan>(), 8);

/** A scan stops at a zero byte, so one stands behind the text until `endText` puts back the byte that this returns. */
function beginText(text: i64): u8 {
  beginScan(changetype<Scan>(STRICT_SCAN));
  const behind = load<u8>(endOf(text));
  store<u8>(endOf(text), 0);
  return behind;
}

function endText(text: i64, behind: u8): void {
  store<u8>(endOf(text), behind);
}

/** For a string that is well formed. */
export function hasEscapes(quote: usize): bool {
  return load<u8>(endOfPlainText(quote + 1)) != QUOTE;
}

export function isJson(text: i64): bool {
  const behind = beginText(text);
  const end = skipValue(skipSpace(startOf(text)), 0);
  const isWhole = end != 0 && skipSpace(end) == endOf(text);
  endText(text, behind);
  return isWhole;
}

/** The body takes more characters for space before a text than JSON does. */
function withoutChildren(first: u32): i64 {
  return first - 0x20 < 0x60 ? ABSENT : UNSETTLED;
}

function findField(at: usize, key: i64, repeats: i32): i64 {
  if (load<u8>(at) != OPEN_OBJECT) return withoutChildren(load<u8>(at));
  let found: i64 = ABSENT;
  do {
    const quote = skipSpace(at + 1);
    if (load<u8>(quote) != QUOTE) return ABSENT;
    at = inline.always(endOfPlainText(quote + 1));
    if (load<u8>(at) != QUOTE) return UNSETTLED;
    const matches = i32(at - quote - 1) == lengthOf(key) && equalBytes(quote + 1, startOf(key), lengthOf(key));
    const value = skipColon(at + 1);
    if (!value || !(at = skipValue(value, 1))) return ABSENT;
    if (matches && (repeats == LAST_KEY || found == ABSENT)) found = between(value, at);
    if (matches && repeats == ONLY_KEY) return found;
    at = skipSpace(at);
  } while (load<u8>(at) == COMMA);
  return load<u8>(at) == CLOSE_OBJECT ? found : ABSENT;
}

function findItem(at: usize, index: i32): i64 {
  if (load<u8>(at) != OPEN_ARRAY) return withoutChildren(load<u8>(at));
  do {
    const value = skipSpace(at + 1);
    if (!(at = skipValue(value, 1))) return ABSENT;
    if (index-- == 0) return between(value, at);
    at = skipSpace(at);
  } while (load<u8>(at) == COMMA);
  return ABSENT;
}

export function jsonField(text: i64, key: i64, repeats: i32): i64 {
  // The key may lie just behind the text, where the scan would hide its first byte.
  if (lengthOf(key) > 0 && endOf(text) - startOf(key) < usize(lengthOf(key))) return UNSETTLED;
  const behind = beginText(text);
  const found = findField(skipSpace(startOf(text)), key, repeats);
  endText(text, behind);
  return found;
}

export function jsonItem(text: i64, index: i32): i64 {
  if (index < 0) return UNSETTLED;
  const behind = beginText(text);
  const found = findItem(skipSpace(startOf(text)), index);
  endText(text, behind);
  return found;
}

/** A string loses its quotes, and null is `ABSENT`. */
export function jsonAsText(part: i64): i64 {
  const first: u32 = load<u8>(startOf(part));
  if (first != QUOTE) return first == LETTER_N ? ABSENT : part;
  return hasEscapes(startOf(part)) ? UNSETTLED : between(startOf(part) + 1, endOf(part) - 1);
}

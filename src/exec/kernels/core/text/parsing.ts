// Casts from text, by the parsers of CSV files. Each gives the address of the value, or 0 for an uncommon spelling.
import { parseDates, parseTimestamps } from '../../csv/moments';
import { parseDecimals, parseFloats, parseIntegers } from '../../csv/numbers';
import { lengthOf, startOf } from '../access';

const SLICE = memory.data(8, 8);
const VALUE = memory.data(16, 8);
const UNREAD = memory.data(4, 4);

const POINT = 0x2e;
const NO_GROUP_MARK = 0x100;
const YEAR_FIRST = 1;

function asColumn(text: i64): usize {
  store<i64>(SLICE, text);
  return SLICE;
}

function valueUnless(unread: u32, text: i64): usize {
  return unread || lengthOf(text) == 0 ? 0 : VALUE;
}

function startsAsIsoDate(text: i64): bool {
  return load<u8>(startOf(text), 4) == 0x2d;
}

export function textToInteger(text: i64, most: i64): usize {
  return valueUnless(parseIntegers(asColumn(text), 1, NO_GROUP_MARK, false, most, 8, VALUE, UNREAD), text);
}

export function textToDecimal(text: i64, precision: i32, scale: i32): usize {
  return valueUnless(
    parseDecimals(asColumn(text), 1, POINT, NO_GROUP_MARK, false, precision, scale, VALUE, UNREAD),
    text,
  );
}

export function textToFloat(text: i64, isSingle: bool): usize {
  return valueUnless(parseFloats(asColumn(text), 1, POINT, NO_GROUP_MARK, false, isSingle, VALUE, UNREAD), text);
}

export function textToDate(text: i64): usize {
  return startsAsIsoDate(text) ? valueUnless(parseDates(asColumn(text), 1, YEAR_FIRST, VALUE, UNREAD), text) : 0;
}

/** Takes either only text with an offset from UTC, or only text without. */
export function textToTimestamp(text: i64, hasOffset: bool): usize {
  if (!startsAsIsoDate(text)) return 0;
  return valueUnless(parseTimestamps(asColumn(text), 1, YEAR_FIRST, !hasOffset, hasOffset, VALUE, UNREAD), text);
}

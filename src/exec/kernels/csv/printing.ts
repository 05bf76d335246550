import { civilDate } from '../core/numbers/calendar';
import { sameBytes, storeSlice } from './dialect';

/** For each printed number or date. */
const CELL_BYTES: usize = 24;
const FIRST_DAY = -719162;
const LAST_DAY = 2932896;

// What a byte calls for, as bits.
const QUOTE_ANYWHERE: u32 = 1;
const QUOTE_AT_EDGE: u32 = 2;

/** Filled in by formats/text/line-writer.ts. */
@unmanaged
class Style {
  /** 0 where values are never quoted, and escapes stand bare. */
  quote: u32;
  escape: u32;
  /** 256 bytes each: what a byte calls for, and what stands for it behind an escape, or 0. */
  needs: usize;
  escapes: usize;
  delimiter: usize;
  delimiterLength: u32;
  nullText: usize;
  nullLength: u32;
  lineBreak: usize;
  lineBreakLength: u32;
}

/** Integers of 4 or 8 bytes, with `scale` of their digits behind a mark. */
export function printNumbers(
  values: usize,
  width: u32,
  count: u32,
  scale: i32,
  mark: u32,
  room: usize,
  slices: usize,
): void {
  for (let i: u32 = 0; i < count; i++) {
    const value = width == 4 ? i64(load<i32>(values + (i << 2))) : load<i64>(values + (i << 3));
    const end = room + (i + 1) * CELL_BYTES;
    let at = end;
    let rest = u64(value < 0 ? -value : value);
    for (let digits = 1; rest || digits <= scale + 1; digits++) {
      store<u8>(--at, u8(0x30 + (rest % 10)));
      rest /= 10;
      if (digits == scale) store<u8>(--at, mark);
    }
    if (value < 0) store<u8>(--at, 0x2d);
    storeSlice(slices + (i << 3), at, u32(end - at));
  }
}

function storePair(at: usize, value: u32): void {
  store<u16>(at, 0x3030 + value / 10 + ((value % 10) << 8));
}

/** False if a date is not of the years 1 to 9999. */
export function printDates(values: usize, count: u32, room: usize, slices: usize): bool {
  for (let i: u32 = 0; i < count; i++) {
    const days = load<i32>(values + (i << 2));
    if (days < FIRST_DAY || days > LAST_DAY) return false;
    const date = u32(civilDate(days));
    const at = room + i * CELL_BYTES;
    storePair(at, (date >> 9) / 100);
    storePair(at + 2, (date >> 9) % 100);
    store<u32>(at, 0x2d00002d, 4);
    storePair(at + 5, (date >> 5) & 15);
    storePair(at + 8, date & 31);
    storeSlice(slices + (i << 3), at, 10);
  }
  return true;
}

function append(out: usize, at: usize, length: u32): usize {
  for (let i: u32 = 0; i < length; i++) store<u8>(out + i, load<u8>(at + i));
  return out + length;
}

/** An empty text could be taken for NULL, and PostgreSQL takes `\.` for the end of the data. */
function isMistakable(at: usize, length: u32, style: Style): bool {
  if (length == 0 || (length == 2 && load<u16>(at) == 0x2e5c)) return true;
  const edges = load<u8>(style.needs + load<u8>(at)) | load<u8>(style.needs + load<u8>(at + length - 1));
  return (edges & QUOTE_AT_EDGE) != 0 || (length == style.nullLength && sameBytes(at, style.nullText, length));
}

function appendValue(out: usize, at: usize, length: u32, isForced: bool, style: Style): usize {
  const quote = style.quote;
  const needs = style.needs;
  let needed: u32 = 0;
  for (let i: u32 = 0; i < length; i++) {
    const byte = load<u8>(at + i);
    needed |= load<u8>(needs + byte);
    store<u8>(out + i, byte);
  }
  if (!(needed & QUOTE_ANYWHERE) && !(quote && (isForced || isMistakable(at, length, style)))) return out + length;
  if (quote) store<u8>(out++, quote);
  for (let i: u32 = 0; i < length; i++) {
    const byte = load<u8>(at + i);
    const escaped = load<u8>(style.escapes + byte);
    if (escaped) store<u8>(out++, style.escape);
    store<u8>(out++, escaped ? escaped : byte);
  }
  if (quote) store<u8>(out++, quote);
  return out;
}

/**
 * Writes lines for the rows from `from`, as many as surely fit before `end`, and returns the next row. A column is
 * three numbers: its slices, its validity or 0, and whether it is always quoted. `written` gets the end of the lines.
 */
export function joinRows(
  columns: usize,
  width: u32,
  from: u32,
  rows: u32,
  style: Style,
  out: usize,
  end: usize,
  written: usize,
): u32 {
  const spare = u64(2 + style.delimiterLength + style.nullLength + style.lineBreakLength);
  store<usize>(written, out);
  for (let row = from; row < rows; row++) {
    for (let column = columns; column < columns + 12 * width; column += 12) {
      const slice = load<usize>(column) + (row << 3);
      const validity = load<usize>(column, 4);
      const isNull = validity != 0 && !load<u8>(validity + row);
      const length = isNull ? 0 : load<u32>(slice, 4);
      if (2 * u64(length) + spare > u64(end - out)) return row;
      if (column > columns) out = append(out, style.delimiter, style.delimiterLength);
      if (isNull) out = append(out, style.nullText, style.nullLength);
      else out = appendValue(out, load<usize>(slice), length, load<bool>(column, 8), style);
    }
    out = append(out, style.lineBreak, style.lineBreakLength);
    store<usize>(written, out);
  }
  return rows;
}

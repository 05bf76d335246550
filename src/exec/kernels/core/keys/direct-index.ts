// Cell i holds the number of the key `least + i`, or -1. Two more cells follow the `size` of those: one that stays -1,
// for all keys out of range, and one for NULL.
import { get32, get64, set32 } from '../access';

function cellOf(width: i32, data: usize, validity: usize, row: i32, least: i64, size: i32): i32 {
  const offset = u64((width == 8 ? get64(data, row) : i64(get32(data, row))) - least);
  const cell = select<i32>(i32(offset), size, offset < u64(size));
  return validity ? select<i32>(cell, size + 1, load<u8>(validity + row)) : cell;
}

function lookUpAs(
  cells: usize,
  least: i64,
  size: i32,
  width: i32,
  data: usize,
  validity: usize,
  rows: i32,
  out: usize,
): i32 {
  let all = 0;
  for (let row = 0; row < rows; row++) {
    const number = get32(cells, inline.always(cellOf(width, data, validity, row, least, size)));
    set32(out, row, number);
    all |= number;
  }
  return all;
}

/** Leaves each row's number at `out`. Lists the rows that have none, and returns how many they are. */
export function lookUpDirectly(
  cells: usize,
  least: i64,
  size: i32,
  width: i32,
  data: usize,
  validity: usize,
  rows: i32,
  out: usize,
  list: usize,
): i32 {
  let all: i32;
  if (validity) all = lookUpAs(cells, least, size, width, data, validity, rows, out);
  else if (width == 8) all = inline.always(lookUpAs(cells, least, size, 8, data, 0, rows, out));
  else all = inline.always(lookUpAs(cells, least, size, 4, data, 0, rows, out));
  if (all >= 0) return 0;
  let count = 0;
  for (let row = 0; row < rows; row++) {
    set32(list, count, row);
    count += get32(out, row) >>> 31;
  }
  return count;
}

/** Gives the listed rows their `numbers`, and notes those in the cells. Returns how many of them are out of range. */
export function noteDirectly(
  cells: usize,
  least: i64,
  size: i32,
  width: i32,
  data: usize,
  validity: usize,
  count: i32,
  out: usize,
  list: usize,
  numbers: usize,
): i32 {
  let outside = 0;
  for (let i = 0; i < count; i++) {
    const row = get32(list, i);
    const cell = inline.always(cellOf(width, data, validity, row, least, size));
    set32(out, row, get32(numbers, i));
    set32(cells, cell, get32(numbers, i));
    outside += i32(cell == size);
  }
  set32(cells, size, -1);
  return outside;
}

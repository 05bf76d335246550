import { endOfPlainText, isDigit, LETTER_N, QUOTE } from './syntax';

/** As formats/json/key-column.ts has them. */
const enum Scalar {
  none,
  string,
  number,
  boolean,
}

/**
 * Gives a slice for each selected value of the wanted kind, a string only if it is not empty and has no escape. The
 * rest are made NULL, and those that are not JSON's null are listed at `others`. Returns how many those are.
 */
export function pickScalars(
  fields: usize,
  stride: u32,
  selection: usize,
  count: u32,
  wanted: Scalar,
  slices: usize,
  validity: usize,
  others: usize,
): u32 {
  let listed: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const field = fields + load<u32>(selection + (i << 2)) * stride;
    let start = load<usize>(field);
    let end = load<usize>(field, 4);
    const first: u32 = start ? load<u8>(start) : LETTER_N;
    let isTaken = false;
    if (first == QUOTE) isTaken = wanted == Scalar.string && inline.always(endOfPlainText(++start)) == --end;
    else if (first == 0x74 || first == 0x66) isTaken = wanted == Scalar.boolean;
    else if (first == 0x2d || isDigit(first)) isTaken = wanted == Scalar.number;
    isTaken = isTaken && start < end;
    store<u64>(slices + (i << 3), isTaken ? u64(start) | (u64(end - start) << 32) : 0);
    store<u8>(validity + i, u8(isTaken));
    if (!isTaken && first != LETTER_N) store<u32>(others + (listed++ << 2), i);
  }
  return listed;
}

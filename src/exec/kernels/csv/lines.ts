import { afterLineBreak, CR, findEither, LF, storeSlice } from './dialect';

/** A slice for each line, without its break. Leaves the start of the next line at `next`. */
export function splitLines(at: usize, end: usize, maxRows: u32, out: usize, next: usize): u32 {
  let rows: u32 = 0;
  for (; rows < maxRows && at < end; rows++) {
    const lineEnd = findEither(at, end, LF, CR);
    storeSlice(out + (rows << 3), at, u32(lineEnd - at));
    at = afterLineBreak(lineEnd, end);
  }
  store<usize>(next, at);
  return rows;
}

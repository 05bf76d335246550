// Moves values of 1, 4, 8 or 16 bytes.
import { copyBytes } from './copy';

function pick<T>(values: usize, index: usize): T {
  return load<T>(values + index * sizeof<T>());
}

function gatherAs<T>(values: usize, indexes: usize, count: usize, out: usize): void {
  const end = indexes + (count << 2);
  for (const wholeEnd = indexes + ((count & ~7) << 2); indexes < wholeEnd; indexes += 32, out += 8 * sizeof<T>()) {
    store<T>(out, pick<T>(values, load<u32>(indexes)));
    store<T>(out, pick<T>(values, load<u32>(indexes, 4)), sizeof<T>());
    store<T>(out, pick<T>(values, load<u32>(indexes, 8)), 2 * sizeof<T>());
    store<T>(out, pick<T>(values, load<u32>(indexes, 12)), 3 * sizeof<T>());
    store<T>(out, pick<T>(values, load<u32>(indexes, 16)), 4 * sizeof<T>());
    store<T>(out, pick<T>(values, load<u32>(indexes, 20)), 5 * sizeof<T>());
    store<T>(out, pick<T>(values, load<u32>(indexes, 24)), 6 * sizeof<T>());
    store<T>(out, pick<T>(values, load<u32>(indexes, 28)), 7 * sizeof<T>());
  }
  for (; indexes < end; indexes += 4, out += sizeof<T>()) store<T>(out, pick<T>(values, load<u32>(indexes)));
}

/** out[i] = values[indexes[i]], for any width. */
export function gather(values: usize, width: u32, indexes: usize, count: usize, out: usize): void {
  if (width == 8) gatherAs<u64>(values, indexes, count, out);
  else if (width == 4) gatherAs<u32>(values, indexes, count, out);
  else if (width == 1) gatherAs<u8>(values, indexes, count, out);
  else if (width == 16) gatherAs<v128>(values, indexes, count, out);
  else {
    for (const end = indexes + (count << 2); indexes < end; indexes += 4, out += width) {
      inline.always(copyBytes(out, values + load<u32>(indexes) * width, width));
    }
  }
}

function compactAs<T>(values: usize, validity: usize, rows: usize, out: usize): void {
  for (const end = validity + rows; validity < end; validity++, values += sizeof<T>()) {
    store<T>(out, load<T>(values));
    out += usize(load<u8>(validity)) * sizeof<T>();
  }
}

/** Keeps the values of the valid rows. */
export function compact(values: usize, width: u32, validity: usize, rows: usize, out: usize): void {
  if (width == 8) compactAs<u64>(values, validity, rows, out);
  else if (width == 4) compactAs<u32>(values, validity, rows, out);
  else if (width == 1) compactAs<u8>(values, validity, rows, out);
  else compactAs<v128>(values, validity, rows, out);
}

/** Undoes BYTE_STREAM_SPLIT, for any width. */
export function joinByteStreams(streams: usize, width: usize, count: usize, out: usize): void {
  let index: usize = 0;
  for (; width % 4 == 0 && index + 4 <= count; index += 4) {
    for (let byte: usize = 0; byte < width; byte += 4) {
      const from = streams + byte * count + index;
      const rows = i32x4(
        load<u32>(from),
        load<u32>(from + count),
        load<u32>(from + 2 * count),
        load<u32>(from + 3 * count),
      );
      const words = i8x16.shuffle(rows, rows, 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
      const to = out + index * width + byte;
      v128.store32_lane(to, words, 0);
      v128.store32_lane(to + width, words, 1);
      v128.store32_lane(to + 2 * width, words, 2);
      v128.store32_lane(to + 3 * width, words, 3);
    }
  }
  for (; index < count; index++) {
    for (let byte: usize = 0; byte < width; byte++) {
      store<u8>(out + index * width + byte, load<u8>(streams + byte * count + index));
    }
  }
}

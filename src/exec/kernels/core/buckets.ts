// The index of a key table. A bucket is a cache line: eight tags, and then the numbers of their entries. A tag is a
// hash with its lowest bit set, or 0 for a free place. Buckets fill from the front, and overflow into the next.
// `mask` turns a hash into its bucket's offset.
import { get32, lengthOf, set32, startOf } from './access';
import { heapCopy } from './heap';

const BUCKET_BYTES = 64;
const NUMBERS_OFFSET = 32;
const LAST_TAG_OFFSET = 28;

/** A bit for each place that holds the tag. */
function placesOf(bucket: usize, tag: i32): i32 {
  const wanted = i32x4.splat(tag);
  return i16x8.bitmask(
    i16x8.narrow_i32x4_s(i32x4.eq(v128.load(bucket), wanted), i32x4.eq(v128.load(bucket, 16), wanted)),
  );
}

// The loads of each of the next three loops do not depend on each other, so their cache misses overlap. They return a
// sum only so that the loads are kept.

export function touchBuckets(buckets: usize, mask: i32, hashes: usize, rows: i32): i32 {
  let sum = 0;
  for (let row = 0; row < rows; row++) sum += load<i32>(buckets + (get32(hashes, row) & mask));
  return sum;
}

/** Reads the entry that each row most likely has, or else the first, and leaves its address at `out`. */
export function touchEntries(
  buckets: usize,
  mask: i32,
  hashes: usize,
  rows: i32,
  entries: usize,
  stride: i32,
  out: usize,
): i32 {
  let sum = 0;
  for (let row = 0; row < rows; row++) {
    const tag = get32(hashes, row) | 1;
    const bucket = buckets + (tag & mask);
    const places = inline.always(placesOf(bucket, tag));
    const entry =
      entries + select<i32>(load<i32>(bucket + ((ctz(places) & 7) << 2), NUMBERS_OFFSET), 0, places) * stride;
    set32(out, row, entry);
    sum += load<i32>(entry);
  }
  return sum;
}

/** Reads both ends of a text in the listed entries. */
export function touchText(entries: usize, rows: i32, offset: i32): i32 {
  let sum = 0;
  for (let row = 0; row < rows; row++) {
    const slice = load<i64>(get32(entries, row) + offset);
    sum += i32(load<u8>(startOf(slice))) + i32(load<u8>(startOf(slice) + lengthOf(slice)));
  }
  return sum;
}

/** Moves the tags to more buckets, which must be clear. */
export function rehash(old: usize, oldBytes: i32, buckets: usize, mask: i32): void {
  for (let from = old; from < old + oldBytes; from += BUCKET_BYTES) {
    for (let at = from; at < from + NUMBERS_OFFSET && load<i32>(at); at += 4) {
      const tag = load<i32>(at);
      let offset = tag & mask;
      while (load<i32>(buckets + offset, LAST_TAG_OFFSET)) offset = (offset + BUCKET_BYTES) & mask;
      const place = buckets + offset + (ctz(inline.always(placesOf(buckets + offset, 0))) << 2);
      store<i32>(place, tag);
      store<i32>(place, load<i32>(at, NUMBERS_OFFSET), NUMBERS_OFFSET);
    }
  }
}

/** Moves a text of consecutive entries to the heap. */
export function keepText(heap: usize, cells: usize, stride: i32, count: i32): void {
  for (let at = cells; count > 0; count--, at += stride) store<i64>(at, inline.always(heapCopy(heap, load<i64>(at))));
}

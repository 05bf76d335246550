// The index of a key table. A bucket is a cache line: eight tags, and then the numbers of their entries. A tag is a
// hash with its lowest bit set, or 0 for a free place. Buckets fill from the front, and overflow into the next.
// `mask` turns a hash into its bucket's offset.
import { BUCKET_BYTES, LAST_TAG_OFFSET, NUMBERS_OFFSET } from '../../core-layout';
import { get32 } from '../access';
import { heapCopy } from '../heap';

/** A bit for each place that holds the tag. */
function placesOf(bucket: usize, tag: i32): i32 {
  const wanted = i32x4.splat(tag);
  return i16x8.bitmask(
    i16x8.narrow_i32x4_s(i32x4.eq(v128.load(bucket), wanted), i32x4.eq(v128.load(bucket, 16), wanted)),
  );
}

/** Reads each hash's bucket. The loads do not depend on each other, so their cache misses overlap. */
export function touchBuckets(buckets: usize, mask: i32, hashes: usize, rows: i32): i32 {
  let sum = 0;
  for (let row = 0; row < rows; row++) sum += load<i32>(buckets + (get32(hashes, row) & mask));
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

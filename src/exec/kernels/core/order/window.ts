// The loops of window functions. A list has a 32-bit number for each row of a batch; most are rows of its chunk.
// See ../../../operators/window/chunk.ts.
import { get32, get64, isAbsentAt, set32, set64 } from '../access';
import { compareRowsFrom } from './order';

/** More than a chunk can have. */
export const MAX_ROWS: i64 = 1 << 30;

export function mergeFlags(target: usize, source: usize, rows: i32): void {
  for (let at = 0; at < rows; at += 16)
    v128.store(target + at, v128.or(v128.load(target + at), v128.load(source + at)));
}

/** Counts on from `last` by one at each flagged row, and returns the last number. */
export function countFlags(flags: usize, rows: i32, last: i32, out: usize): i32 {
  for (let row = 0; row < rows; row++) set32(out, row, (last += load<u8>(flags + row)));
  return last;
}

/** Lists the number of each partition's first group of peers, and then the number of groups. */
export function listFirstPeers(partitionFlags: usize, peerFlags: usize, rows: i32, out: usize): void {
  let partitions = 0;
  let peers = 0;
  for (let row = 0; row < rows; row++) {
    set32(out, partitions, peers);
    partitions += load<u8>(partitionFlags + row);
    peers += load<u8>(peerFlags + row);
  }
  set32(out, partitions, peers);
}

export function clampShifted(values: usize, shift: i32, lows: usize, highs: usize, rows: i32, out: usize): void {
  for (let at = 0; at < rows << 2; at += 16) {
    const shifted = i32x4.add(v128.load(values + at), i32x4.splat(shift));
    v128.store(out + at, i32x4.max_s(i32x4.min_s(shifted, v128.load(highs + at)), v128.load(lows + at)));
  }
}

export function widestStretch(starts: usize, ends: usize, rows: i32): i32 {
  let widest = 0;
  for (let i = 0; i < rows; i++) widest = max(widest, get32(ends, i) - get32(starts, i));
  return widest;
}

/** For each row from `first`, finds from `at` on the first key that is not before its bound, or is `past` it. */
export function findByValue(
  keys: usize,
  bounds: usize,
  past: i32,
  first: i32,
  at: i32,
  starts: usize,
  ends: usize,
  rows: i32,
  out: usize,
): i32 {
  for (let i = 0; i < rows; i++) {
    at = max(at, get32(starts, i));
    while (at < get32(ends, i) && inline.always(compareRowsFrom(0, keys, at, bounds, first + i)) < past) at++;
    set32(out, i, at);
  }
  return at;
}

/** Gives int8 places that count from 1 at `origins`, and from `carried` more where the origin is 0. */
export function countPlaces(places: usize, origins: usize, carried: f64, rows: i32, out: usize): void {
  const extra = i64(carried);
  for (let i = 0; i < rows; i++) {
    const origin = get32(origins, i);
    set64(out, i, i64(1 + get32(places, i) - origin) + select<i64>(0, extra, origin));
  }
}

/** Gives how far each place is through its partition, whose size counts as `less` rows less. */
export function sharePlaces(places: usize, starts: usize, ends: usize, less: i32, rows: i32, out: usize): void {
  for (let i = 0; i < rows; i++) {
    const start = get32(starts, i);
    store<f64>(out + (i << 3), f64(get32(places, i) - start) / f64(max(1, get32(ends, i) - start - less)));
  }
}

/** The first tiles are one row larger when the rows do not divide evenly. False if a count is not above 0. */
export function findTiles(
  counts: usize,
  validity: usize,
  first: i32,
  starts: usize,
  ends: usize,
  rows: i32,
  out: usize,
  outValidity: usize,
): bool {
  for (let i = 0; i < rows; i++) {
    const start = get32(starts, i);
    const count = isAbsentAt(validity, start) ? 1 : get64(counts, start);
    if (count <= 0) return false;
    const tiles = i32(min(count, MAX_ROWS));
    const size = (get32(ends, i) - start) / tiles;
    const larger = get32(ends, i) - start - size * tiles;
    const row = first + i - start;
    set32(out, i, 1 + (row < larger * (size + 1) ? row / (size + 1) : (row - larger) / size));
    store<u8>(outValidity + i, !isAbsentAt(validity, start));
  }
  return true;
}

// The loops of window functions. A list has a 32-bit number for each row of a batch; most are rows of its chunk.
// See ../../operators/window/chunk.ts.
import { get32, get64, set32, set64 } from './access';
import { compareRowsFrom } from './order';

/** There is no such row, so the default applies. */
const MISSING = -1;
const NULL_RESULT = -2;
/** More than a chunk can have. */
const MAX_ROWS: i64 = 1 << 30;

function isNull(validity: usize, row: i32): bool {
  return validity != 0 && load<u8>(validity + row) == 0;
}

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
    const count = isNull(validity, start) ? 1 : get64(counts, start);
    if (count <= 0) return false;
    const tiles = i32(min(count, MAX_ROWS));
    const size = (get32(ends, i) - start) / tiles;
    const larger = get32(ends, i) - start - size * tiles;
    const row = first + i - start;
    set32(out, i, 1 + (row < larger * (size + 1) ? row / (size + 1) : (row - larger) / size));
    store<u8>(outValidity + i, !isNull(validity, start));
  }
  return true;
}

// Picks count only candidates. `counts` has how many lie before each row of the chunk, and `candidates` lists them.
// Both are 0 when every row is one.

function candidatesBefore(counts: usize, row: i32): i32 {
  return counts ? get32(counts, row) : row;
}

function candidateAt(candidates: usize, index: i32): i32 {
  return candidates ? get32(candidates, index) : index;
}

/** Chooses for each row from `first` the candidate that lies its offset away. */
export function pickShifted(
  offsets: usize,
  validity: usize,
  direction: i32,
  first: i32,
  starts: usize,
  ends: usize,
  counts: usize,
  candidates: usize,
  rows: i32,
  chosen: usize,
): void {
  for (let i = 0, row = first; i < rows; i++, row++) {
    const offset = direction * i32(max(-MAX_ROWS, min(get64(offsets, row), MAX_ROWS)));
    const index = offset > 0 ? candidatesBefore(counts, row + 1) - 1 + offset : candidatesBefore(counts, row) + offset;
    const low = candidatesBefore(counts, get32(starts, i));
    const isInside = u32(index - low) < u32(candidatesBefore(counts, get32(ends, i)) - low);
    const found = select<i32>(candidateAt(candidates, select<i32>(index, 0, isInside)), MISSING, isInside);
    set32(chosen, i, isNull(validity, row) ? NULL_RESULT : offset ? found : row);
  }
}

/** Sets each row to look for its `places`-th candidate, or its first without `places`. False if one is not above 0. */
export function startPicks(places: usize, validity: usize, first: i32, rows: i32, left: usize, chosen: usize): bool {
  for (let i = 0; i < rows; i++) {
    const place = places ? get64(places, first + i) : 1;
    const isAbsent = isNull(validity, first + i);
    if (place <= 0 && !isAbsent) return false;
    set32(left, i, isAbsent ? 0 : i32(min(place, MAX_ROWS)));
    set32(chosen, i, MISSING);
  }
  return true;
}

/** Goes on looking in one stretch of each frame, from its start or, in direction -1, from its end. */
export function pickInStretch(
  direction: i32,
  starts: usize,
  ends: usize,
  counts: usize,
  candidates: usize,
  rows: i32,
  left: usize,
  chosen: usize,
): void {
  for (let i = 0; i < rows; i++) {
    const place = get32(left, i);
    if (place <= 0) continue;
    const low = candidatesBefore(counts, get32(starts, i));
    const high = candidatesBefore(counts, get32(ends, i));
    if (place <= high - low) set32(chosen, i, candidateAt(candidates, direction > 0 ? low + place - 1 : high - place));
    set32(left, i, place - (high - low));
  }
}

/** Gives the validity of the chosen rows, and lists at `readable` rows that are safe to gather for them. */
export function checkPicks(chosen: usize, validity: usize, rows: i32, readable: usize, outValidity: usize): void {
  for (let i = 0; i < rows; i++) {
    const row = max(get32(chosen, i), 0);
    set32(readable, i, row);
    store<u8>(outValidity + i, i32(get32(chosen, i) >= 0) & (validity ? load<u8>(validity + row) : 1));
  }
}

/** Gives each row that found nothing its own default. Those start at `first`. */
export function fillDefaults(
  width: i32,
  defaults: usize,
  validity: usize,
  first: i32,
  chosen: usize,
  rows: i32,
  out: usize,
  outValidity: usize,
): void {
  for (let i = 0; i < rows; i++) {
    if (get32(chosen, i) != MISSING || isNull(validity, first + i)) continue;
    store<u8>(outValidity + i, 1);
    const source = defaults + (first + i) * width;
    if (width == 1) store<u8>(out + i, load<u8>(source));
    else for (let at = 0; at < width; at += 4) store<i32>(out + i * width + at, load<i32>(source + at));
  }
}

// The loops of the window functions that give the value of some other row. Lists are as in ./window.ts.
// Picks count only candidates. `counts` has how many lie before each row of the chunk, and `candidates` lists them.
// Both are 0 when every row is one.
import { get32, get64, isAbsentAt, set32 } from '../access';
import { MAX_ROWS } from './window';

/** There is no such row, so the default applies. */
const MISSING = -1;
const NULL_RESULT = -2;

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
    set32(chosen, i, isAbsentAt(validity, row) ? NULL_RESULT : offset ? found : row);
  }
}

/** Sets each row to look for its `places`-th candidate, or its first without `places`. False if one is not above 0. */
export function startPicks(places: usize, validity: usize, first: i32, rows: i32, left: usize, chosen: usize): bool {
  for (let i = 0; i < rows; i++) {
    const place = places ? get64(places, first + i) : 1;
    const isAbsent = isAbsentAt(validity, first + i);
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
    if (get32(chosen, i) != MISSING || isAbsentAt(validity, first + i)) continue;
    store<u8>(outValidity + i, 1);
    const source = defaults + (first + i) * width;
    if (width == 1) store<u8>(out + i, load<u8>(source));
    else for (let at = 0; at < width; at += 4) store<i32>(out + i * width + at, load<i32>(source + at));
  }
}

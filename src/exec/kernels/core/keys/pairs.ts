// Keys of two integers. The first one finds a short run of rows, as a group of ./join.ts, and the second is sought in it.
import { get32, set32 } from '../access';

function tellsApartAs<T>(offsets: usize, runs: i32, seconds: usize, longest: i32): bool {
  for (let run = 0; run < runs; run++) {
    const end = get32(offsets, run + 1);
    if (end - get32(offsets, run) > longest) return false;
    for (let at = get32(offsets, run); at < end; at++) {
      for (let later = at + 1; later < end; later++)
        if (load<T>(seconds + at * sizeof<T>()) == load<T>(seconds + later * sizeof<T>())) return false;
    }
  }
  return true;
}

/** Whether no run is longer than `longest`, or has a value twice. */
export function tellsApart(width: i32, offsets: usize, runs: i32, seconds: usize, longest: i32): bool {
  return width == 8
    ? tellsApartAs<i64>(offsets, runs, seconds, longest)
    : tellsApartAs<i32>(offsets, runs, seconds, longest);
}

function seekInRunsAs<T>(offsets: usize, seconds: usize, sought: usize, rows: i32, runs: usize): i32 {
  // These loads do not depend on each other, so their cache misses overlap.
  let touched = 0;
  for (let row = 0; row < rows; row++) {
    const run = get32(runs, row);
    touched += load<i32>(seconds + get32(offsets, run & ~(run >> 31)) * sizeof<T>());
  }
  for (let row = 0; row < rows; row++) {
    const run = get32(runs, row);
    if (run < 0) continue;
    const value = load<T>(sought + row * sizeof<T>());
    let found = -1;
    for (let at = get32(offsets, run), end = get32(offsets, run + 1); at < end; at++)
      found += (at + 1) & -i32(load<T>(seconds + at * sizeof<T>()) == value);
    set32(runs, row, found);
  }
  return touched;
}

/** Replaces each row's run by the place in it that has the row's value, or -1. The result only keeps loads alive. */
export function seekInRuns(width: i32, offsets: usize, seconds: usize, sought: usize, rows: i32, runs: usize): i32 {
  return width == 8
    ? seekInRunsAs<i64>(offsets, seconds, sought, rows, runs)
    : seekInRunsAs<i32>(offsets, seconds, sought, rows, runs);
}

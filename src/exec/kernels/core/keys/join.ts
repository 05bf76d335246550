// A probe row's group is the number of its key among the build side's keys, or -1.
// Group g's build rows are list[offsets[g]] up to list[offsets[g + 1]]; with no list, those places are the rows.
import { get32, set32 } from '../access';

export function dropNullKeys(validity: usize, rows: i32, groups: usize): void {
  for (let row = 0; row < rows; row++) set32(groups, row, get32(groups, row) | (i32(load<u8>(validity + row)) - 1));
}

/** Fills `offsets` if the rows come group by group, in order, and says whether they do. No group may be empty. */
export function findRuns(groupOfRow: usize, rows: i32, offsets: usize): bool {
  set32(offsets, 0, 0);
  for (let row = 0, last = 0; row < rows; row++) {
    const group = get32(groupOfRow, row);
    if (group < last) return false;
    set32(offsets, group + 1, row + 1);
    last = group;
  }
  return true;
}

/** Fills `list` for groups of one row each. */
export function listOnlyRows(groupOfRow: usize, rows: i32, list: usize): void {
  for (let row = 0; row < rows; row++) set32(list, get32(groupOfRow, row), row);
}

export function flagMatches(groups: usize, rows: i32, flags: usize): void {
  for (let row = 0; row < rows; row++) store<u8>(flags + row, load<u8>(flags + row) | u8(get32(groups, row) >= 0));
}

/** Flags every build row of the groups. */
export function flagGroups(groups: usize, rows: i32, offsets: usize, list: usize, flags: usize): void {
  for (let row = 0; row < rows; row++) {
    const group = get32(groups, row);
    if (group < 0) continue;
    for (let at = get32(offsets, group), end = get32(offsets, group + 1); at < end; at++) {
      const flag = flags + (list ? get32(list, at) : at);
      if (load<u8>(flag)) break;
      store<u8>(flag, 1);
    }
  }
}

/** For groups of one row each. */
export function pairUnique(groups: usize, rows: i32, list: usize, probeOut: usize, buildOut: usize): i32 {
  let count = 0;
  // After a runtime filter, or on a foreign key, every row has a match.
  for (let rowNumbers = i32x4(0, 1, 2, 3), step = i32x4.splat(4); count + 4 <= rows; count += 4) {
    const four = v128.load(groups + (count << 2));
    if (i32x4.bitmask(four)) break;
    v128.store(probeOut + (count << 2), rowNumbers);
    v128.store(buildOut + (count << 2), four);
    rowNumbers = i32x4.add(rowNumbers, step);
  }
  for (let row = count; row < rows; row++) {
    const group = get32(groups, row);
    set32(probeOut, count, row);
    set32(buildOut, count, group);
    count += i32(group >= 0);
  }
  if (list) for (let i = 0; i < count; i++) set32(buildOut, i, get32(list, get32(buildOut, i)));
  return count;
}

/**
 * Pairs each probe row that is not flagged in `skip` with its group's rows numbered from `from` to before `to`.
 * Stops at `room` pairs; `cursor` keeps the probe row and the number reached, for the next call.
 */
export function pairAll(
  cursor: usize,
  groups: usize,
  rows: i32,
  offsets: usize,
  list: usize,
  skip: usize,
  from: i32,
  to: i32,
  room: i32,
  probeOut: usize,
  buildOut: usize,
): i32 {
  let count = 0;
  let row = load<i32>(cursor);
  for (let next = max(load<i32>(cursor, 4), from); row < rows; row++, next = from) {
    const group = get32(groups, row);
    if (group < 0 || (skip && load<u8>(skip + row))) continue;
    const start = get32(offsets, group);
    const size = min(get32(offsets, group + 1) - start, to);
    for (const stop = min(size, next + room - count); next < stop; next++, count++) {
      set32(probeOut, count, row);
      set32(buildOut, count, list ? get32(list, start + next) : start + next);
    }
    if (next < size) {
      store<i32>(cursor, next, 4);
      break;
    }
  }
  store<i32>(cursor, row);
  return count;
}

// Loops over the rows of several groups. Group g has the rows `list[starts[g]]` up to `list[starts[g + 1]]`.
import { get32, set32 } from '../access';
import { compareRowsFrom } from '../order/order';
import { sortRows } from '../order/sort';

/** Notes the starts of groups from `known` on, for rows from `first` whose groups never fall. Returns how many are known. */
export function noteStarts(groupOfRow: usize, rows: i32, first: i32, starts: usize, known: i32): i32 {
  for (let row = 0; row < rows; row++) while (known <= get32(groupOfRow, row)) set32(starts, known++, first + row);
  return known;
}

/** Leaves the groups of more than `maxRows` rows as they are. `scratch` is as for sorting that many. */
export function sortStretches(
  keys: usize,
  list: usize,
  starts: usize,
  groups: i32,
  maxRows: i32,
  scratch: usize,
): void {
  for (let group = 0; group < groups; group++) {
    const rows = get32(starts, group + 1) - get32(starts, group);
    if (rows <= maxRows) sortRows(keys, list + (get32(starts, group) << 2), rows, scratch);
  }
}

/** The place after the sorted rows that equal the one at `at`. */
function endOfRun(keys: usize, list: usize, at: i32, end: i32): i32 {
  const row = get32(list, at);
  do at++;
  while (at < end && inline.always(compareRowsFrom(0, keys, row, keys, get32(list, at))) == 0);
  return at;
}

/** Keeps the first of each group's sorted rows that are equal, and moves the starts to suit. */
export function dropRepeats(keys: usize, list: usize, starts: usize, groups: i32): void {
  for (let group = 0, at = 0, kept = 0; group < groups; group++) {
    for (const end = get32(starts, group + 1); at < end; at = endOfRun(keys, list, at, end))
      set32(list, kept++, get32(list, at));
    set32(starts, group + 1, kept);
  }
}

/** Gives each group the row that starts its longest run, or of several the first. An empty one gets row 0. */
export function pickCommonest(keys: usize, list: usize, starts: usize, groups: i32, out: usize): void {
  for (let group = 0; group < groups; group++) {
    set32(out, group, 0);
    for (let at = get32(starts, group), end = get32(starts, group + 1), longest = 0; at < end;) {
      const length = endOfRun(keys, list, at, end) - at;
      if (length > longest) set32(out, group, get32(list, at));
      longest = max(longest, length);
      at += length;
    }
  }
}

export function flagFilled(starts: usize, groups: i32, flags: usize): void {
  for (let group = 0; group < groups; group++)
    store<u8>(flags + group, get32(starts, group + 1) > get32(starts, group));
}

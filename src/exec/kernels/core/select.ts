// A selection is ascending 32-bit row numbers. These loops write each row and then keep it or not, with no branch.
import { get32, set32 } from './access';

export function selectFlagged(flags: usize, rows: i32, wanted: i32, out: usize): i32 {
  let count = 0;
  for (let row = 0; row < rows; row++) {
    set32(out, count, row);
    count += i32(load<u8>(flags + row) == wanted);
  }
  return count;
}

/** Keeps the selected rows whose dictionary code is flagged. `out` may be `selection`. */
export function selectByCode(codes: usize, flags: usize, selection: usize, rows: i32, out: usize): i32 {
  let count = 0;
  for (let i = 0; i < rows; i++) {
    const row = get32(selection, i);
    set32(out, count, row);
    count += load<u8>(flags + get32(codes, row));
  }
  return count;
}

/** Flags the listed rows, and says whether any was flagged already. */
export function flagRows(list: usize, count: i32, flags: usize): bool {
  let repeated = 0;
  for (let i = 0; i < count; i++) {
    const at = flags + get32(list, i);
    repeated |= load<u8>(at);
    store<u8>(at, 1);
  }
  return repeated != 0;
}

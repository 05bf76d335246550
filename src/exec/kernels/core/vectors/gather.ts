import { copyLoosely, get32, get64, lengthOf, set64, sliceOf, startOf } from '../access';

export function gatherAs<T>(source: usize, selection: usize, rows: i32, target: usize): void {
  const end = selection + (rows << 2);
  for (; selection + 16 <= end; selection += 16, target += 4 * sizeof<T>()) {
    store<T>(target, load<T>(source + load<i32>(selection) * sizeof<T>()));
    store<T>(target, load<T>(source + load<i32>(selection, 4) * sizeof<T>()), sizeof<T>());
    store<T>(target, load<T>(source + load<i32>(selection, 8) * sizeof<T>()), 2 * sizeof<T>());
    store<T>(target, load<T>(source + load<i32>(selection, 12) * sizeof<T>()), 3 * sizeof<T>());
  }
  for (; selection < end; selection += 4, target += sizeof<T>())
    store<T>(target, load<T>(source + load<i32>(selection) * sizeof<T>()));
}

/** `target` may be `source` when the selection ascends. */
export function gather(width: i32, source: usize, selection: usize, rows: i32, target: usize): void {
  if (width == 8) gatherAs<i64>(source, selection, rows, target);
  else if (width == 4) gatherAs<i32>(source, selection, rows, target);
  else if (width == 1) gatherAs<u8>(source, selection, rows, target);
  else gatherAs<v128>(source, selection, rows, target);
}

function gatherStridedAs<T>(source: usize, stride: i32, rows: i32, target: usize): void {
  for (let row = 0; row < rows; row++) store<T>(target + row * sizeof<T>(), load<T>(source + row * stride));
}

/** Copies one field of consecutive records. A stride of 0 repeats one value. */
export function gatherStrided(width: i32, source: usize, stride: i32, rows: i32, target: usize): void {
  if (width == 8) gatherStridedAs<i64>(source, stride, rows, target);
  else if (width == 4) gatherStridedAs<i32>(source, stride, rows, target);
  else if (width == 1) gatherStridedAs<u8>(source, stride, rows, target);
  else gatherStridedAs<v128>(source, stride, rows, target);
}

export function clearNulls(width: i32, data: usize, validity: usize, rows: i32): void {
  for (let row = 0; row < rows; row++) {
    if (load<u8>(validity + row)) continue;
    const at = data + row * width;
    if (width == 1) store<u8>(at, 0);
    else for (let part = 0; part < width; part += 4) store<i32>(at + part, 0);
  }
}

/** The bytes of the text in some slices: all `rows` from the start when `selection` is 0. */
export function textBytes(slices: usize, selection: usize, rows: i32): f64 {
  let total: i64 = 0;
  for (let row = 0; row < rows; row++) total += lengthOf(get64(slices, selection ? get32(selection, row) : row));
  return f64(total);
}

/** Moves the slices' text side by side to `target`, and makes them count from `origin`. Returns the end. */
export function packText(slices: usize, rows: i32, target: usize, origin: usize): usize {
  for (let row = 0; row < rows; row++) {
    const slice = get64(slices, row);
    inline.always(copyLoosely(target, startOf(slice), lengthOf(slice)));
    set64(slices, row, sliceOf(target - origin, lengthOf(slice)));
    target += lengthOf(slice);
  }
  return target;
}

export function rebaseText(slices: usize, rows: i32, by: i32): void {
  for (let row = 0; row < rows; row++) set64(slices, row, get64(slices, row) + i64(by));
}

export function fillSequence(target: usize, rows: i32, start: i64, step: i64): void {
  for (let row = 0; row < rows; row++, start += step) set64(target, row, start);
}

// Each widens `bounds`, a least and then a greatest value of 8 bytes, to take in more values.
import { compareSlices } from './compare';

export function boundIntegers(at: usize, width: u32, count: usize, bounds: usize): void {
  let least = load<i64>(bounds);
  let most = load<i64>(bounds, 8);
  for (const end = at + count * width; at < end; at += width) {
    const value = width == 4 ? i64(load<i32>(at)) : load<i64>(at);
    least = min(least, value);
    most = max(most, value);
  }
  store<i64>(bounds, least);
  store<i64>(bounds, most, 8);
}

/** Returns the number of NaNs, which it leaves out. */
export function boundFloats(at: usize, width: u32, count: usize, bounds: usize): i32 {
  let least = load<f64>(bounds);
  let most = load<f64>(bounds, 8);
  let nans = 0;
  for (const end = at + count * width; at < end; at += width) {
    const value = width == 4 ? f64(load<f32>(at)) : load<f64>(at);
    if (value < least) least = value;
    if (value > most) most = value;
    nans += i32(value != value);
  }
  store<f64>(bounds, least);
  store<f64>(bounds, most, 8);
  return nans;
}

function order(a: u64, b: u64, signed: bool): i32 {
  const byFirstByte = signed ? i32(load<i8>(usize(a))) - i32(load<i8>(usize(b))) : 0;
  return byFirstByte != 0 ? byFirstByte : inline.always(compareSlices(a, b));
}

/** Bounds of 0 stand for none yet. `signed` is for big-endian integers of one length. */
export function boundSlices(slices: usize, count: usize, signed: bool, bounds: usize): void {
  if (count == 0) return;
  let least = load<u64>(bounds) || load<u64>(slices);
  let most = load<u64>(bounds, 8) || least;
  for (const end = slices + (count << 3); slices < end; slices += 8) {
    const slice = load<u64>(slices);
    if (inline.always(order(slice, least, signed)) < 0) least = slice;
    else if (inline.always(order(slice, most, signed)) > 0) most = slice;
  }
  store<u64>(bounds, least);
  store<u64>(bounds, most, 8);
}

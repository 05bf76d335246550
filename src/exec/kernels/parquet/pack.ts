// Bit-packing for the writer. Each returns where its output ends.
import { writeVarint } from './varint';

/** Shorter repeats are packed, since every run costs the reader a branch. */
const MIN_REPEAT: usize = 64;

/** Of bytes that are 0 or 1. */
export function packBits(at: usize, count: usize, out: usize): usize {
  for (let done: usize = 0; done < count; done += 16) {
    const bits = i8x16.bitmask(i8x16.shl(v128.load(at + done), 7));
    store<u16>(out + (done >> 3), bits & ((1 << i32(min(count - done, 16))) - 1));
  }
  return out + ((count + 7) >> 3);
}

/** Definition levels as one run. A validity of 0 stands for no NULLs. */
export function packLevels(validity: usize, rows: u32, out: usize): usize {
  if (validity != 0) return packBits(validity, rows, writeVarint(out, (((rows + 7) >> 3) << 1) | 1));
  out = writeVarint(out, rows << 1);
  store<u8>(out, 1);
  return out + 1;
}

function packRun(codes: usize, end: usize, width: u32, out: usize): usize {
  if (codes == end) return out;
  const groups = u32(end - codes + 31) >> 5;
  out = writeVarint(out, (groups << 1) | 1);
  const outEnd = out + groups * width;
  let pending: u64 = 0;
  let bits: u32 = 0;
  for (; codes < end; codes += 4) {
    pending |= u64(load<u32>(codes)) << bits;
    bits += width;
    store<u64>(out, pending);
    out += bits >> 3;
    pending >>= bits & ~7;
    bits &= 7;
  }
  for (out += usize(bits != 0); out < outEnd; out++) store<u8>(out, 0);
  return outEnd;
}

export function packCodes(codes: usize, count: usize, width: u32, out: usize): usize {
  const end = codes + (count << 2);
  let unwritten = codes;
  // A repeat may start only where a group of eight would.
  while (codes + (MIN_REPEAT << 2) <= end) {
    const code = load<u32>(codes);
    let repeatEnd = codes;
    if (load<u32>(codes, (MIN_REPEAT - 1) << 2) == code && load<u32>(codes, MIN_REPEAT << 1) == code) {
      while (repeatEnd < end && load<u32>(repeatEnd) == code) repeatEnd += 4;
    }
    if (repeatEnd - codes < MIN_REPEAT << 2) {
      codes += 32;
      continue;
    }
    out = writeVarint(packRun(unwritten, codes, width, out), u32(repeatEnd - codes) >> 1);
    store<u32>(out, code);
    out += (width + 7) >> 3;
    unwritten = codes = repeatEnd;
  }
  return packRun(unwritten, end, width, out);
}

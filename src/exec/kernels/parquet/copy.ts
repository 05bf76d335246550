export function copy16(out: usize, from: usize): void {
  v128.store(out, v128.load(from));
}

/** Between buffers that do not overlap. It writes up to 16 bytes too many. */
export function copyBytes(out: usize, from: usize, length: usize): void {
  if (length > 256) return memory.copy(out, from, length);
  let done: usize = 0;
  do {
    copy16(out + done, from + done);
    done += 16;
  } while (done < length);
}

/** The same with no branch to mispredict up to 32 bytes. It writes up to 32 too many. */
export function copyAhead(out: usize, from: usize, length: usize): void {
  copy16(out, from);
  copy16(out + 16, from + 16);
  if (length > 32) inline.always(copyBytes(out + 32, from + 32, length - 32));
}

/** For each period up to 16, a shuffle that repeats the first `period` bytes, and its greatest multiple within 16. */
const REPEATS = memory.data(17 * 16, 16);
const STRIDES = memory.data(17);
for (let period: u32 = 1; period <= 16; period++) {
  for (let i: u32 = 0; i < 16; i++) store<u8>((period << 4) + i, i % period, REPEATS);
  store<u8>(period, 16 - (16 % period), STRIDES);
}

/** An LZ77 match, which may overlap its own output. It writes up to 31 bytes too many. */
export function copyMatch(out: usize, offset: usize, length: usize): void {
  const period = min<usize>(offset, 16);
  const pattern = i8x16.swizzle(v128.load(out - offset), v128.load(period << 4, REPEATS));
  v128.store(out, pattern);
  if (length <= 16) return;
  const end = out + length;
  if (offset > 16) {
    out += 16;
    do copy16(out, out - offset);
    while ((out += 16) < end);
  } else {
    const stride: usize = load<u8>(period, STRIDES);
    out += stride;
    do {
      v128.store(out, pattern);
      v128.store(out + stride, pattern);
    } while ((out += 2 * stride) < end);
  }
}

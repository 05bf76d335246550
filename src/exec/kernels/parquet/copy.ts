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

/** For each period below 16, a shuffle that repeats the first `period` bytes. */
const REPEATS = memory.data(16 * 16, 16);
for (let i = 16; i < 256; i++) store<u8>(REPEATS + i, (i & 15) % (i >> 4));

/** An LZ77 match, which may overlap its own output. It writes up to 15 bytes too many. */
export function copyMatch(out: usize, offset: usize, length: usize): void {
  const end = out + length;
  if (offset >= 16) {
    for (; out < end; out += 16) copy16(out, out - offset);
    return;
  }
  const repeat = REPEATS + (offset << 4);
  const pattern = i8x16.swizzle(v128.load(out - offset), v128.load(repeat));
  // The greatest multiple of the period within 16 bytes.
  const stride: usize = 16 - (offset & (offset - 1) ? load<u8>(repeat, 15) + 1 : 0);
  for (; out < end; out += stride) v128.store(out, pattern);
}

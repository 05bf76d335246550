/** Orders two slices by their unsigned bytes. */
export function compareSlices(a: u64, b: u64): i32 {
  const shared = u32(min(a >> 32, b >> 32));
  for (let done: u32 = 0; done < shared; done += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(usize(a) + done), v128.load(usize(b) + done)));
    if (differing == 0) continue;
    const place = done + ctz(differing);
    if (place < shared) return i32(load<u8>(usize(a) + place)) - i32(load<u8>(usize(b) + place));
  }
  return i32(a >> 32) - i32(b >> 32);
}

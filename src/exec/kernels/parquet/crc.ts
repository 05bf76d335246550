// CRC-32 without tables. Its polynomial divides x^300 + x^155 + x^117 + x^89 + 1, and so that with every exponent
// multiplied by 32. A 32-bit word can therefore be cleared by XORing it into those 145, 183, 211 and 300 words later,
// and the checksum stays the same. What is left at the end is short enough for the library.

const REACH: usize = 4 * 300;
const STRETCH: usize = 4096;
/** The words that were cleared last, and then those of the stretch. */
const CLEARED = memory.data(1200 + 4096, 16);

/** The 16 bytes at `i` in the stretch, with what earlier ones bring to them. */
function received(bytes: v128, i: usize): v128 {
  const near = v128.xor(v128.load(i, CLEARED + REACH - 4 * 145), v128.load(i, CLEARED + REACH - 4 * 183));
  const far = v128.xor(v128.load(i, CLEARED + REACH - 4 * 211), v128.load(i, CLEARED));
  return v128.xor(bytes, v128.xor(near, far));
}

/**
 * Of at least `REACH` + 16 bytes, writes fewer than that to `out`, whose checksum from a register of zeros is theirs.
 * Returns where they end.
 */
export function foldForCrc(at: usize, end: usize, out: usize): usize {
  memory.fill(CLEARED, 0, REACH);
  // The register starts as ones, which is to invert the first word.
  store<u32>(CLEARED, u32.MAX_VALUE);
  for (let left = (end - at - REACH) & ~15; left > 0;) {
    const taken = min(left, STRETCH);
    let i: usize = 0;
    do v128.store(i, inline.always(received(v128.load(at + i), i)), CLEARED + REACH);
    while ((i += 16) < taken);
    memory.copy(CLEARED, CLEARED + taken, REACH);
    at += taken;
    left -= taken;
  }
  memory.fill(CLEARED + REACH, 0, REACH);
  for (let i: usize = 0; at + i < end; i += 16) v128.store(out + i, inline.always(received(v128.load(at + i), i)));
  return out + (end - at);
}

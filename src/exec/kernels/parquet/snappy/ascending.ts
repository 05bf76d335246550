// Ascending 64-bit keys and times give the same step over and over: a short literal, and the rest of the number before.
import { inputEnd, output, outputEnd, outputStart, setOutput } from './block';
import { NEAR_COPY } from './tags';

/** A near copy takes at least 4 bytes. */
const MAX_HEAD: u32 = 4;

// By the length of the literal. In memory, as V8 would compute them anew for each step.
/** The step without the literal's bytes, and the mask that leaves those out. */
const PATTERNS = memory.data(5 * 8, 8);
const PATTERN_MASKS = memory.data(5 * 8, 8);
/** The bytes of a number that the literal gives, and those that the copy does. */
const HEAD_MASKS = memory.data(5 * 8, 8);
const REST_MASKS = memory.data(5 * 8, 8);

for (let head: u32 = 1; head <= MAX_HEAD; head++) {
  const copy = u64(NEAR_COPY | ((4 - head) << 2) | (8 << 8));
  store<u64>(head << 3, u64((head - 1) << 2) | (copy << (8 + 8 * head)), PATTERNS);
  store<u64>(head << 3, 0xff | (u64(0xffff) << (8 + 8 * head)), PATTERN_MASKS);
  store<u64>(head << 3, ~(u64.MAX_VALUE << (8 * head)), HEAD_MASKS);
  store<u64>(head << 3, u64.MAX_VALUE << (8 * head), REST_MASKS);
}

/** Decodes as many such steps as start at `at`, and returns where they end. */
export function decodeAscending(at: usize): usize {
  const head = u32(load<u8>(at) >> 2) + 1;
  let out = output;
  if (head > MAX_HEAD || out - outputStart < 8) return at;
  const pattern = load<u64>(head << 3, PATTERNS);
  const patternMask = load<u64>(head << 3, PATTERN_MASKS);
  const headMask = load<u64>(head << 3, HEAD_MASKS);
  const rest = load<u64>(out - 8) & load<u64>(head << 3, REST_MASKS);
  for (const end = out + (min(inputEnd - at, outputEnd - out) & ~7); out < end; out += 8, at += head + 3) {
    const step = load<u64>(at);
    if ((step & patternMask) != pattern) break;
    store<u64>(out, rest | ((step >> 8) & headMask));
  }
  setOutput(out);
  return at;
}

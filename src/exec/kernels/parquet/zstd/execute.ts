// Writes a frame's output: literals, and matches with what it has written before.
import { copy16, copyMatch } from '../copy';

export const BATCH: u32 = 256;
/** 32 bits for each sequence of a batch. */
export const BATCH_LITERALS = memory.data(4 * 256, 16);
export const BATCH_MATCHES = memory.data(4 * 256, 16);
export const BATCH_OFFSETS = memory.data(4 * 256, 16);

/** Stored offsets up to this stand for recent ones. */
const RECENT: u32 = 3;

export let output: usize = 0;
let outputStart: usize = 0;
let outputEnd: usize = 0;
let literals: usize = 0;
let literalsEnd: usize = 0;
let latestOffset: u32 = 0;
let secondOffset: u32 = 0;
let thirdOffset: u32 = 0;

export function startFrame(out: usize, outEnd: usize): void {
  outputStart = output = out;
  outputEnd = outEnd;
  latestOffset = 1;
  secondOffset = 4;
  thirdOffset = 8;
}

export function useLiterals(start: usize, end: usize): void {
  literals = start;
  literalsEnd = end;
}

/** Those that no sequence took. */
export function writeLastLiterals(): bool {
  const count = literalsEnd - literals;
  if (count > outputEnd - output) return false;
  memory.copy(output, literals, count);
  output += count;
  return true;
}

export function writeRepeated(byte: u8, count: u32): bool {
  if (count > outputEnd - output) return false;
  memory.fill(output, byte, count);
  output += count;
  return true;
}

function sum(lengths: usize, count: u32): u32 {
  const end = lengths + (count << 2);
  let sums = i32x4.splat(0);
  for (; lengths + 16 <= end; lengths += 16) sums = i32x4.add(sums, v128.load(lengths));
  for (; lengths < end; lengths += 4) sums = i32x4.add(sums, v128.load32_zero(lengths));
  const front = i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
  return front + i32x4.extract_lane(sums, 2) + i32x4.extract_lane(sums, 3);
}

export function executeBatch(count: u32): bool {
  const literalBytes = sum(BATCH_LITERALS, count);
  if (literalBytes > literalsEnd - literals || literalBytes + sum(BATCH_MATCHES, count) > outputEnd - output)
    return false;
  const start = outputStart;
  let out = output;
  let from = literals;
  let offset = latestOffset;
  let second = secondOffset;
  let third = thirdOffset;
  for (let i: usize = 0; i < count << 2; i += 4) {
    const taken = load<u32>(i, BATCH_LITERALS);
    copy16(out, from);
    if (taken > 16) {
      let done: usize = 0;
      do {
        v128.store(out + done, v128.load(from + done, 16), 16);
        v128.store(out + done, v128.load(from + done, 32), 32);
      } while ((done += 32) + 16 < taken);
    }
    out += taken;
    from += taken;

    const stored = load<u32>(i, BATCH_OFFSETS);
    const latest = offset;
    if (stored > RECENT) {
      offset = stored - RECENT;
      third = second;
      second = latest;
    } else {
      // Without literals, the latest offset would only have made the last match longer, so the choices shift by one.
      const choice = stored - u32(taken != 0);
      offset = select<u32>(
        select<u32>(latest - 1, third, choice & 1),
        select<u32>(second, latest, choice & 1),
        choice & 2,
      );
      third = select<u32>(second, third, choice & 2);
      second = select<u32>(latest, second, choice);
    }
    if (offset - 1 >= out - start) return false;
    const length = load<u32>(i, BATCH_MATCHES);
    inline.always(copyMatch(out, offset, length));
    out += length;
  }
  output = out;
  literals = from;
  latestOffset = offset;
  secondOffset = second;
  thirdOffset = third;
  return true;
}

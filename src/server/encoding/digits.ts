// Numbers as ASCII, written in place with no string or BigInt on the way.
import type { ByteWriter } from './byte-writer.js';

const ZERO = 0x30;
const MINUS = 0x2d;
const POINT = 0x2e;
const TWO_TO_32 = 2 ** 32;

/** Digits come last first, so they are gathered here. It has room for 128 bits in groups of six. */
const scratch = new Uint8Array(42);
const magnitude = new Uint32Array(4);

/** Puts exactly `width` digits of a 31-bit value before `end`, and returns what is left of it. */
export function digitsBefore(target: Uint8Array, end: number, value: number, width: number): number {
  let rest = value;
  for (let at = end - 1; at >= end - width; at--) {
    const tens = (rest / 10) | 0;
    target[at] = ZERO + rest - tens * 10;
    rest = tens;
  }
  return rest;
}

function digitCount(value: number): number {
  if (value < 1e5) return value < 100 ? (value < 10 ? 1 : 2) : value < 1e3 ? 3 : value < 1e4 ? 4 : 5;
  return value < 1e7 ? (value < 1e6 ? 6 : 7) : value < 1e8 ? 8 : value < 1e9 ? 9 : 10;
}

function writeSmall(out: ByteWriter, value: number, scale: number): void {
  out.reserve(scale + 12);
  const { bytes } = out;
  if (value < 0) bytes[out.length++] = MINUS;
  let whole = Math.abs(value) | 0;
  const wholeDigits = Math.max(1, digitCount(whole) - scale);
  const point = out.length + wholeDigits;
  out.length = scale > 0 ? point + 1 + scale : point;
  if (scale > 0) {
    bytes[point] = POINT;
    whole = digitsBefore(bytes, out.length, whole, scale);
  }
  digitsBefore(bytes, point, whole, wholeDigits);
}

/** Gathers the digits of `magnitude`, by a long division whose every step is exact in a double. Returns their start. */
function gatherWide(words: number): number {
  let from = scratch.length;
  for (let top = words - 1; top >= 0;) {
    let carried = 0;
    for (let word = top; word >= 0; word--) {
      const dividend = carried * TWO_TO_32 + magnitude[word];
      const quotient = Math.floor(dividend / 1e6);
      magnitude[word] = quotient;
      carried = dividend - quotient * 1e6;
    }
    digitsBefore(scratch, from, carried | 0, 6);
    from -= 6;
    while (top >= 0 && magnitude[top] === 0) top--;
  }
  while (scratch[from] === ZERO) from++;
  return from;
}

/** Writes the signed integer in `words` 32-bit words from `first` on, with `scale` of its digits after a point. */
export function writeDecimal(out: ByteWriter, i32: Int32Array, first: number, words: number, scale: number): void {
  const low = i32[first];
  let isSmall = low !== -0x80000000;
  for (let word = 1; word < words; word++) isSmall &&= i32[first + word] === low >> 31;
  if (isSmall) return writeSmall(out, low, scale);

  const sign = i32[first + words - 1] >> 31;
  for (let word = 0, carry = -sign; word < words; word++) {
    magnitude[word] = (i32[first + word] ^ sign) + carry;
    if (magnitude[word] !== 0) carry = 0;
  }
  let from = gatherWide(words);
  const point = scratch.length - scale;
  while (from >= point) scratch[--from] = ZERO;

  out.reserve(scratch.length + 2);
  const { bytes } = out;
  let at = out.length;
  if (sign) bytes[at++] = MINUS;
  for (; from < scratch.length; from++) {
    if (from === point) bytes[at++] = POINT;
    bytes[at++] = scratch[from];
  }
  out.length = at;
}

/** Takes back the zeros that end a fraction, and its point if nothing else is left. */
export function trimFraction(out: ByteWriter): void {
  while (out.bytes[out.length - 1] === ZERO) out.length--;
  if (out.bytes[out.length - 1] === POINT) out.length--;
}

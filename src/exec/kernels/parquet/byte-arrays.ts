// A slice is a 32-bit address and then a 32-bit length.
import { copyAhead, copyBytes } from './copy';

function storeSlice(out: usize, address: usize, length: usize): void {
  store<u64>(out, (u64(length) << 32) | address);
}

/** Of values that each follow their 32-bit length. Returns how many of `count` lie whole before `end`. */
export function slicePlain(at: usize, end: usize, count: usize, out: usize): usize {
  const start = out;
  for (const outEnd = out + (count << 3); out < outEnd; out += 8) {
    const length = load<u32>(at);
    if (u64(length) + 4 > u64(end - at)) break;
    store<usize>(out, at + 4);
    store<u32>(out, length, 4);
    at += length + 4;
  }
  return (out - start) >> 3;
}

export function sliceFixed(at: usize, width: usize, count: usize, out: usize): void {
  for (const outEnd = out + (count << 3); out < outEnd; out += 8, at += width) storeSlice(out, at, width);
}

export function sliceByLengths(at: usize, end: usize, lengths: usize, count: usize, out: usize): bool {
  for (const outEnd = out + (count << 3); out < outEnd; out += 8, lengths += 4) {
    const length = load<u32>(lengths);
    if (length > end - at) return false;
    storeSlice(out, at, length);
    at += length;
  }
  return true;
}

/**
 * The bytes that `joinPrefixes` writes, or -1 if a prefix is longer than the value before it, or a value is not of
 * `width` bytes (0 allows any).
 */
export function measurePrefixed(prefixes: usize, suffixes: usize, count: usize, width: u32): f64 {
  let total: u64 = 0;
  let previous: u32 = 0;
  for (let i: usize = 0; i < count; i++) {
    const prefix = load<u32>(prefixes + (i << 2));
    if (prefix > previous) return -1;
    previous = prefix + load<u32>(suffixes + (i << 3), 4);
    if (width != 0 && previous != width) return -1;
    total += previous;
  }
  return f64(total);
}

/** From place `16 - n` on, a mask of the first `n` bytes. */
const FRONT_MASKS = memory.data<i64>([-1, -1, 0, 0]);

/** Puts before each suffix the start of the value before it. The slices of the suffixes become those of the values. */
export function joinPrefixes(prefixes: usize, slices: usize, count: usize, out: usize): void {
  let previous = out;
  // The first 16 bytes of the value before. Loading them back would wait for the overlapping stores that wrote them.
  let front = i8x16.splat(0);
  for (const end = slices + (count << 3); slices < end; slices += 8, prefixes += 4) {
    const prefix = load<u32>(prefixes);
    const suffix = load<usize>(slices);
    const length = prefix + load<u32>(slices, 4);
    if (prefix <= 16) {
      front = v128.bitselect(front, v128.load(suffix - prefix), v128.load(16 - prefix, FRONT_MASKS));
      v128.store(out, front);
      if (length > 16) inline.always(copyAhead(out + 16, suffix + 16 - prefix, length - 16));
    } else {
      inline.always(copyBytes(out, previous, prefix));
      inline.always(copyBytes(out + prefix, suffix, length - prefix));
    }
    storeSlice(slices, out, length);
    previous = out;
    out += length;
  }
}

export function trimTrailingSpaces(slices: usize, count: usize): void {
  for (const end = slices + (count << 3); slices < end; slices += 8) {
    const address = load<usize>(slices);
    let length = load<u32>(slices, 4);
    while (length > 0 && load<u8>(address + length - 1) == 0x20) length--;
    store<u32>(slices, length, 4);
  }
}

function hexDigit(nibble: u32): u32 {
  return nibble + (nibble < 10 ? 0x30 : 0x57);
}

/** Writes 36 characters for each 16 bytes. */
export function formatUuids(at: usize, count: usize, out: usize): void {
  for (let i: usize = 0; i < count << 4; i++, out += 2) {
    const place = i & 15;
    if (place == 4 || place == 6 || place == 8 || place == 10) store<u8>(out++, 0x2d);
    const byte: u32 = load<u8>(at + i);
    store<u16>(out, hexDigit(byte >> 4) | (hexDigit(byte & 15) << 8));
  }
}

function nibbleOf(digit: u32): u32 {
  return (digit & 15) + (digit >> 6) * 9;
}

/** Replaces each slice of 36 characters by 16 bytes. It goes backwards, since they take more room. */
export function parseUuids(slices: usize, count: usize): void {
  while (count-- > 0) {
    let text = load<usize>(slices + (count << 3));
    for (let place: usize = 0; place < 16; place++, text += 2) {
      if (load<u8>(text) == 0x2d) text++;
      store<u8>(slices + (count << 4) + place, (nibbleOf(load<u8>(text)) << 4) | nibbleOf(load<u8>(text, 1)));
    }
  }
}

export function sumLengths(slices: usize, count: usize): f64 {
  let total: u64 = 0;
  for (const end = slices + (count << 3); slices < end; slices += 8) total += load<u32>(slices, 4);
  return f64(total);
}

/** Puts the values side by side, each after its length if `withLengths`. */
export function joinSlices(slices: usize, count: usize, withLengths: bool, out: usize): void {
  for (const end = slices + (count << 3); slices < end; slices += 8) {
    const length = load<u32>(slices, 4);
    store<u32>(out, length);
    if (withLengths) out += 4;
    inline.always(copyBytes(out, load<usize>(slices), length));
    out += length;
  }
}

// Vector instructions that compare 32 bytes, and give a bit for each lane. Operands are used twice, so they must be locals.
import { type Bytes, type Code, or, shl, typed, unsignedLeb, xor } from './code.js';

const simd = (opcode: number): Bytes => [0xfd, unsignedLeb(opcode)];
const I32X4_SPLAT = simd(0x11);
const I8X16_EQ = simd(0x23);
const I32X4_EQ = simd(0x37);
const I8X16_BITMASK = simd(0x64);
const I16X8_BITMASK = simd(0x84);
const I16X8_NARROW = simd(0x85);
const I32_CTZ = 0x68;

const loadLanes = (address: Code, offset: number): Bytes => [typed('i32', address).bytes, simd(0x00), 0, offset];

/** Which of the eight 32-bit words at the address equal the value. */
export function wordsEqualTo(address: Code, value: Code): Code {
  const half = (offset: number): Bytes => [
    loadLanes(address, offset),
    typed('i32', value).bytes,
    I32X4_SPLAT,
    I32X4_EQ,
  ];
  return { type: 'i32', bytes: [half(0), half(16), I16X8_NARROW, I16X8_BITMASK] };
}

/** Which of the 32 bytes at the two addresses differ. */
export function differingBytes(a: Code, b: Code): Code {
  const equalAt = (offset: number): Code => ({
    type: 'i32',
    bytes: [loadLanes(a, offset), loadLanes(b, offset), I8X16_EQ, I8X16_BITMASK],
  });
  return xor(or(equalAt(0), shl(equalAt(16), 16)), -1);
}

/** The place of the lowest bit that is set, or 32. */
export const lowestBit = (bits: Code): Code => ({ type: 'i32', bytes: [typed('i32', bits).bytes, I32_CTZ] });

// A long IN list of integers, as a bitmap among the kernel's constants.
import type { KernelBuilder } from '../kernel-builder.js';
import { add, and, type Code, load, ltU, mul, select, shrU, sub, toI32 } from '../wasm/code.js';

/** The constants are copied for every task, so the bitmap stays in proportion to the list. */
const BITS_PER_VALUE = 64;
const FREE_BITS = 2 ** 16;
const MAX_HASH_BITS = 24;
const SPREAD = 0x9e3779b97f4a7c15n;

function bitmap(k: KernelBuilder, size: number, places: readonly number[]): (place: Code) => Code {
  const bytes = new Uint8Array(Math.ceil(size / 8));
  for (const place of places) bytes[place >> 3] |= 1 << (place & 7);
  const offset = k.addConstant(bytes);
  return (place) => and(shrU(load('u8', add(k.constantsAddress, shrU(place, 3)), offset), and(place, 7)), 1);
}

/** Values that lie close together each get a bit. Others share bits by their hash, and `search` settles the few hits. */
export function isAmongIntegers(k: KernelBuilder, value: Code, values: readonly bigint[], search: () => Code): Code {
  const { f } = k;
  const least = values.reduce((a, b) => (b < a ? b : a));
  const span = Number(values.reduce((a, b) => (b > a ? b : a)) - least) + 1;
  if (span <= FREE_BITS + BITS_PER_VALUE * values.length) {
    const isSet = bitmap(
      k,
      span + 1,
      values.map((each) => Number(each - least)),
    );
    const offset = f.let(sub(value, least));
    return isSet(f.let(select(ltU(offset, span), toI32(offset), span)));
  }
  const bits = Math.min(Math.ceil(Math.log2(BITS_PER_VALUE * values.length)), MAX_HASH_BITS);
  const hashes = values.map((each) => Number(BigInt.asUintN(64, each * SPREAD) >> BigInt(64 - bits)));
  const result = f.let(bitmap(k, 2 ** bits, hashes)(f.let(toI32(shrU(mul(value, SPREAD), 64 - bits)))));
  f.if(result, () => f.set(result, search()));
  return result;
}

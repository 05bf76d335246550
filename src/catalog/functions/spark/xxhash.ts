// XXH64, over the bytes that Spark takes a value to have.
import { asBuffer } from '../../types/characters.js';
import { entryType, MAX_NARROW_PRECISION, type SqlType } from '../../types/type.js';
import { type Interval, intervalSpan, type Present, type Value } from '../../types/value.js';
import { float4Bits, float8Bits, wideDecimalBytes } from '../distribution/murmur3.js';

const P1 = 0x9e3779b185ebca87n;
const P2 = 0xc2b2ae3d27d4eb4fn;
const P3 = 0x165667b19e3779f9n;
const P4 = 0x85ebca77c2b2ae63n;
const P5 = 0x27d4eb2f165667c5n;
const STRIPE = 32;

const wrap = (word: bigint): bigint => BigInt.asUintN(64, word);
const rotate = (word: bigint, bits: bigint): bigint => wrap(word << bits) | (wrap(word) >> (64n - bits));
const round = (state: bigint, lane: bigint): bigint => wrap(rotate(state + lane * P2, 31n) * P1);

function hashStripes(bytes: Buffer, seed: bigint): bigint {
  const lanes = [seed + P1 + P2, seed + P2, seed, seed - P1];
  for (let offset = 0; offset + STRIPE <= bytes.length; offset += STRIPE) {
    for (let i = 0; i < 4; i++) lanes[i] = round(lanes[i], bytes.readBigUInt64LE(offset + 8 * i));
  }
  const joined = [1n, 7n, 12n, 18n].reduce((sum, bits, i) => sum + rotate(lanes[i], bits), 0n);
  return lanes.reduce((hash, lane) => wrap((hash ^ round(0n, lane)) * P1 + P4), joined);
}

export function xxh64(bytes: Buffer, seed: bigint): bigint {
  const { length } = bytes;
  let hash = (length >= STRIPE ? hashStripes(bytes, seed) : seed + P5) + BigInt(length);
  let at = length - (length % STRIPE);
  for (; at + 8 <= length; at += 8) hash = rotate(hash ^ round(0n, bytes.readBigUInt64LE(at)), 27n) * P1 + P4;
  for (; at + 4 <= length; at += 4) hash = rotate(hash ^ (BigInt(bytes.readUInt32LE(at)) * P1), 23n) * P2 + P3;
  for (; at < length; at++) hash = rotate(hash ^ (BigInt(bytes[at]) * P5), 11n) * P1;
  hash = wrap(hash);
  hash = wrap((hash ^ (hash >> 33n)) * P2);
  hash = wrap((hash ^ (hash >> 29n)) * P3);
  return BigInt.asIntN(64, hash ^ (hash >> 32n));
}

function wordBytes(word: number | bigint): Buffer {
  const bytes = Buffer.allocUnsafe(typeof word === 'number' ? 4 : 8);
  if (typeof word === 'number') bytes.writeInt32LE(word);
  else bytes.writeBigUInt64LE(wrap(word));
  return bytes;
}

function bytesOf(value: Present, type: SqlType): Buffer {
  if (typeof value === 'string') return Buffer.from(value);
  if (value instanceof Uint8Array) return asBuffer(value);
  if (type.kind === 'float4') return wordBytes(float4Bits(value as number));
  if (type.kind === 'float8') return wordBytes(float8Bits(value as number));
  if (type.kind === 'interval') return wordBytes(intervalSpan(value as Interval));
  if (type.kind === 'numeric' && type.precision > MAX_NARROW_PRECISION) return wideDecimalBytes(value as bigint);
  return wordBytes(typeof value === 'bigint' ? value : Number(value));
}

/** The hash of one value seeds that of the next, and NULL leaves it as it is. */
export function sparkXxhash(value: Value, type: SqlType, seed: bigint): bigint {
  if (value === null) return seed;
  const items = value as readonly Value[];
  if (type.kind === 'struct')
    return type.fields.reduce((hash, field, i) => sparkXxhash(items[i], field.type, hash), seed);
  if (type.kind !== 'array' && type.kind !== 'map') return xxh64(bytesOf(value, type), seed);
  const element = type.kind === 'map' ? entryType(type) : type.element;
  return items.reduce((hash: bigint, item) => sparkXxhash(item, element, hash), seed);
}

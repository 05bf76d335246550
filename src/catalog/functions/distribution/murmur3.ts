// Spark's variant of Murmur3 (x86, 32 bits), which decides the bucket of a row.
import { asBuffer } from '../../types/characters.js';
import { entryType, MAX_NARROW_PRECISION, type SqlType } from '../../types/type.js';
import { type Interval, intervalSpan, type Value } from '../../types/value.js';

export const SPARK_HASH_SEED = 42;

const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

function mix(hash: number, word: number): number {
  const mixed = Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
  return (Math.imul(rotate(hash ^ mixed, 13), 5) + 0xe6546b64) | 0;
}

function finish(state: number, length: number): number {
  let hash = state ^ length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

const hashInt = (value: number, seed: number): number => finish(mix(seed, value), 4);

const hashLong = (value: bigint, seed: number): number =>
  finish(mix(mix(seed, Number(BigInt.asIntN(32, value))), Number(BigInt.asIntN(32, value >> 32n))), 8);

/** Unlike standard Murmur3, Spark mixes each of the last bytes as a whole signed word. */
export function hashBytes(bytes: Buffer, seed: number): number {
  let hash = seed;
  let offset = 0;
  for (; offset + 4 <= bytes.length; offset += 4) hash = mix(hash, bytes.readInt32LE(offset));
  for (; offset < bytes.length; offset++) hash = mix(hash, bytes.readInt8(offset));
  return finish(hash, bytes.length);
}

/** The shortest big-endian two's complement. */
export function wideDecimalBytes(value: bigint): Buffer {
  let length = 1;
  while (BigInt.asIntN(8 * length, value) !== value) length++;
  const digits = BigInt.asUintN(8 * length, value).toString(16);
  return Buffer.from(digits.padStart(2 * length, '0'), 'hex');
}

const floatBits = new DataView(new ArrayBuffer(8));

// In both, every NaN hashes as Java's one NaN, and adding zero turns a negative zero into zero.
export function float4Bits(value: number): number {
  floatBits.setFloat32(0, value + 0);
  return Number.isNaN(value) ? 0x7fc00000 : floatBits.getInt32(0);
}

export function float8Bits(value: number): bigint {
  floatBits.setFloat64(0, value + 0);
  return Number.isNaN(value) ? 0x7ff8000000000000n : floatBits.getBigInt64(0);
}

/** The hash of one column seeds that of the next, and NULL leaves it as it is. */
export function sparkHash(value: Value, type: SqlType, seed: number): number {
  if (value === null) return seed;
  switch (type.kind) {
    case 'boolean':
    case 'int2':
    case 'int4':
    case 'date':
      return hashInt(Number(value), seed);
    case 'int8':
    case 'time':
    case 'timestamp':
    case 'timestamptz':
      return hashLong(value as bigint, seed);
    case 'float4':
      return hashInt(float4Bits(value as number), seed);
    case 'float8':
      return hashLong(float8Bits(value as number), seed);
    case 'numeric':
      return type.precision <= MAX_NARROW_PRECISION
        ? hashLong(value as bigint, seed)
        : hashBytes(wideDecimalBytes(value as bigint), seed);
    case 'interval':
      // Intervals that compare equal must share a bucket.
      return hashLong(intervalSpan(value as Interval), seed);
    case 'bytea':
      return hashBytes(asBuffer(value as Uint8Array), seed);
    case 'text':
    case 'varchar':
    case 'bpchar':
    case 'uuid':
    case 'json':
    case 'jsonb':
    case 'unknown':
      return hashBytes(Buffer.from(value as string), seed);
    case 'array':
    case 'map': {
      const element = type.kind === 'map' ? entryType(type) : type.element;
      return (value as readonly Value[]).reduce((hash: number, item) => sparkHash(item, element, hash), seed);
    }
    case 'struct':
      return type.fields.reduce((hash, field, i) => sparkHash((value as readonly Value[])[i], field.type, hash), seed);
  }
}

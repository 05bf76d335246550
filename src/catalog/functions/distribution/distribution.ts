import { FLOAT8, INT4 } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import { define, family, type Overload, sited, TOTAL_VOLATILE } from '../define.js';
import type { CallSite } from '../definition.js';
import { hashBytes, SPARK_HASH_SEED, sparkHash } from './murmur3.js';

const SEED_OF_SEEDS = 0x3c074a61;

/** Spark's 64-bit xorshift, in two halves, so that a seed gives the numbers that it gives there. */
export function randomNumbers(seed: bigint): () => number {
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE(BigInt.asIntN(64, seed));
  let low = hashBytes(bytes, SEED_OF_SEEDS);
  let high = hashBytes(bytes, low);
  const shiftLeft = (bits: number) => {
    high ^= (high << bits) | (low >>> (32 - bits));
    low ^= low << bits;
  };
  const nextBits = (count: number) => {
    shiftLeft(21);
    low ^= high >>> 3;
    shiftLeft(4);
    return low & ((1 << count) - 1);
  };
  return () => (nextBits(26) * 2 ** 27 + nextBits(27)) / 2 ** 53;
}

/** The overload that takes a seed. `distribute` reshapes the uniform numbers. */
export const seeded = (distribute = (uniform: () => number) => uniform): Overload =>
  sited(
    ['int8'],
    FLOAT8,
    ({ partition }) => {
      let next: (() => number) | undefined;
      return (seed: bigint | null) => (next ??= distribute(randomNumbers((seed ?? 0n) + BigInt(partition))))();
    },
    { ...TOTAL_VOLATILE, nulls: 'custom' },
  );

const hashOfAll =
  ({ argTypes }: CallSite) =>
  (...values: Value[]) =>
    values.reduce((hash: number, value, i) => sparkHash(value, argTypes[i], hash), SPARK_HASH_SEED);

// prettier-ignore
export const DISTRIBUTION = family(
  'Random numbers, hashes and partitions',
  define('random rand', 'A random number from 0 up to 1. A task that is run again draws the same numbers.',
    { 'random() < 1': 't' },
    sited([], FLOAT8, ({ seed }) => randomNumbers(BigInt(seed)), TOTAL_VOLATILE)),
  define('rand', "Spark's repeatable random numbers: each partition draws from the seed plus its index.",
    { 'rand(0)': '0.7604953758285915' },
    seeded()),
  define('spark_partition_id', 'The index of the partition that holds the row.', { 'spark_partition_id()': '0' },
    sited([], INT4, ({ partition }) => () => partition, TOTAL_VOLATILE)),
  define('hash', "Spark's Murmur3 hash of its arguments, skipping NULLs. It also assigns rows to buckets.",
    { "hash('Spark')": '228093765', 'pmod(hash(1), 8)': '3' },
    sited(['any'], INT4, hashOfAll, { variadic: true, nulls: 'custom', total: true })),
);

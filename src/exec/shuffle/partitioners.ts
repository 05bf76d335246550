import { SPARK_HASH_SEED } from '../../catalog/functions/distribution/murmur3.js';
import { storageOf } from '../../catalog/types/storage.js';
import { FLOAT4_CODE, STORAGE_CODES } from '../kernels/core.js';
import { pick, type VectorType } from '../memory/batch.js';
import { hashKeys } from '../memory/key-hash.js';
import type { Scope } from '../memory/workspace.js';
import type { Partitioner } from './block-run.js';

/** Key tables hash with seed 0, and must not find all the keys of a partition in the same buckets. */
const seedOf = (level: number): number => Math.imul(level + 1, 0x632be5ab);

/** Rows that share a partition at one `level` are spread at any other. */
export function byHash(
  scope: Scope,
  types: readonly VectorType[],
  positions: readonly number[],
  count: number,
  level = 0,
): Partitioner {
  const keyTypes = pick(types, positions);
  return ({ vectors, rows }, out) => {
    hashKeys(scope, keyTypes, pick(vectors, positions), rows, out, seedOf(level));
    scope.core.hashesToPartitions(out, rows, count);
  };
}

/** Slower, but it puts a row in the bucket that Spark would. */
export function bySparkHash(
  { core, memory }: Scope,
  types: readonly VectorType[],
  positions: readonly number[],
  count: number,
): Partitioner {
  return ({ vectors, rows }, out) => {
    memory.i32.fill(SPARK_HASH_SEED, out >> 2, (out >> 2) + rows);
    for (const position of positions) {
      const { type } = types[position];
      const code = type.kind === 'float4' ? FLOAT4_CODE : STORAGE_CODES[storageOf(type)];
      core.hashColumn(code, vectors[position].data, vectors[position].validity, rows, out);
    }
    core.hashesToPartitions(out, rows, count);
  };
}

export function inTurn({ core }: Scope, count: number, first: number): Partitioner {
  let next = first % count;
  return ({ rows }, out) => {
    core.dealPartitions(out, rows, next, count);
    next = (next + rows) % count;
  };
}

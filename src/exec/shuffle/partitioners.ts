import { SPARK_HASH_SEED } from '../../catalog/functions/murmur3.js';
import { storageOf } from '../../catalog/types/storage.js';
import { FLOAT4_CODE, STORAGE_CODES } from '../kernels/core.js';
import type { VectorType } from '../memory/batch.js';
import { KeyList, keysAlone, type RowKey } from '../memory/key-list.js';
import type { RowStore } from '../memory/row-store.js';
import type { Scope } from '../memory/workspace.js';
import type { Partitioner } from './block-writer.js';

export function byHash(
  { core, memory }: Scope,
  types: readonly VectorType[],
  positions: readonly number[],
  count: number,
  seed = SPARK_HASH_SEED,
): Partitioner {
  return ({ vectors, rows }, out) => {
    memory.i32.fill(seed, out >> 2, (out >> 2) + rows);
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

/** `bounds` holds, in order, the keys of the last row of each partition but the last. */
export function byRange(
  scope: Scope,
  types: readonly VectorType[],
  keys: readonly RowKey[],
  bounds: RowStore,
): Partitioner {
  const rowKeys = new KeyList(scope, types, keys);
  const boundKeys = new KeyList(scope, bounds.types, keysAlone(keys)).over(bounds.vectors);
  return ({ vectors, rows }, out) =>
    scope.core.partitionByRange(rowKeys.over(vectors), rows, boundKeys, bounds.rows, out);
}

import { storageOf } from '../../catalog/types/storage.js';
import { STORAGE_CODES } from '../kernels/core.js';
import type { Vector, VectorType } from './batch.js';
import type { Scope } from './workspace.js';

/** Leaves a 32-bit hash of each row at `out`. Hashes of different seeds have nothing to do with each other. */
export function hashKeys(
  { core, memory }: Scope,
  types: readonly VectorType[],
  keys: readonly Vector[],
  rows: number,
  out: number,
  seed = 0,
): void {
  memory.i32.fill(seed, out >> 2, (out >> 2) + rows);
  keys.forEach(({ data, validity }, i) =>
    core.mixColumn(STORAGE_CODES[storageOf(types[i].type)], data, validity, rows, out),
  );
}

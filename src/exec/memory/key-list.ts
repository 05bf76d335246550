import { storageOf } from '../../catalog/types/storage.js';
import { STORAGE_CODES } from '../kernels/core.js';
import type { Vector, VectorType } from './batch.js';
import type { Scope } from './workspace.js';

export interface RowKey {
  /** Which vector of a batch. */
  readonly position: number;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
  /** See `OrderKey`. */
  readonly grouped?: boolean;
}

const WORDS_PER_KEY = 6;

export const ascendingKeys = (positions: readonly number[]): RowKey[] =>
  positions.map((position) => ({ position, descending: false, nullsFirst: true }));

/** The same order over vectors that hold only the keys. */
export const keysAlone = (keys: readonly RowKey[]): RowKey[] => keys.map((key, position) => ({ ...key, position }));

/** Tells the kernels of core/order/order.ts how to compare rows. */
export class KeyList {
  private readonly address: number;

  constructor(
    private readonly scope: Scope,
    types: readonly VectorType[],
    private readonly keys: readonly RowKey[],
  ) {
    this.address = scope.arena.allocate(4 + 4 * WORDS_PER_KEY * keys.length);
    const words = keys.flatMap(({ position, descending, nullsFirst, grouped = false }) => [
      0,
      0,
      STORAGE_CODES[storageOf(types[position].type)],
      +descending,
      +nullsFirst,
      +grouped,
    ]);
    scope.memory.i32.set([keys.length, ...words], this.address >> 2);
  }

  /** Points the list at these vectors, and returns its address. */
  over(vectors: readonly Vector[]): number {
    const { i32 } = this.scope.memory;
    this.keys.forEach(({ position }, i) => {
      const at = (this.address >> 2) + 1 + WORDS_PER_KEY * i;
      i32[at] = vectors[position].data;
      i32[at + 1] = vectors[position].validity;
    });
    return this.address;
  }
}

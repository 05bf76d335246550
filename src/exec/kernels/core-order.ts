import type { Address, Flag } from './signature.js';

/** Comparing and sorting. */
export interface OrderKernels {
  compareRows(left: Address, i: number, right: Address, j: number): number;
  countBefore(keys: Address, rows: number, bound: Address, boundRow: number, inclusive: Flag): number;
  selectBefore(keys: Address, rows: number, bound: Address, boundRow: number, out: Address): number;
  flagRunStarts(keys: Address, rows: number, flags: Address): void;
  extremeRow(keys: Address, rows: number, direction: 1 | -1): number;
  partitionByRange(keys: Address, rows: number, bounds: Address, boundCount: number, out: Address): void;
  mergeRuns(
    probe: Address,
    rows: number,
    build: Address,
    starts: Address,
    runs: number,
    run: number,
    out: Address,
  ): number;
  mergeSorted(keys: Address, heap: Address, size: number, limit: number, out: Address): number;
  siftDown(keys: Address, heap: Address, size: number, at: number): void;
  sortRows(keys: Address, rows: number, out: Address, scratch: Address): void;
}

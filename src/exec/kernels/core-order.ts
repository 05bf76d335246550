import type { Address, Flag } from './signature.js';

/** Comparing and sorting. */
export interface OrderKernels {
  compareRows(left: Address, i: number, right: Address, j: number): number;
  countBefore(keys: Address, rows: number, bound: Address, boundRow: number, inclusive: Flag): number;
  flagRunStarts(keys: Address, rows: number, flags: Address): void;
  extremeRow(keys: Address, rows: number, direction: 1 | -1): number;
  mergeRuns(
    probe: Address,
    rows: number,
    build: Address,
    starts: Address,
    runs: number,
    run: number,
    out: Address,
  ): number;

  listRows(out: Address, first: number, count: number): void;
  sortRows(keys: Address, rows: Address, count: number, scratch: Address): void;
  findRanges(
    keys: Address,
    rows: number,
    bounds: Address,
    boundCount: number,
    scratch: Address,
    counts: Address,
    out: Address,
  ): void;

  selectContenders(keys: Address, rows: number, bars: Address, barRow: number, tiesCount: Flag, out: Address): number;
  selectGroupContenders(
    keys: Address,
    groups: Address,
    rows: number,
    bars: Address,
    barOfGroup: Address,
    tiesCount: Flag,
    out: Address,
  ): number;
  keepLeaders(
    keys: Address,
    groups: Address,
    order: Address,
    rows: number,
    limit: number,
    tiesCount: Flag,
    isDense: Flag,
    marks: Address,
    barOfGroup: Address,
  ): number;
}

import type { Address, Flag } from './signature.js';

/** Copying and selecting. */
export interface VectorKernels {
  heapAllocate(heap: Address, bytes: number): Address;
  anyReaches(data: Address, rows: number, boundLow: bigint, boundHigh: bigint): Flag;

  gather(width: number, source: Address, selection: Address, rows: number, target: Address): void;
  gatherStrided(width: number, source: Address, stride: number, rows: number, target: Address): void;
  clearNulls(width: number, data: Address, validity: Address, rows: number): void;
  textBytes(slices: Address, selection: Address, rows: number): number;
  packText(slices: Address, rows: number, target: Address, origin: Address): Address;
  rebaseText(slices: Address, rows: number, by: number): void;
  fillSequence(target: Address, rows: number, start: bigint, step: bigint): void;

  selectFlagged(flags: Address, rows: number, wanted: Flag, out: Address): number;
  selectRange(
    width: number,
    data: Address,
    low: bigint,
    span: bigint,
    selection: Address,
    rows: number,
    out: Address,
  ): number;
  selectByCode(
    width: number,
    codes: Address,
    flags: Address,
    flagCount: number,
    selection: Address,
    rows: number,
    out: Address,
  ): number;
  flagRows(list: Address, count: number, flags: Address): Flag;
}

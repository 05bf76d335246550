import { readFileSync } from 'node:fs';
import type { Storage } from '../../catalog/types/storage.js';

/** As in core/access.ts. */
export const STORAGE_CODES: Record<Storage, number> = { i8: 0, i32: 1, i64: 2, i128: 3, f64: 4, slice: 5, interval: 6 };
export const FLOAT4_CODE = 7;

type Address = number;
type Flag = 0 | 1;

/** The kernels of core/ that TypeScript calls; each is described there. Generated code imports others by name. */
export interface CoreKernels {
  heapAllocate(heap: Address, bytes: number): Address;
  anyReaches(data: Address, rows: number, boundLow: bigint, boundHigh: bigint): Flag;

  gather(width: number, source: Address, selection: Address, rows: number, target: Address): void;
  gatherStrided(width: number, source: Address, stride: number, rows: number, target: Address): void;
  clearNulls(width: number, data: Address, validity: Address, rows: number): void;
  textBytes(slices: Address, selection: Address, rows: number): number;
  packText(slices: Address, rows: number, target: Address, origin: Address): Address;
  rebaseText(slices: Address, rows: number, by: number): void;
  fillSequence(target: Address, rows: number, start: bigint, step: bigint): void;
  numberRows(runStarts: Address, rows: number, last: bigint, target: Address): bigint;

  selectFlagged(flags: Address, rows: number, wanted: Flag, out: Address): number;
  selectByCode(codes: Address, flags: Address, selection: Address, rows: number, out: Address): number;
  flagRows(list: Address, count: number, flags: Address): Flag;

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

  hashColumn(storage: number, data: Address, validity: Address, rows: number, hashes: Address): void;
  hashesToPartitions(hashes: Address, rows: number, count: number): void;
  dealPartitions(out: Address, rows: number, next: number, count: number): void;
  groupRows(groupOfRow: Address, rows: number, groups: number, offsets: Address, list: Address): void;

  integerBounds(width: number, data: Address, validity: Address, rows: number, out: Address): void;
  buildDense(
    set: Address,
    words: number,
    least: bigint,
    width: number,
    data: Address,
    validity: Address,
    rows: number,
  ): number;
  rankDense(set: Address, words: number, least: bigint, width: number, data: Address, rows: number, out: Address): void;
  selectDense(
    set: Address,
    words: number,
    least: bigint,
    width: number,
    data: Address,
    rows: number,
    out: Address,
  ): number;
  addToBloom(filter: Address, mask: number, hashes: Address, rows: number): void;
  selectInBloom(filter: Address, mask: number, hashes: Address, rows: number, out: Address): number;

  dropNullKeys(validity: Address, rows: number, groups: Address): void;
  flagMatches(groups: Address, rows: number, flags: Address): void;
  flagGroups(groups: Address, rows: number, offsets: Address, list: Address, flags: Address): void;
  pairUnique(groups: Address, rows: number, list: Address, probeOut: Address, buildOut: Address): number;
  pairAll(
    cursor: Address,
    groups: Address,
    rows: number,
    offsets: Address,
    list: Address,
    skip: Address,
    from: number,
    to: number,
    room: number,
    probeOut: Address,
    buildOut: Address,
  ): number;
  rehash(old: Address, oldCount: number, slots: Address, mask: number): void;
  touchSlots(slots: Address, mask: number, hashes: Address, rows: number): number;
}

let compiled: WebAssembly.Module | undefined;

export function loadCoreKernels(
  memory: WebAssembly.Memory,
  refillHeap: (heap: Address, bytes: number) => void,
): CoreKernels {
  compiled ??= new WebAssembly.Module(readFileSync(new URL('core.wasm', import.meta.url)));
  return new WebAssembly.Instance(compiled, { env: { memory }, host: { refillHeap } })
    .exports as unknown as CoreKernels;
}

import type { Address } from './signature.js';

/** Partitioning and hash tables. */
export interface HashKernels {
  hashColumn(storage: number, data: Address, validity: Address, rows: number, hashes: Address): void;
  hashesToPartitions(hashes: Address, rows: number, count: number): void;
  dealPartitions(out: Address, rows: number, next: number, count: number): void;
  groupRows(groupOfRow: Address, rows: number, groups: number, offsets: Address, list: Address): void;

  mixColumn(storage: number, data: Address, validity: Address, rows: number, hashes: Address): void;
  touchBuckets(buckets: Address, mask: number, hashes: Address, rows: number): number;
  touchEntries(
    buckets: Address,
    mask: number,
    hashes: Address,
    rows: number,
    entries: Address,
    stride: number,
    out: Address,
  ): number;
  touchText(entries: Address, rows: number, offset: number): number;
  rehash(old: Address, oldBytes: number, buckets: Address, mask: number): void;
  selectMissing(numbers: Address, rows: number, list: Address): number;
  numberListed(list: Address, count: number, first: number, numbers: Address): void;
  keepText(heap: Address, cells: Address, stride: number, count: number): void;
}

import type { Address } from './signature.js';

/** Partitioning and hash tables. */
export interface HashKernels {
  hashColumn(storage: number, data: Address, validity: Address, rows: number, hashes: Address): void;
  hashesToPartitions(hashes: Address, rows: number, count: number): void;
  dealPartitions(out: Address, rows: number, next: number, count: number): void;
  groupRows(groupOfRow: Address, rows: number, groups: number, offsets: Address, list: Address): void;
  rehash(old: Address, oldCount: number, slots: Address, mask: number): void;
  touchSlots(slots: Address, mask: number, hashes: Address, rows: number): number;
}

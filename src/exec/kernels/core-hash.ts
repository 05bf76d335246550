import type { Address } from './signature.js';

/** Partitioning and hash tables. */
export interface HashKernels {
  hashColumn(storage: number, data: Address, validity: Address, rows: number, hashes: Address): void;
  hashesToPartitions(hashes: Address, rows: number, count: number): void;
  dealPartitions(out: Address, rows: number, next: number, count: number): void;
  groupRows(groupOfRow: Address, rows: number, groups: number, offsets: Address, list: Address): void;

  notePiece(widths: Address, block: Address, first: number, rows: number, piece: Address): void;
  notePartitions(
    widths: Address,
    block: Address,
    offsets: Address,
    partitions: number,
    pieces: Address,
    owners: Address,
  ): number;
  fitPieces(pieces: Address, count: number, maxRows: number, maxBytes: number, out: Address): number;
  joinPieces(widths: Address, pieces: Address, count: number, block: Address): Address;

  mixColumn(storage: number, data: Address, validity: Address, rows: number, hashes: Address): void;
  touchBuckets(buckets: Address, mask: number, hashes: Address, rows: number): number;
  rehash(old: Address, oldBytes: number, buckets: Address, mask: number): void;
  keepText(heap: Address, cells: Address, stride: number, count: number): void;
  lookUpDirectly(
    cells: Address,
    least: bigint,
    size: number,
    width: number,
    data: Address,
    validity: Address,
    rows: number,
    out: Address,
    list: Address,
  ): number;
  noteDirectly(
    cells: Address,
    least: bigint,
    size: number,
    width: number,
    data: Address,
    validity: Address,
    count: number,
    out: Address,
    list: Address,
    numbers: Address,
  ): number;
}

import type { Address } from './signature.js';

/** Sets of keys, and pairing rows. */
export interface JoinKernels {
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
}

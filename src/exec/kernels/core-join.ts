import type { Address, Flag } from './signature.js';

/** Sets of keys, and pairing rows. */
export interface JoinKernels {
  integerBounds(width: number, data: Address, validity: Address, rows: number, out: Address): void;
  placeKeys(
    width: number,
    data: Address,
    rows: number,
    least: bigint,
    range: number,
    spanBefore: number,
    places: Address,
  ): void;
  displaceNulls(validity: Address, rows: number, span: number, places: Address): void;
  addPlaces(bits: Address, span: number, places: Address, rows: number, last: number): number;
  countMembers(bits: Address, words: number, counts: Address): number;
  membersBelow(bits: Address, counts: Address, place: number): number;
  rankPlaces(bits: Address, counts: Address, places: Address, rows: number): void;
  selectPlaces(bits: Address, places: Address, rows: number): number;
  tellsApart(width: number, offsets: Address, runs: number, seconds: Address, longest: number): Flag;
  seekInRuns(width: number, offsets: Address, seconds: Address, sought: Address, rows: number, runs: Address): number;
  addToBloom(filter: Address, mask: number, hashes: Address, rows: number): void;
  selectInBloom(filter: Address, mask: number, hashes: Address, rows: number, out: Address): number;

  dropNullKeys(validity: Address, rows: number, groups: Address): void;
  findRuns(groupOfRow: Address, rows: number, offsets: Address): Flag;
  listOnlyRows(groupOfRow: Address, rows: number, list: Address): void;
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

import type { Address, Flag } from './signature.js';

/** Window functions. */
export interface WindowKernels {
  mergeFlags(target: Address, source: Address, rows: number): void;
  countFlags(flags: Address, rows: number, last: number, out: Address): number;
  listFirstPeers(partitionFlags: Address, peerFlags: Address, rows: number, out: Address): void;
  clampShifted(values: Address, shift: number, lows: Address, highs: Address, rows: number, out: Address): void;
  widestStretch(starts: Address, ends: Address, rows: number): number;
  findByValue(
    keys: Address,
    bounds: Address,
    past: number,
    first: number,
    at: number,
    starts: Address,
    ends: Address,
    rows: number,
    out: Address,
  ): number;
  countPlaces(places: Address, origins: Address, carried: number, rows: number, out: Address): void;
  sharePlaces(places: Address, starts: Address, ends: Address, less: number, rows: number, out: Address): void;
  findTiles(
    counts: Address,
    validity: Address,
    first: number,
    starts: Address,
    ends: Address,
    rows: number,
    out: Address,
    outValidity: Address,
  ): Flag;
  pickShifted(
    offsets: Address,
    validity: Address,
    direction: number,
    first: number,
    starts: Address,
    ends: Address,
    counts: Address,
    candidates: Address,
    rows: number,
    chosen: Address,
  ): void;
  startPicks(places: Address, validity: Address, first: number, rows: number, left: Address, chosen: Address): Flag;
  pickInStretch(
    direction: number,
    starts: Address,
    ends: Address,
    counts: Address,
    candidates: Address,
    rows: number,
    left: Address,
    chosen: Address,
  ): void;
  checkPicks(chosen: Address, validity: Address, rows: number, readable: Address, outValidity: Address): void;
  fillDefaults(
    width: number,
    defaults: Address,
    validity: Address,
    first: number,
    chosen: Address,
    rows: number,
    out: Address,
    outValidity: Address,
  ): void;
}

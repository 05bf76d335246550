import { readFileSync } from 'node:fs';
import type { Memory } from '../../memory/memory.js';

type Address = number;
/** 1 or 0. */
type Flag = number;

/** The exports of src/exec/kernels/parquet, where each is described. */
export interface Kernels {
  snappyDecompress(at: Address, end: Address, out: Address, outEnd: Address): Flag;
  snappyBegin(record: Address, at: Address, out: Address): void;
  snappyResume(record: Address, end: Address, outStart: Address, outEnd: Address, wanted: Address): Address;
  zstdDecompress(at: Address, end: Address, out: Address, outEnd: Address, room: Address): Address;
  lz4Decompress(at: Address, end: Address, out: Address, outEnd: Address): Address;
  lz4DecompressLinked(at: Address, end: Address, outStart: Address, out: Address, outEnd: Address): Address;

  readPageHeader(at: Address, end: Address): Address;
  pageHeaderFields(): Address;
  foldForCrc(at: Address, end: Address, out: Address): Address;

  unpackBits(bitmap: Address, first: number, count: number, out: Address): void;
  isRunOfOnes(at: Address, end: Address, count: number): Flag;
  joinBitRuns(at: Address, end: Address, count: number, bitmap: Address): Flag;
  rankWords(bitmap: Address, count: number, ranks: Address): void;
  onesBefore(bitmap: Address, ranks: Address, bit: number): number;
  rankOnes(
    bitmap: Address,
    ranks: Address,
    base: number,
    positions: Address,
    count: number,
    flags: Address,
    out: Address,
  ): number;
  countOnes(at: Address, count: number): number;

  listRuns(at: Address, end: Address, width: number, count: number, directory: Address, capacity: number): number;
  unpackCodes(
    directory: Address,
    entries: number,
    width: number,
    first: number,
    count: number,
    bytes: number,
    limit: number,
    out: Address,
  ): Flag;
  selectCodes(
    directory: Address,
    entries: number,
    width: number,
    base: number,
    positions: Address,
    count: number,
    limit: number,
    out: Address,
    room: number,
  ): Flag;

  gather(values: Address, width: number, indexes: Address, count: number, out: Address): void;
  spread(values: Address, width: number, validity: Address, rows: number, filler: number, out: Address): void;
  compact(values: Address, width: number, validity: Address, rows: number, out: Address): void;
  joinByteStreams(streams: Address, width: number, count: number, out: Address): void;
  decodeDeltas(at: Address, end: Address, width: number, count: number, out: Address): Address;

  slicePlain(at: Address, end: Address, count: number, out: Address): number;
  sliceFixed(at: Address, width: number, count: number, out: Address): void;
  sliceByLengths(at: Address, end: Address, lengths: Address, count: number, out: Address): Flag;
  measurePrefixed(prefixes: Address, suffixes: Address, count: number, width: number): number;
  joinPrefixes(prefixes: Address, slices: Address, count: number, out: Address): void;
  trimTrailingSpaces(slices: Address, count: number): void;
  formatUuids(at: Address, count: number, out: Address): void;
  parseUuids(slices: Address, count: number): void;
  isAsciiStretch(slices: Address, count: number): Flag;
  allStartCharacters(slices: Address, count: number): Flag;

  widenInt32(at: Address, count: number, signed: boolean, out: Address): void;
  widenInt64(at: Address, count: number, signed: boolean, out: Address): void;
  widenFloats(at: Address, count: number, out: Address): void;
  narrowFloats(at: Address, count: number): void;
  widenHalfFloats(at: Address, count: number, out: Address): void;
  allInt32Within(at: Address, count: number, least: number, most: number): Flag;
  allInt64Within(at: Address, count: number, most: bigint): Flag;

  decimalsFromFixed(at: Address, length: number, count: number, width: number, out: Address): Flag;
  decimalsFromSlices(slices: Address, count: number, width: number, out: Address): Flag;
  reverseInt128(at: Address, count: number): void;
  allInt128Within(at: Address, count: number, mostLow: bigint, mostHigh: bigint): Flag;
  multiplyDecimals(at: Address, width: number, count: number, factor: number): void;

  convertMinusInfinity(at: Address, width: number, count: number, toFile: boolean): void;
  millisToMicros(at: Address, count: number): Flag;
  nanosToMicros(at: Address, count: number): void;
  allTimesOfDay(at: Address, count: number): Flag;
  int96ToMicros(at: Address, count: number): void;
  widenIntervals(at: Address, count: number, out: Address): void;
  narrowIntervals(at: Address, count: number): Flag;

  sumLengths(slices: Address, count: number): number;
  joinSlices(slices: Address, count: number, withLengths: boolean, out: Address): void;
  encodeValues(
    values: Address,
    width: number,
    count: number,
    table: Address,
    tableBits: number,
    entries: Address,
    size: number,
    limit: number,
    codes: Address,
  ): number;
  boundIntegers(at: Address, width: number, count: number, bounds: Address): void;
  boundFloats(at: Address, width: number, count: number, bounds: Address): number;
  boundSlices(slices: Address, count: number, signed: boolean, bounds: Address): void;
  packBits(at: Address, count: number, out: Address): Address;
  packLevels(validity: Address, rows: number, out: Address): Address;
  packCodes(codes: Address, count: number, width: number, out: Address): Address;
  snappyCompress(at: Address, end: Address, table: Address, out: Address): Address;
}

/** What `formatUuids` writes for each. */
export const UUID_TEXT_BYTES = 36;
/** The room that `snappyCompress` needs at `table`. */
export const SNAPPY_TABLE_BYTES = 32 << 10;

let compiled: WebAssembly.Module | undefined;
const instances = new WeakMap<Memory, Kernels>();

export function kernelsFor(memory: Memory): Kernels {
  let kernels = instances.get(memory);
  if (!kernels) {
    compiled ??= new WebAssembly.Module(readFileSync(new URL('../../kernels/parquet.wasm', import.meta.url)));
    kernels = new WebAssembly.Instance(compiled, { env: { memory: memory.wasm } }).exports as unknown as Kernels;
    instances.set(memory, kernels);
  }
  return kernels;
}

/** A stretch of the slot's memory. */
export interface Span {
  readonly start: Address;
  readonly end: Address;
}

export const bytesOf = (memory: Memory, { start, end }: Span): Buffer => memory.bytes.subarray(start, end);

import { readFileSync } from 'node:fs';
import type { Arena } from '../../memory/arena.js';
import type { Memory } from '../../memory/memory.js';

type Address = number;
/** How many rows a parser has listed at `unread`. */
type Listed = number;
/** 1 or 0. */
type Flag = number;

/** A byte that no text holds. */
export const NO_BYTE = 0xff;

/** The exports of src/exec/kernels/csv, where each is described. */
export interface TextKernels {
  splitLines(at: Address, end: Address, maxRows: number, out: Address, next: Address): number;
  splitRecords(
    at: Address,
    end: Address,
    limit: Address,
    isFinal: boolean,
    dialect: Address,
    targets: Address,
    width: number,
    maxRows: number,
    records: Address,
    totals: Address,
  ): number;
  pickFields(
    fields: Address,
    selection: Address,
    count: number,
    dialect: Address,
    rules: number,
    mirror: number,
    out: Address,
    validity: Address,
  ): number;

  listUnfitText(slices: Address, count: number, maxLength: number, dropsSpaces: boolean, unread: Address): Listed;
  parseBooleans(slices: Address, count: number, takesLetters: boolean, out: Address, unread: Address): Listed;
  parseIntegers(
    slices: Address,
    count: number,
    group: number,
    keepsZeros: boolean,
    most: bigint,
    width: number,
    out: Address,
    unread: Address,
  ): Listed;
  parseDecimals(
    slices: Address,
    count: number,
    mark: number,
    group: number,
    keepsZeros: boolean,
    precision: number,
    scale: number,
    out: Address,
    unread: Address,
  ): Listed;
  parseFloats(
    slices: Address,
    count: number,
    mark: number,
    group: number,
    isExact: boolean,
    isSingle: boolean,
    out: Address,
    unread: Address,
  ): Listed;
  parseDates(slices: Address, count: number, orders: number, out: Address, unread: Address): Listed;
  parseTimes(slices: Address, count: number, out: Address, unread: Address): Listed;
  parseTimestamps(
    slices: Address,
    count: number,
    orders: number,
    takesLocal: boolean,
    takesOffset: boolean,
    out: Address,
    unread: Address,
  ): Listed;

  printNumbers(
    values: Address,
    width: number,
    count: number,
    scale: number,
    mark: number,
    room: Address,
    slices: Address,
  ): void;
  printDates(values: Address, count: number, room: Address, slices: Address): Flag;
  joinRows(
    columns: Address,
    width: number,
    from: number,
    rows: number,
    style: Address,
    out: Address,
    end: Address,
    written: Address,
  ): number;
}

let compiled: WebAssembly.Module | undefined;
const instances = new WeakMap<Memory, TextKernels>();

export function textKernels(memory: Memory): TextKernels {
  if (!instances.has(memory)) {
    compiled ??= new WebAssembly.Module(readFileSync(new URL('../../kernels/csv.wasm', import.meta.url)));
    const { exports } = new WebAssembly.Instance(compiled, { env: { memory: memory.wasm } });
    instances.set(memory, exports as unknown as TextKernels);
  }
  return instances.get(memory) as TextKernels;
}

/** The address and the length of a text, for a kernel. */
export function storeText(arena: Arena, text: string): [number, number] {
  const length = Buffer.byteLength(text);
  const address = arena.allocate(length);
  return [address, arena.memory.bytes.write(text, address, length)];
}

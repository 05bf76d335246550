import { readFileSync } from 'node:fs';
import type { Memory } from '../../memory/memory.js';

type Address = number;

/** The exports of src/exec/kernels/json, where each is described. */
interface Exports {
  splitRows(
    at: Address,
    end: Address,
    isFinal: boolean,
    scan: Address,
    out: Address,
    stride: number,
    most: number,
  ): number;
  pickScalars(
    fields: Address,
    stride: number,
    selection: Address,
    count: number,
    wanted: number,
    slices: Address,
    validity: Address,
    others: Address,
  ): number;
}

export interface JsonKernels extends Exports {
  /** Answers `splitRows`, so it is set before each call of that. */
  slotOfKey(start: Address, end: Address): number;
}

let compiled: WebAssembly.Module | undefined;
const instances = new WeakMap<Memory, JsonKernels>();

export function jsonKernels(memory: Memory): JsonKernels {
  const known = instances.get(memory);
  if (known) return known;
  compiled ??= new WebAssembly.Module(readFileSync(new URL('../../kernels/json.wasm', import.meta.url)));
  const host = { slotOfKey: (start: Address, end: Address): number => kernels.slotOfKey(start, end) };
  const { exports } = new WebAssembly.Instance(compiled, { env: { memory: memory.wasm }, host });
  const kernels = { ...exports } as unknown as JsonKernels;
  instances.set(memory, kernels);
  return kernels;
}

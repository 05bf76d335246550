import { readFileSync } from 'node:fs';
import type { Storage } from '../../catalog/types/storage.js';
import type { CodeKernels } from './core-codes.js';
import type { HashKernels } from './core-hash.js';
import type { JoinKernels } from './core-join.js';
import {
  STORAGE_F64,
  STORAGE_I128,
  STORAGE_I32,
  STORAGE_I64,
  STORAGE_I8,
  STORAGE_INTERVAL,
  STORAGE_SLICE,
} from './core-layout.js';
import type { ListKernels } from './core-lists.js';
import type { OrderKernels } from './core-order.js';
import type { VectorKernels } from './core-vector.js';
import type { WindowKernels } from './core-window.js';
import type { Address } from './signature.js';

export const STORAGE_CODES: Record<Storage, number> = {
  i8: STORAGE_I8,
  i32: STORAGE_I32,
  i64: STORAGE_I64,
  i128: STORAGE_I128,
  f64: STORAGE_F64,
  slice: STORAGE_SLICE,
  interval: STORAGE_INTERVAL,
};
export const FLOAT4_CODE = 7;

/** The kernels of core/ that TypeScript calls; each is described there. Generated code imports others by name. */
export type CoreKernels = VectorKernels &
  CodeKernels &
  OrderKernels &
  HashKernels &
  JoinKernels &
  WindowKernels &
  ListKernels;

let compiled: WebAssembly.Module | undefined;

export function loadCoreKernels(
  memory: WebAssembly.Memory,
  refillHeap: (heap: Address, bytes: number) => void,
): CoreKernels {
  compiled ??= new WebAssembly.Module(readFileSync(new URL('core.wasm', import.meta.url)));
  return new WebAssembly.Instance(compiled, { env: { memory }, host: { refillHeap } })
    .exports as unknown as CoreKernels;
}

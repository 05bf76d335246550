import { readFileSync } from 'node:fs';
import type { Storage } from '../../catalog/types/storage.js';
import type { CodeKernels } from './core-codes.js';
import type { HashKernels } from './core-hash.js';
import type { JoinKernels } from './core-join.js';
import type { OrderKernels } from './core-order.js';
import type { VectorKernels } from './core-vector.js';
import type { WindowKernels } from './core-window.js';
import type { Address } from './signature.js';

/** As in core/access.ts. */
export const STORAGE_CODES: Record<Storage, number> = { i8: 0, i32: 1, i64: 2, i128: 3, f64: 4, slice: 5, interval: 6 };
export const FLOAT4_CODE = 7;

/** The kernels of core/ that TypeScript calls; each is described there. Generated code imports others by name. */
export type CoreKernels = VectorKernels & CodeKernels & OrderKernels & HashKernels & JoinKernels & WindowKernels;

let compiled: WebAssembly.Module | undefined;

export function loadCoreKernels(
  memory: WebAssembly.Memory,
  refillHeap: (heap: Address, bytes: number) => void,
): CoreKernels {
  compiled ??= new WebAssembly.Module(readFileSync(new URL('core.wasm', import.meta.url)));
  return new WebAssembly.Instance(compiled, { env: { memory }, host: { refillHeap } })
    .exports as unknown as CoreKernels;
}

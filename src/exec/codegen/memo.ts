// Calling a function's body costs as much as a hundred lookups, and dates and dictionary strings repeat.
import { storageOf } from '../../catalog/types/storage.js';
import type { KernelBuilder } from './kernel-builder.js';
import { assign, loadScalar, ONE, type Scalar, storeScalar } from './scalar.js';
import { add, and, eq, floatBits, load, mul, shrU, toI32, toI64 } from './wasm/code.js';
import type { Local } from './wasm/function-builder.js';

const INDEX_BITS = 12;
// An entry: the argument, when the entry holds, and the result.
const STAMP = 8;
const VALID = 12;
const RESULT = 16;
const ENTRY_BYTES = 32;
/** Each table is cleared for every task. */
const MAX_SCRATCH_BYTES = 2 ** 20;

/**
 * Runs `compute`, which is a pure function of `args`, only for an argument that it has not just seen.
 * Text is known by its address, which says something only during one call of the kernel.
 */
export function remembered(
  k: KernelBuilder,
  args: readonly Scalar[],
  result: Scalar<Local>,
  compute: () => void,
): void {
  const { f } = k;
  const varying = args.filter(({ known }) => known === undefined);
  if (varying.length !== 1 || varying[0].parts.length !== 1 || k.scratchBytes >= MAX_SCRATCH_BYTES) return compute();
  const [
    {
      type,
      parts: [part],
    },
  ] = varying;
  const key = f.let(part.type === 'f64' ? floatBits(part) : toI64(part));
  const stamp = storageOf(type) === 'slice' ? k.callNumber : storageOf(result.type) === 'slice' ? k.lastingText() : ONE;
  const index = toI32(shrU(mul(key, 0x9e3779b97f4a7c15n), 64 - INDEX_BITS));
  const entry = f.let(add(k.scratch(ENTRY_BYTES << INDEX_BITS), mul(index, ENTRY_BYTES)));
  f.if(
    and(eq(load('i64', entry), key), eq(load('i32', entry, STAMP), stamp)),
    () => assign(f, result, { ...loadScalar(f, result.type, entry, RESULT), valid: load('u8', entry, VALID) }),
    () => {
      compute();
      f.store('i64', entry, 0, key);
      f.store('i32', entry, STAMP, stamp);
      f.store('u8', entry, VALID, result.valid ?? ONE);
      storeScalar(f, result, entry, RESULT);
    },
  );
}

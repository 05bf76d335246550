// Calling a function's body costs as much as a hundred lookups, and dates and dictionary strings repeat.
import { storageOf } from '../../../catalog/types/storage.js';
import type { KernelBuilder } from '../kernel-builder.js';
import { assign, loadScalar, ONE, type Scalar, sliceLength, sliceStart, storeScalar } from './scalar.js';
import {
  add,
  type Code,
  constant,
  floatBits,
  gt,
  isZero,
  load,
  lt,
  ltU,
  mul,
  ne,
  select,
  shrU,
  sub,
  toI32,
  toI64,
} from '../wasm/code.js';
import type { Label, Local } from '../wasm/function-builder.js';

const INDEX_BITS = 12;
// An entry: the argument, when the entry holds, and the result. For text, also a copy and when that holds.
const STAMP = 8;
const VALID = 12;
const RESULT = 16;
const COPY = 32;
const COPY_STAMP = 36;
const ENTRY_BYTES = 40;
/** Each table is cleared for every task. */
const MAX_SCRATCH_BYTES = 2 ** 21;
const MAX_COPIED_BYTES = 512;
/** No slice is so long. */
const NULL_TEXT = -1;

// A miss adds 1 to a debt, and a hit pays some back. While the debt is too high, the table rests.
const PAID_BY_HIT = 3;
const MAX_DEBT = 2 << INDEX_BITS;
const ROWS_OF_REST = 32 * MAX_DEBT;

/** How entries are known to be still good. */
interface Freshness {
  /** Leaves by `stale` if the entry is not. */
  check(entry: Code, stale: Label): void;
  record(entry: Code): void;
}

const whileEqual = ({ f }: KernelBuilder, stamp: Code): Freshness => ({
  check: (entry, stale) => f.branchIf(ne(load('i32', entry, STAMP), stamp), stale),
  record: (entry) => f.store('i32', entry, STAMP, stamp),
});

/** An address stands for a text only during one call of the kernel. In a later one, the bytes are compared once. */
function whileSameText(k: KernelBuilder, text: Code): Freshness {
  const { f } = k;
  return {
    check: (entry, stale) =>
      f.if(ne(load('i32', entry, STAMP), k.callNumber), () => {
        f.branchIf(ne(load('i32', entry, COPY_STAMP), k.lastingText()), stale);
        const isSame = f.call('equalBytes', 'i32', load('i32', entry, COPY), sliceStart(text), sliceLength(text));
        f.branchIf(isZero(isSame), stale);
        f.store('i32', entry, STAMP, k.callNumber);
      }),
    record(entry) {
      f.store('i32', entry, STAMP, k.callNumber);
      f.store('i32', entry, COPY_STAMP, 0);
      f.if(ltU(sliceLength(text), MAX_COPIED_BYTES), () => {
        f.store('i32', entry, COPY, sliceStart(f.call('heapCopy', 'i64', k.heap, text)));
        f.store('i32', entry, COPY_STAMP, k.lastingText());
      });
    },
  };
}

/** Those that are emitting what a text's table remembers. A second table within would add little. */
const withinText = new WeakSet<KernelBuilder>();

export const canRememberByText = (k: KernelBuilder): boolean =>
  !withinText.has(k) && k.scratchBytes < MAX_SCRATCH_BYTES;

/** Runs `compute`, which is a pure function of `args`, only for an argument that it has not just seen. Only text may be NULL. */
export function remembered(
  k: KernelBuilder,
  args: readonly Scalar[],
  result: Scalar<Local>,
  compute: () => void,
): void {
  const { f } = k;
  const varying = args.filter(({ known }) => known === undefined);
  if (varying.length !== 1 || varying[0].parts.length !== 1 || k.scratchBytes >= MAX_SCRATCH_BYTES) return compute();
  const { type, parts, valid } = varying[0];
  const isText = storageOf(type) === 'slice';
  if (isText && withinText.has(k)) return compute();
  const key = f.let(parts[0].type === 'f64' ? floatBits(parts[0]) : toI64(parts[0]));
  if (isText && valid) f.set(key, select(valid, key, NULL_TEXT));
  const freshness = isText
    ? whileSameText(k, key)
    : whileEqual(k, storageOf(result.type) === 'slice' ? k.lastingText() : ONE);
  const [table, account] = [k.scratch(ENTRY_BYTES << INDEX_BITS), k.scratch(8)];
  const debt = f.let(load('i32', account));
  const entry = f.let(constant('i32', 0));
  f.block((done) => {
    f.block((miss) => {
      f.branchIf(gt(debt, MAX_DEBT), miss);
      f.set(entry, add(table, mul(toI32(shrU(mul(key, 0x9e3779b97f4a7c15n), 64 - INDEX_BITS)), ENTRY_BYTES)));
      f.branchIf(ne(load('i64', entry), key), miss);
      freshness.check(entry, miss);
      assign(f, result, { ...loadScalar(f, result.type, entry, RESULT), valid: load('u8', entry, VALID) });
      f.if(gt(debt, 0), () => f.store('i32', account, 0, sub(debt, PAID_BY_HIT)));
      f.branch(done);
    });
    f.store('i32', account, 0, select(lt(debt, ROWS_OF_REST), add(debt, 1), 0));
    if (isText) withinText.add(k);
    compute();
    if (isText) withinText.delete(k);
    f.if(entry, () => {
      f.store('i64', entry, 0, key);
      freshness.record(entry);
      f.store('u8', entry, VALID, result.valid ?? ONE);
      storeScalar(f, result, entry, RESULT);
    });
  });
}

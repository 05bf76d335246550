// Calling a function's body costs as much as a hundred lookups, and dates and dictionary strings repeat.
import { storageOf } from '../../catalog/types/storage.js';
import type { Intrinsic } from './intrinsics/intrinsic.js';
import type { KernelBuilder } from './kernel-builder.js';
import { assign, loadScalar, ONE, type Scalar, sliceLength, sliceStart, storeScalar, variable } from './scalar.js';
import {
  add,
  and,
  type Code,
  constant,
  floatBits,
  gt,
  isZero,
  le,
  load,
  lt,
  mul,
  ne,
  select,
  shrU,
  sub,
  toI32,
  toI64,
} from './wasm/code.js';
import type { Label, Local } from './wasm/function-builder.js';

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
      f.if(le(sliceLength(text), MAX_COPIED_BYTES), () => {
        f.store('i32', entry, COPY, sliceStart(f.call('heapCopy', 'i64', k.heap, text)));
        f.store('i32', entry, COPY_STAMP, k.lastingText());
      });
    },
  };
}

/** Runs `compute`, which is a pure function of `args`, only for an argument that it has not just seen. */
export function remembered(
  k: KernelBuilder,
  args: readonly Scalar[],
  result: Scalar<Local>,
  compute: () => void,
): void {
  const { f } = k;
  const varying = args.filter(({ known }) => known === undefined);
  if (varying.length !== 1 || varying[0].parts.length !== 1 || k.scratchBytes >= MAX_SCRATCH_BYTES) return compute();
  const [part] = varying[0].parts;
  const key = f.let(part.type === 'f64' ? floatBits(part) : toI64(part));
  const freshness =
    storageOf(varying[0].type) === 'slice'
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
    compute();
    f.if(entry, () => {
      f.store('i64', entry, 0, key);
      freshness.record(entry);
      f.store('u8', entry, VALID, result.valid ?? ONE);
      storeScalar(f, result, entry, RESULT);
    });
  });
}

/** For an intrinsic of a strict function that costs several lookups. */
export const remembering =
  (intrinsic: Intrinsic): Intrinsic =>
  (args, type) => {
    const fastPath = intrinsic(args, type);
    if (!fastPath) return undefined;
    return (emitter) => {
      const { k, f } = emitter;
      const result = variable(f, type, true);
      let mayBeNull = false;
      remembered(k, args, result, () =>
        f.block((done) => {
          const nullIf = (condition: Code): void => {
            mayBeNull = true;
            f.set(result.valid as Local, 0);
            f.branchIf(condition, done);
          };
          assign(f, result, { type, parts: fastPath({ ...emitter, nullIf }) });
        }),
      );
      if (mayBeNull) emitter.nullIf(isZero(result.valid as Local));
      return result.parts;
    };
  };

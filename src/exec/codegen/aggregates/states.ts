// The states of accumulators, and how each takes one more value. A state starts as zeros.
import { storageOf } from '../../../catalog/types/storage.js';
import type { Accumulation } from '../../../planner/physical/operators/aggregate.js';
import type { VectorType } from '../../memory/batch.js';
import { less } from '../expressions/compare.js';
import type { Cell } from '../keys/entry-layout.js';
import { daysIn, intervalOf, monthsIn } from '../intrinsics/dates.js';
import { halvesOf } from '../intrinsics/decimal.js';
import { additionOverflows } from '../intrinsics/integers.js';
import type { KernelBuilder } from '../kernel-builder.js';
import { loadScalar, ONE, type Scalar, storeScalar, when } from '../expressions/scalar.js';
import { add, and, type Code, eq, floatAbs, isZero, load, lt, ltU, ne, or, toI32, toI64 } from '../wasm/code.js';

export const FLOAT_OVERFLOW = 'value out of range: overflow';
export const NUMERIC_OVERFLOW = 'value overflows numeric format';

/** A state that picks among values must know whether it has seen one, even if every group has. */
export const stateType = ({ column: { type, nullable }, accumulator }: Accumulation): VectorType => ({
  type,
  nullable: nullable || accumulator === 'min' || accumulator === 'max' || accumulator === 'first',
});

function sumOf(k: KernelBuilder, before: Code, value: Scalar): Code {
  const { f } = k;
  if (before.type === 'f64') {
    const sum = f.let(add(before, value.parts[0]));
    const wereFinite = and(lt(floatAbs(before), Infinity), lt(floatAbs(value.parts[0]), Infinity));
    f.if(eq(floatAbs(sum), Infinity), () => k.failIf(wereFinite, '22003', FLOAT_OVERFLOW));
    return sum;
  }
  const addend = toI64(value.parts[0]);
  const sum = f.let(add(before, addend));
  k.failIf(additionOverflows(before, addend, sum), '22003', 'bigint out of range');
  return sum;
}

/** The high half changes only when the sum changes its sign or passes 64 bits, so it is mostly left alone. */
function addToWideSum(k: KernelBuilder, value: Scalar, entry: Code, offset: number): void {
  const { f } = k;
  const [low, high] = halvesOf(value.parts.map(toI64));
  const lowSum = f.let(add(load('i64', entry, offset), low));
  f.store('i64', entry, offset, lowSum);
  const carried = f.let(add(high, toI64(ltU(lowSum, low))));
  f.if(ne(carried, 0), () => {
    const before = f.let(load('i64', entry, offset + 8));
    const highSum = f.let(add(before, carried));
    f.store('i64', entry, offset + 8, highSum);
    // No number of 64-bit values that could be read would fill 128 bits.
    if (value.parts.length === 2) k.failIf(additionOverflows(before, carried, highSum), '22003', NUMERIC_OVERFLOW);
  });
}

function sumOfIntervals(k: KernelBuilder, a: readonly Code[], b: readonly Code[]): Code[] {
  const { f } = k;
  const micros = f.let(add(a[0], b[0]));
  const [months, days] = [monthsIn, daysIn].map((partOf) => f.let(add(toI64(partOf(a)), toI64(partOf(b)))));
  const isTooWide = (part: Code): Code => ne(part, toI64(toI32(part)));
  k.failIf(
    or(additionOverflows(a[0], b[0], micros), or(isTooWide(months), isTooWide(days))),
    '22008',
    'interval out of range',
  );
  return intervalOf(months, days, micros);
}

function sumOfMoments(k: KernelBuilder, heap: Code | undefined, before: Code, part: Code): Code {
  if (!heap) throw new Error('a sum of moments needs a heap');
  const sum = k.f.let(k.f.call('addMoments', 'i64', heap, before, part));
  k.failIf(isZero(sum), '22003', FLOAT_OVERFLOW);
  return sum;
}

/** Without a `heap`, a text state points at the value that it was given. */
export function update(
  k: KernelBuilder,
  accumulator: Accumulation['accumulator'],
  value: Scalar | undefined,
  cell: Cell,
  entry: Code,
  heap?: Code,
): void {
  const { f } = k;
  const { type, offset, validityOffset } = cell;
  const loadState = (): Scalar => loadScalar(f, type, entry, offset);
  const markValid = (): void => {
    if (cell.nullable) f.store('u8', entry, validityOffset, 1);
  };
  const keep = (parts: readonly Code[]): void => {
    storeScalar(f, { type, parts }, entry, offset);
    markValid();
  };
  if (!value || accumulator === 'count') return keep([add(loadState().parts[0], toI64(value?.valid ?? ONE))]);
  when(f, value.valid, () => {
    if (accumulator === 'sum' || accumulator === 'sumCounts') {
      if (type.kind === 'interval') return keep(sumOfIntervals(k, loadState().parts, value.parts));
      if (type.kind === 'bytea') return keep([sumOfMoments(k, heap, loadState().parts[0], value.parts[0])]);
      if (storageOf(type) !== 'i128') return keep([sumOf(k, loadState().parts[0], value)]);
      addToWideSum(k, value, entry, offset);
      return markValid();
    }
    const state = loadState();
    const isFirst = isZero(load('u8', entry, validityOffset));
    const replaces =
      accumulator === 'first'
        ? isFirst
        : or(isFirst, accumulator === 'min' ? less(f, value, state) : less(f, state, value));
    f.if(replaces, () =>
      keep(
        heap && storageOf(type) === 'slice'
          ? [f.call('heapReplace', 'i64', heap, state.parts[0], value.parts[0])]
          : value.parts,
      ),
    );
  });
}

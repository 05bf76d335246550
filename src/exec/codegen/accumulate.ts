// One loop that evaluates the arguments of all accumulations and updates their states. A state starts as zeros.
import { storageOf } from '../../catalog/types/storage.js';
import type { Expr } from '../../planner/logical/expr.js';
import type { Accumulation, Field } from '../../planner/physical/plan.js';
import { type Batch, pick, type VectorType } from '../memory/batch.js';
import type { Scope } from '../memory/workspace.js';
import { less } from './compare.js';
import type { Cell, EntryLayout } from './entry-layout.js';
import { localize } from './evaluators.js';
import { type EachRow, ExpressionKernel } from './expression-kernel.js';
import { halvesOf } from './intrinsics/decimal.js';
import { additionOverflows } from './intrinsics/integers.js';
import type { KernelBuilder } from './kernel-builder.js';
import type { CallContext } from './kernel.js';
import { loadScalar, ONE, type Scalar, storeScalar, when } from './scalar.js';
import { add, and, type Code, eq, floatAbs, isZero, load, lt, ltU, mul, ne, or, shl, toI64 } from './wasm/code.js';

const MAX_COMPUTED_FIRST = 24;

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
    f.if(eq(floatAbs(sum), Infinity), () => k.failIf(wereFinite, '22003', 'value out of range: overflow'));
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

/** `numbers` holds each row's entry. With no keys there is one entry, and it is not looked at. */
export type Accumulate = (batch: Batch, numbers: number, entries: number, heap: number) => void;

export function accumulator(
  scope: Scope & CallContext,
  accumulations: readonly Accumulation[],
  fields: readonly Field[],
  layout: EntryLayout,
): Accumulate {
  if (accumulations.length === 0) return () => {};
  const { positions, inputs, local } = localize(
    accumulations.flatMap(({ arg, filter }) => [filter ?? [], arg ?? []].flat()),
    fields,
  );
  const calls = accumulations.map(({ accumulator, arg, filter }) => ({
    accumulator,
    arg: arg && local(arg),
    filter: filter && local(filter),
  }));
  // With all arguments computed first, a row that optimistic code gives up has changed no state.
  const computesFirst = calls.length <= MAX_COMPUTED_FIRST && calls.every(({ filter }) => !filter);
  const exprs = computesFirst ? calls.flatMap(({ arg }) => arg ?? []) : [];
  const build = (k: KernelBuilder, eachRow: EachRow): void => {
    const { f } = k;
    const vectors = k.vectors(inputs);
    const [numbers, entries, heap] = [k.argument(), k.argument(), k.argument()];
    eachRow(vectors, (row, compiler) => {
      const values = new Map(exprs.filter(({ kind }) => kind !== 'column').map((arg) => [arg, compiler.compile(arg)]));
      const valueOf = (arg: Expr): Scalar => values.get(arg) ?? compiler.compile(arg);
      const entry =
        layout.keys.length === 0
          ? entries
          : f.let(add(entries, mul(load('i32', add(numbers, shl(row, 2))), layout.bytes)));
      compiler.each(calls, ({ accumulator, arg, filter }, i) => {
        const apply = (): void => update(k, accumulator, arg && valueOf(arg), layout.states[i], entry, heap);
        if (filter) f.if(compiler.holds(filter), () => compiler.conditionally(apply));
        else apply();
      });
    });
  };
  const kernel = new ExpressionKernel(scope, {
    shape: ['accumulate', inputs, calls, layout],
    exprs,
    resumes: true,
    build,
  });
  return ({ rows, vectors }, numbers, entries, heap) =>
    void kernel.run(rows, pick(vectors, positions), numbers, entries, heap);
}

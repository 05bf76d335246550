// One loop that evaluates the arguments of all accumulations and updates their states.
import type { Expr } from '../../../planner/logical/expr.js';
import type { Accumulation } from '../../../planner/physical/operators/aggregate.js';
import type { Field } from '../../../planner/physical/plan.js';
import { type Batch, pick } from '../../memory/batch.js';
import type { Scope } from '../../memory/workspace.js';
import type { EntryLayout } from '../keys/entry-layout.js';
import { localize } from '../evaluators.js';
import { type EachRow, ExpressionKernel } from '../expression-kernel.js';
import type { KernelBuilder } from '../kernel-builder.js';
import type { CallContext } from '../kernel.js';
import type { Scalar } from '../expressions/scalar.js';
import { update } from './states.js';
import { add, load, mul, shl } from '../wasm/code.js';

const MAX_COMPUTED_FIRST = 24;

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

import type { AggregateFunction, CallSite } from '../../../catalog/functions/definition.js';
import { type Expr, ifElse, literal } from '../../../planner/logical/expr.js';
import type { AggregateCall } from '../../../planner/logical/plan.js';
import type { Batch, Vector } from '../../memory/batch.js';
import type { TextHeap } from '../../memory/text-heap.js';
import type { OperatorContext } from '../context.js';

export type ByBody = Extract<AggregateFunction['computed'], { by: 'body' }>;

/** An aggregate with no accumulator, over a batch of groups at most. */
export interface BodyCall {
  /** The groups' numbers never fall. */
  add(batch: Batch, groupNumbers: number): void;
  /** The results last until the heap is cleared, and until `clear`. */
  results(groups: number, heap: TextHeap): Vector;
  clear(): void;
}

export const callSiteOf = (
  { args, column }: Pick<AggregateCall, 'args' | 'column'>,
  context: OperatorContext,
): CallSite => ({
  argTypes: args.map(({ type }) => type),
  type: column.type,
  environment: context.environment,
  partition: context.partition,
  seed: context.nextSeed(),
});

/** NULL for the rows that a call's FILTER rejects, on which an argument must not fail. */
export const guarded = (expr: Expr, filter?: Expr): Expr =>
  filter ? ifElse(filter, expr, literal(null, expr.type)) : expr;

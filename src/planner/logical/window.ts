import type { Column, Expr } from './expr.js';
import type { LogicalPlan, SortKey } from './plan.js';

export type FrameBound =
  | { readonly kind: 'unbounded' | 'current' }
  /** In ROWS and GROUPS frames: how many rows or groups of peers after the current one, or before it if negative. */
  | { readonly kind: 'offset'; readonly offset: number }
  /**
   * In RANGE frames, which then have one order key: `key` is that key, maybe in a wider type, and `value` is what it is
   * at this end of the frame. The two have one type, and are NULL together.
   */
  | { readonly kind: 'value'; readonly key: Expr; readonly value: Expr };

export interface Frame {
  readonly unit: 'rows' | 'groups' | 'range';
  readonly start: FrameBound;
  readonly end: FrameBound;
  readonly exclude?: 'current' | 'group' | 'ties';
}

/** The arguments of `lag` and `lead` are the value, an int8 offset and a default; that of `ntile` and `nth_value` is int8. */
export type WindowFunction =
  | 'row_number'
  | 'rank'
  | 'dense_rank'
  | 'percent_rank'
  | 'cume_dist'
  | 'ntile'
  | 'lag'
  | 'lead'
  | 'first_value'
  | 'last_value'
  | 'nth_value';

export interface WindowCall {
  readonly column: Column;
  /** An aggregate goes by its id. One that is an average is split before it runs. */
  readonly fn: WindowFunction | { readonly aggregate: string };
  readonly args: readonly Expr[];
  readonly frame: Frame;
  readonly filter?: Expr;
  /** For the functions that pick a value: rows where it is NULL do not count. */
  readonly ignoreNulls?: true;
}

export const WHOLE_PARTITION: Frame = { unit: 'range', start: { kind: 'unbounded' }, end: { kind: 'unbounded' } };

/** A call that needs no argument and no frame. */
export const counted = (fn: 'row_number' | 'rank', column: Column): WindowCall => ({
  column,
  fn,
  args: [],
  frame: { unit: 'rows', start: { kind: 'unbounded' }, end: { kind: 'current' } },
});

/** Numbers the rows of each partition from 1, in an int8 column. */
export const numberRows = (
  input: LogicalPlan,
  column: Column,
  partitionBy: readonly Expr[],
  orderBy: readonly SortKey[] = [],
): LogicalPlan => ({ kind: 'window', input, partitionBy, orderBy, calls: [counted('row_number', column)] });

export function mapCallExprs(call: WindowCall, change: (expr: Expr) => Expr): WindowCall {
  const { args, filter, frame } = call;
  const inBound = (bound: FrameBound): FrameBound =>
    bound.kind === 'value' ? { ...bound, key: change(bound.key), value: change(bound.value) } : bound;
  return {
    ...call,
    args: args.map((arg) => change(arg)),
    filter: filter && change(filter),
    frame: { ...frame, start: inBound(frame.start), end: inBound(frame.end) },
  };
}

export function exprsOfCall(call: WindowCall): Expr[] {
  const exprs: Expr[] = [];
  mapCallExprs(call, (expr) => (exprs.push(expr), expr));
  return exprs;
}

// What holds of a plan's rows: how they are spread over its tasks, how they are ordered in each, and what computes them.
import type { Column, Expr } from '../logical/expr.js';
import { canFail, isVolatile } from '../logical/properties.js';
import { traitsOf } from './definition.js';
import { isMaterialized } from './nodes.js';
import type { Hashing, Limit, OrderKey, PhysicalPlan } from './plan.js';

export type Distribution =
  | { readonly kind: 'single' | 'unknown' }
  /** Each key is a set of column ids that hold equal values. */
  | ({ readonly kind: 'hash'; readonly keys: readonly ReadonlySet<number>[] } & Hashing)
  | { readonly kind: 'range'; readonly keys: readonly OrderKey[] };

export const SINGLE: Distribution = { kind: 'single' };

export const UNKNOWN: Distribution = { kind: 'unknown' };

export const hashedBy = (keys: readonly Column[], count: number, hash: Hashing['hash']): Distribution => ({
  kind: 'hash',
  keys: keys.map(({ id }) => new Set([id])),
  count,
  hash,
});

export const distributionOf = (plan: PhysicalPlan): Distribution => traitsOf(plan).distribution(plan);

export const isSingle = (plan: PhysicalPlan): boolean => distributionOf(plan).kind === 'single';

export const orderingOf = (plan: PhysicalPlan): readonly OrderKey[] => traitsOf(plan).ordering(plan);

export const startsWith = (order: readonly OrderKey[], start: readonly OrderKey[]): boolean =>
  start.every(({ column, descending, nullsFirst, grouped }, i) => {
    const key = order[i] as OrderKey | undefined;
    if (key?.column.id !== column.id) return false;
    return grouped === true || (!key.grouped && key.descending === descending && key.nullsFirst === nullsFirst);
  });

/** Whether it cuts a sort by ranges. Their sizes then tell each task which of its own rows are wanted. */
export const cutsRanges = ({ phase, input }: Limit): boolean =>
  phase === 'whole' && input.kind === 'sort' && isMaterialized(input.input) && distributionOf(input).kind === 'range';

/** What the operator itself evaluates. */
export const exprsIn = (node: PhysicalPlan): readonly (Expr | undefined)[] => traitsOf(node).exprs(node);

/** Whether it may be spared a row with no other change than that row's absence: no error is missed, and no draw. */
export const isInert = (node: PhysicalPlan): boolean =>
  exprsIn(node).every((expr) => !expr || !(canFail(expr) || isVolatile(expr)));

export const isVolatileNode = (node: PhysicalPlan): boolean => exprsIn(node).some((expr) => expr && isVolatile(expr));

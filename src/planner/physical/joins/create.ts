import { and, cast, columnsIn, type Expr } from '../../logical/expr.js';
import type * as Logical from '../../logical/plan.js';
import { keepsRightColumns, outputOf } from '../../logical/tree.js';
import { splitCondition } from '../../rules/analysis/comparisons.js';
import { estimate } from '../../rules/estimate.js';
import { estimateExpr } from '../../rules/statistics/column-estimate.js';
import type { Creator } from '../create.js';
import { also, field, named, type Needed, newNode } from '../nodes.js';
import type { Field, Join, Size } from '../plan.js';

/** A hint holds for the nearest join above it. */
function hintOn(plan: Logical.LogicalPlan): Logical.JoinHint | undefined {
  return plan.kind === 'hint' ? plan.hint : 'input' in plan ? hintOn(plan.input) : undefined;
}

export function createJoin(plan: Logical.Join, needed: Needed, size: Size, creator: Creator): Join {
  const { type, mark, nullAware } = plan;
  if (type === 'right') throw new Error('a right join was not flipped');
  const split = splitCondition(plan);
  const keyPairs = nullAware ? nullAwareKey(plan) : split.keys;
  const residue = nullAware ? [] : split.residue;
  const carried = also(needed, residue);
  // The two floats share a storage but not a shuffle hash.
  const alike = (expr: Expr, other: Expr): Expr => (expr.type.kind === 'float4' ? cast(expr, other.type) : expr);
  const leftKeys = keyPairs.map(({ left, right }) => named(alike(left, right)));
  const rightKeys = keyPairs.map(({ left, right }) => named(alike(right, left)));
  const left = creator.withKeys(plan.left, carried, leftKeys);
  const right = creator.withKeys(plan.right, carried, rightKeys);

  const padded = (fields: readonly Field[], isPadded: boolean): Field[] =>
    fields.filter(({ id }) => needed.has(id)).map((column) => (isPadded ? field(column, true) : column));
  const distinct = (side: Logical.LogicalPlan, key: Expr): number => estimateExpr(key, estimate(side).column).distinct;
  return {
    kind: 'join',
    node: newNode(),
    output: [
      ...padded(left.output, type === 'full'),
      ...(keepsRightColumns(type) ? padded(right.output, type !== 'inner') : []),
      ...(mark ? [field(mark, nullAware === true)] : []),
    ],
    estimate: size,
    type,
    left,
    right,
    keys: keyPairs.map((pair, i) => ({
      left: leftKeys[i].column,
      right: rightKeys[i].column,
      nullSafe: pair.op === '<=>',
      estimate: { left: distinct(plan.left, pair.left), right: distinct(plan.right, pair.right) },
    })),
    residual: residue.length > 0 ? and(residue) : undefined,
    mark,
    nullAware,
    planned: { rows: size.rows, left: left.estimate.rows, right: right.estimate.rows },
    hints: { left: hintOn(plan.left), right: hintOn(plan.right) },
    strategy: 'broadcastNestedLoop',
    build: 'right',
    probeLeads: undefined,
    switchedFrom: undefined,
  };
}

/** Either side of the equality may be a constant, which is not a key by the usual test. */
function nullAwareKey({ condition, left, right }: Logical.Join) {
  if (condition.kind !== 'compare' || condition.op !== '=') throw new Error('a null-aware join needs one equality');
  const reads = (expr: Expr, side: Logical.LogicalPlan): boolean =>
    outputOf(side).some(({ id }) => columnsIn([expr]).has(id));
  const [a, b] = condition.args;
  return [reads(a, right) || reads(b, left) ? { op: '=', left: b, right: a } : { op: '=', left: a, right: b }];
}

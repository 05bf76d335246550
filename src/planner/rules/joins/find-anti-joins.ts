import { copyPlan, renameColumns } from '../../logical/copy.js';
import { conjuncts, type Expr } from '../../logical/expr.js';
import { outputIds } from '../../logical/scope.js';
import { filter, outputOf } from '../../logical/tree.js';
import { columnMayBeNull } from '../analysis/nullability.js';
import { nullOf, partition, select } from '../build.js';
import { everywhere } from '../rule.js';

/** A left join that is filtered down to its padded rows is an anti join. */
export const findAntiJoins = everywhere((plan) => {
  if (plan.kind !== 'filter' || plan.input.kind !== 'join' || plan.input.type !== 'left') return plan;
  const join = plan.input;
  const findsPadding = (test: Expr): boolean => {
    const tested = test.kind === 'isNull' ? test.args[0] : undefined;
    if (tested?.kind !== 'column' || !outputIds(join.right).has(tested.id)) return false;
    return !columnMayBeNull({ ...join, type: 'inner' }, tested.id);
  };
  const [found, others] = partition(conjuncts(plan.predicate), findsPadding);
  if (found.length === 0) return plan;
  // The right side still defines its columns, so a copy takes its place and leaves their ids to the padding.
  const { plan: right, columns } = copyPlan(join.right);
  const anti = { ...join, type: 'anti', right, condition: renameColumns(join.condition, columns) } as const;
  const padding = new Map(outputOf(join.right).map(({ id, type }) => [id, nullOf(type)]));
  return filter(select(anti, outputOf(join), padding), others);
});

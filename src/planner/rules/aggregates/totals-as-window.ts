import { type Column, type Expr, ref, substitute } from '../../logical/expr.js';
import type { AggregateCall, Join, LogicalPlan, Shared } from '../../logical/plan.js';
import { isVolatile } from '../../logical/properties.js';
import { exprsOf, filter, outputOf, passThrough, transformUp } from '../../logical/tree.js';
import { WHOLE_PARTITION, type WindowCall } from '../../logical/window.js';
import { mayDependOnOrder } from '../analysis/accumulators.js';
import { definitionsOf, extend, select } from '../build.js';
import { estimate } from '../estimate.js';
import { pushPredicates } from '../pushdown/push-predicates.js';
import type { Rule } from '../rule.js';
import { usesOfShared } from '../shared/uses.js';

/** The window is one task. Over more rows, that costs more than the stages that it saves. */
const MAX_ROWS = 100_000;

/** A one-row aggregate of a shared result, with the projections above and below it. */
interface Totals {
  readonly source: Shared;
  /** Another copy's rows, each with the columns of the totals. */
  beside(copy: Shared): LogicalPlan;
}

const fitsWindow = (call: AggregateCall): boolean => !call.distinct && !mayDependOnOrder(call);

function asTotals(plan: LogicalPlan): Totals | undefined {
  if ((plan.kind !== 'project' && plan.kind !== 'aggregate') || exprsOf(plan).some(isVolatile)) return undefined;
  if (plan.kind === 'project') {
    const below = asTotals(plan.input);
    return below && { source: below.source, beside: (copy) => extend(below.beside(copy), plan.items) };
  }
  const { input, groups, calls } = plan;
  const source = input.kind === 'project' ? input.input : input;
  if (source.kind !== 'shared' || groups.length > 0 || calls.length === 0 || !calls.every(fitsWindow)) return undefined;
  if (source.required || exprsOf(input).some(isVolatile)) return undefined;

  function beside(copy: Shared): LogicalPlan {
    const own = outputOf(copy);
    const twins = new Map(outputOf(source).map(({ id }, i) => [id, ref(own[i])]));
    const definitions = definitionsOf(input.kind === 'project' ? input.items : []);
    const restate = (expr: Expr): Expr => substitute(substitute(expr, definitions), twins);
    const overAll = ({ column, fn, args, filter }: AggregateCall): WindowCall => ({
      column,
      fn: { aggregate: fn },
      args: args.map(restate),
      filter: filter && restate(filter),
      frame: WHOLE_PARTITION,
    });
    return { kind: 'window', input: copy.input, partitionBy: [], orderBy: [], calls: calls.map(overAll) };
  }
  return { source, beside };
}

/** The plan with the totals in each row, if each is made from a row of their source that no join has padded. */
function withTotals(plan: LogicalPlan, totals: Totals, added: readonly Column[]): LogicalPlan | undefined {
  switch (plan.kind) {
    case 'shared':
      return plan.key === totals.source.key && estimate(plan).rows <= MAX_ROWS ? totals.beside(plan) : undefined;
    case 'filter':
    case 'project': {
      const input = withTotals(plan.input, totals, added);
      if (!input || plan.kind === 'filter') return input && { ...plan, input };
      return { ...plan, input, items: [...plan.items, ...added.map(passThrough)] };
    }
    case 'join': {
      const left = plan.type === 'full' ? undefined : withTotals(plan.left, totals, added);
      const right = !left && plan.type === 'inner' ? withTotals(plan.right, totals, added) : undefined;
      return left ? { ...plan, left } : right && { ...plan, right };
    }
    default:
      return undefined;
  }
}

/**
 * Where a small shared result is read only to be joined with its own totals, as in `x = (SELECT max(x) FROM c)`, a
 * window computes them, and nothing has to be stored or broadcast.
 */
export const totalsAsWindow: Rule = (root, context) => {
  const uses = usesOfShared(root);
  function inJoin(join: Join): LogicalPlan {
    const totals = asTotals(join.right);
    if (!totals || uses.get(totals.source.key)?.length !== 2) return join;
    const joined = withTotals(join.left, totals, outputOf(join.right));
    return joined ? select(pushPredicates(filter(joined, [join.condition]), context), outputOf(join)) : join;
  }
  if (uses.size === 0) return root;
  return transformUp(root, (plan) => (plan.kind === 'join' && plan.type === 'inner' ? inJoin(plan) : plan));
};

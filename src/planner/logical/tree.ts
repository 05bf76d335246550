import { countStep } from '../time-slice.js';
import { and, type Column, type Expr, isTrue, ref } from './expr.js';
import { mapKeeping, withField } from './immutable.js';
import { memoize } from './memoize.js';
import type { AggregateCall, Generate, Join, JoinType, LogicalPlan, NamedExpr, SortKey } from './plan.js';
import { mapCallExprs } from './window.js';

/** Logical and physical plans name their children alike. */
interface Branching<Plan> {
  readonly input?: Plan;
  readonly left?: Plan;
  readonly right?: Plan;
  readonly inputs?: readonly Plan[];
}

const NO_CHILDREN = [] as const;

// Every pass over a plan comes through these four, so they allocate nothing for a node that stays as it is.

export function childrenOf<Plan extends { readonly kind: string }>(plan: Plan): readonly Plan[] {
  countStep();
  const node = plan as Branching<Plan>;
  if (node.input) return [node.input];
  return node.left ? [node.left, node.right as Plan] : (node.inputs ?? NO_CHILDREN);
}

/** Returns the same node when no child changed. */
export function mapChildren<Plan extends { readonly kind: string }>(
  plan: Plan,
  change: (child: Plan, index: number) => Plan,
): Plan {
  countStep();
  const node = plan as Branching<Plan>;
  if (node.input) {
    const input = change(node.input, 0);
    return input === node.input ? plan : { ...plan, input };
  }
  if (node.left) {
    const left = change(node.left, 0);
    const right = change(node.right as Plan, 1);
    return left === node.left && right === node.right ? plan : { ...plan, left, right };
  }
  const inputs = node.inputs && mapKeeping(node.inputs, change);
  return inputs === node.inputs ? plan : { ...plan, inputs };
}

export function transformUp<Plan extends { readonly kind: string }>(plan: Plan, change: (node: Plan) => Plan): Plan {
  const visit = (node: Plan): Plan => change(mapChildren(node, visit));
  return visit(plan);
}

/** Parents come before their children. */
export function nodesOf<Plan extends { readonly kind: string }>(plan: Plan): Plan[] {
  const nodes: Plan[] = [];
  const visit = (node: Plan): Plan => {
    nodes.push(node);
    return mapChildren(node, visit);
  };
  visit(plan);
  return nodes;
}

export const keepsRightColumns = (type: JoinType): boolean => type !== 'semi' && type !== 'anti' && type !== 'mark';

export const generatedColumns = ({ calls, ordinality }: Pick<Generate, 'calls' | 'ordinality'>): Column[] => [
  ...calls.flatMap(({ columns }) => columns),
  ...(ordinality ? [ordinality] : []),
];

const columnOf = ({ column }: { readonly column: Column }): Column => column;

/** Kept, or each join of a chain would gather the columns of all below it anew. */
const outputOfBoth = memoize(({ left, right }: Join): readonly Column[] => outputOf(left).concat(outputOf(right)));

export function outputOf(plan: LogicalPlan): readonly Column[] {
  switch (plan.kind) {
    case 'scan':
    case 'values':
    case 'expand':
    case 'union':
    case 'recursive':
    case 'workTable':
    case 'write':
      return plan.columns;
    case 'range':
      return [plan.column];
    case 'project':
      return plan.items.map(columnOf);
    case 'aggregate':
      return plan.groups.map(columnOf).concat(plan.calls.map(columnOf));
    case 'join':
      if (keepsRightColumns(plan.type)) return outputOfBoth(plan);
      return plan.mark ? [...outputOf(plan.left), plan.mark] : outputOf(plan.left);
    case 'window':
      return outputOf(plan.input).concat(plan.calls.map(columnOf));
    case 'generate':
      return [...outputOf(plan.input), ...generatedColumns(plan)];
    case 'filter':
    case 'hint':
    case 'sort':
    case 'limit':
    case 'repartition':
    case 'shared':
      return outputOf(plan.input);
  }
}

const mapHeld = <Item extends NamedExpr | SortKey>(items: readonly Item[], change: (expr: Expr) => Expr) =>
  mapKeeping(items, (item) => {
    const expr = change(item.expr);
    return expr === item.expr ? item : { ...item, expr };
  });

function mapAggregateCall(call: AggregateCall, change: (expr: Expr) => Expr): AggregateCall {
  const args = mapKeeping(call.args, change);
  const filter = call.filter && change(call.filter);
  const orderBy = mapHeld(call.orderBy, change);
  return args === call.args && filter === call.filter && orderBy === call.orderBy
    ? call
    : { ...call, args, filter, orderBy };
}

function mapWindowExprs(plan: LogicalPlan & { kind: 'window' }, change: (expr: Expr) => Expr): LogicalPlan {
  let hasChanged = false;
  const one = (expr: Expr): Expr => {
    const result = change(expr);
    hasChanged ||= result !== expr;
    return result;
  };
  const calls = plan.calls.map((call) => mapCallExprs(call, one));
  const partitionBy = plan.partitionBy.map(one);
  const orderBy = mapHeld(plan.orderBy, one);
  return hasChanged ? { ...plan, partitionBy, orderBy, calls } : plan;
}

/** Rewrites the node's own expressions, and returns the same node when none changed. */
export function mapExprs(plan: LogicalPlan, rewrite: (expr: Expr) => Expr): LogicalPlan {
  const change = (expr: Expr): Expr => rewrite(expr);
  switch (plan.kind) {
    case 'filter':
      return withField(plan, 'predicate', change(plan.predicate));
    case 'project':
      return withField(plan, 'items', mapHeld(plan.items, change));
    case 'aggregate': {
      const grouped = withField(plan, 'groups', mapHeld(plan.groups, change));
      const calls = mapKeeping(plan.calls, (call) => mapAggregateCall(call, change));
      return withField(grouped, 'calls', calls);
    }
    case 'expand': {
      const projections = mapKeeping(plan.projections, (exprs) => mapKeeping(exprs, change));
      return withField(plan, 'projections', projections);
    }
    case 'join':
      return withField(plan, 'condition', change(plan.condition));
    case 'sort':
    case 'repartition':
      return withField(plan, 'keys', mapHeld(plan.keys, change));
    case 'window':
      return mapWindowExprs(plan, change);
    case 'generate': {
      const calls = mapKeeping(plan.calls, (call) => withField(call, 'args', mapKeeping(call.args, change)));
      return withField(plan, 'calls', calls);
    }
    default:
      return plan;
  }
}

export function exprsOf(plan: LogicalPlan): Expr[] {
  if (plan.kind === 'filter') return [plan.predicate];
  if (plan.kind === 'join') return [plan.condition];
  if (plan.kind === 'project') return plan.items.map(({ expr }) => expr);
  const exprs: Expr[] = [];
  mapExprs(plan, (expr) => (exprs.push(expr), expr));
  return exprs;
}

export const passThrough = (column: Column): NamedExpr => ({ column, expr: ref(column) });

export const project = (input: LogicalPlan, items: readonly NamedExpr[]): LogicalPlan => ({
  kind: 'project',
  input,
  items,
});

/** It passes every row, but holds back the tests that can fail and keeps joins apart, as PostgreSQL's OFFSET 0 does. */
export const fence = (input: LogicalPlan): LogicalPlan => ({ kind: 'limit', input, count: Infinity, offset: 0 });

export const isFence = (plan: LogicalPlan): boolean =>
  plan.kind === 'limit' && plan.count === Infinity && plan.offset === 0;

export function filter(input: LogicalPlan, predicates: readonly Expr[]): LogicalPlan {
  const predicate = and(predicates);
  return isTrue(predicate) ? input : { kind: 'filter', input, predicate };
}

import { countStep } from '../time-slice.js';
import { and, type Column, type Expr, isTrue, ref } from './expr.js';
import type { AggregateCall, Generate, JoinType, LogicalPlan, NamedExpr, SortKey } from './plan.js';
import { mapCallExprs } from './window.js';

type Branching<Plan> =
  { readonly input: Plan } | { readonly left: Plan; readonly right: Plan } | { readonly inputs: readonly Plan[] };

/** Serves logical and physical plans, which name their children alike. */
export function childrenOf<Plan extends { readonly kind: string }>(plan: Plan): readonly Plan[] {
  countStep();
  const node = plan as Plan & Branching<Plan>;
  if ('input' in node) return [node.input];
  if ('left' in node) return [node.left, node.right];
  return 'inputs' in node ? node.inputs : [];
}

/** Returns the same node when no child changed. */
export function mapChildren<Plan extends { readonly kind: string }>(
  plan: Plan,
  change: (child: Plan, index: number) => Plan,
): Plan {
  const before = childrenOf(plan);
  const after = before.map((child, index) => change(child, index));
  if (after.every((child, i) => child === before[i])) return plan;
  if ('input' in plan) return { ...plan, input: after[0] };
  return 'left' in plan ? { ...plan, left: after[0], right: after[1] } : { ...plan, inputs: after };
}

export const transformUp = <Plan extends { readonly kind: string }>(plan: Plan, change: (node: Plan) => Plan): Plan =>
  change(mapChildren(plan, (child) => transformUp(child, change)));

/** Parents come before their children. */
export function nodesOf<Plan extends { readonly kind: string }>(plan: Plan): Plan[] {
  const nodes: Plan[] = [];
  const visit = (node: Plan): void => {
    nodes.push(node);
    childrenOf(node).forEach(visit);
  };
  visit(plan);
  return nodes;
}

export const keepsRightColumns = (type: JoinType): boolean => type !== 'semi' && type !== 'anti' && type !== 'mark';

export const generatedColumns = ({ calls, ordinality }: Pick<Generate, 'calls' | 'ordinality'>): Column[] => [
  ...calls.flatMap(({ columns }) => columns),
  ...(ordinality ? [ordinality] : []),
];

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
      return plan.items.map((item) => item.column);
    case 'aggregate':
      return [...plan.groups, ...plan.calls].map((item) => item.column);
    case 'join':
      if (keepsRightColumns(plan.type)) return [...outputOf(plan.left), ...outputOf(plan.right)];
      return plan.mark ? [...outputOf(plan.left), plan.mark] : outputOf(plan.left);
    case 'window':
      return [...outputOf(plan.input), ...plan.calls.map(({ column }) => column)];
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

/** Rewrites the node's own expressions, and returns the same node when none changed. */
export function mapExprs(plan: LogicalPlan, change: (expr: Expr) => Expr): LogicalPlan {
  let changed = false;
  const one = (expr: Expr): Expr => {
    const result = change(expr);
    changed ||= result !== expr;
    return result;
  };
  const held = <Item extends NamedExpr | SortKey>(items: readonly Item[]): Item[] =>
    items.map((item) => ({ ...item, expr: one(item.expr) }));
  const called = (call: AggregateCall): AggregateCall => ({
    ...call,
    args: call.args.map(one),
    filter: call.filter && one(call.filter),
    orderBy: held(call.orderBy),
  });
  const rebuild = (): LogicalPlan => {
    switch (plan.kind) {
      case 'filter':
        return { ...plan, predicate: one(plan.predicate) };
      case 'project':
        return { ...plan, items: held(plan.items) };
      case 'aggregate':
        return { ...plan, groups: held(plan.groups), calls: plan.calls.map(called) };
      case 'expand':
        return { ...plan, projections: plan.projections.map((exprs) => exprs.map(one)) };
      case 'join':
        return { ...plan, condition: one(plan.condition) };
      case 'sort':
      case 'repartition':
        return { ...plan, keys: held(plan.keys) };
      case 'window': {
        const calls = plan.calls.map((call) => mapCallExprs(call, one));
        return { ...plan, partitionBy: plan.partitionBy.map(one), orderBy: held(plan.orderBy), calls };
      }
      case 'generate':
        return { ...plan, calls: plan.calls.map((call) => ({ ...call, args: call.args.map(one) })) };
      default:
        return plan;
    }
  };
  const result = rebuild();
  return changed ? result : plan;
}

export function exprsOf(plan: LogicalPlan): Expr[] {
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

export function filter(input: LogicalPlan, predicates: readonly Expr[]): LogicalPlan {
  const predicate = and(predicates);
  return isTrue(predicate) ? input : { kind: 'filter', input, predicate };
}

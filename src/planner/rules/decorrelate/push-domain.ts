import { INT8 } from '../../../catalog/types/type.js';
import { and, type Expr, literal, ref, substitute } from '../../logical/expr.js';
import type { Aggregate, Join, LogicalPlan, Recursive } from '../../logical/plan.js';
import { outerColumns } from '../../logical/scope.js';
import { filter, mapExprs, outputOf, passThrough, transformUp } from '../../logical/tree.js';
import { isCount } from '../analysis/accumulators.js';
import { exposeOrder } from '../analysis/order.js';
import { coalesce, extend, join, renewed, select } from '../build.js';
import { type Domain, type Keyed, sameKeys } from './domain.js';
import { limitPerGroup } from './limit-per-group.js';

const isCorrelated = (plan: LogicalPlan, { outer }: Domain): boolean =>
  outer.some(({ id }) => outerColumns(plan).has(id));

function reader({ outer }: Domain, keys: Keyed['keys']): (expr: Expr) => Expr {
  const replacements = new Map(outer.map(({ id }, i) => [id, ref(keys[i])]));
  return (expr) => substitute(expr, replacements);
}

/** The node over its input with the domain in it, reading the domain's columns in place of the outer ones. */
function overDomain<Node extends Extract<LogicalPlan, { input: LogicalPlan }>>(
  node: Node,
  domain: Domain,
): Keyed & { plan: Node } {
  const { plan: input, keys } = pushDomain(node.input, domain);
  return { plan: mapExprs({ ...node, input }, reader(domain, keys)) as Node, keys };
}

/** An aggregate with no groups comes to give no row, rather than one, where its input had none. */
export function groupByDomain(aggregate: Aggregate, domain: Domain): Keyed {
  const { plan, keys } = overDomain(aggregate, domain);
  return { plan: { ...plan, groups: [...plan.groups, ...keys.map(passThrough)] }, keys };
}

/**
 * Readies an aggregate with no groups for an outer join: `values` gives each of its columns in terms of the returned
 * aggregate, and is right also for a padded row, where a count must be 0.
 */
export function withZeroCounts(original: Aggregate): { aggregate: Aggregate; values: Map<number, Expr> } {
  const values = new Map<number, Expr>();
  const calls = original.calls.map((call) => {
    if (!isCount(call)) return call;
    const [column] = renewed([call.column]);
    values.set(call.column.id, coalesce(ref(column), literal(0n, INT8)));
    return { ...call, column };
  });
  return { aggregate: { ...original, calls }, values };
}

function pushIntoTotals(original: Aggregate, domain: Domain): Keyed {
  const { aggregate, values } = withZeroCounts(original);
  const [all, found] = [domain.copy(), groupByDomain(aggregate, domain)];
  const padded = join('left', all.plan, found.plan, sameKeys(all.keys, found.keys));
  return { plan: select(padded, [...outputOf(original), ...all.keys], values), keys: all.keys };
}

function pushIntoJoin(node: Join, domain: Domain): Keyed {
  const intoRight = node.type === 'full' || isCorrelated(node.right, domain);
  const intoLeft = node.type !== 'inner' || !intoRight || isCorrelated(node.left, domain);
  const left = intoLeft ? pushDomain(node.left, domain) : undefined;
  const right = intoRight ? pushDomain(node.right, domain) : undefined;
  const keys = (left ?? (right as Keyed)).keys;
  const condition = and([...(left && right ? sameKeys(keys, right.keys) : []), reader(domain, keys)(node.condition)]);
  const plan = { ...node, left: left?.plan ?? node.left, right: right?.plan ?? node.right, condition };
  if (node.type !== 'full' || !right) return { plan, keys };
  const either = renewed(keys).map((column, i) => ({ column, expr: coalesce(ref(keys[i]), ref(right.keys[i])) }));
  return { plan: extend(plan, either), keys: either.map(({ column }) => column) };
}

/** For where columns are matched by position. */
function withKeysLast(original: LogicalPlan, domain: Domain): Keyed {
  const { plan, keys } = pushDomain(original, domain);
  return { plan: select(plan, [...outputOf(original), ...keys]), keys };
}

/** One loop serves all values of the domain: each row carries its own, and a step sees only the rows that have it. */
function pushIntoRecursive(node: Recursive, domain: Domain): Keyed {
  const step = transformUp(node.inputs[1], (table) => {
    if (table.kind !== 'workTable' || table.key !== node.key) return table;
    const carried = renewed(domain.outer);
    const own = filter({ ...table, columns: [...table.columns, ...carried] }, sameKeys(carried, domain.outer));
    return select(own, table.columns);
  });
  const keys = renewed(domain.outer);
  const inputs = [withKeysLast(node.inputs[0], domain).plan, withKeysLast(step, domain).plan] as const;
  return { plan: { ...node, inputs, columns: [...node.columns, ...keys] }, keys };
}

/**
 * The rows that a plan gives for each value of the domain, with that value beside them: the dependent join of Neumann
 * and Kemper, "Unnesting Arbitrary Queries". The domain sinks until nothing below it is correlated.
 */
export function pushDomain(node: LogicalPlan, domain: Domain): Keyed {
  if (!isCorrelated(node, domain)) {
    const { plan, keys } = domain.copy();
    return { plan: join('inner', node, plan), keys };
  }
  switch (node.kind) {
    case 'filter':
    case 'sort':
    case 'hint':
    case 'generate':
    case 'repartition':
      return overDomain(node, domain);
    case 'project': {
      const { plan, keys } = overDomain(node, domain);
      return { plan: { ...plan, items: [...plan.items, ...keys.map(passThrough)] }, keys };
    }
    case 'aggregate':
      return node.groups.length > 0 ? groupByDomain(node, domain) : pushIntoTotals(node, domain);
    case 'expand': {
      const { plan, keys: below } = overDomain(node, domain);
      const keys = renewed(below);
      const projections = plan.projections.map((exprs) => [...exprs, ...below.map(ref)]);
      return { plan: { ...plan, columns: [...plan.columns, ...keys], projections }, keys };
    }
    case 'window': {
      const { plan, keys } = overDomain(node, domain);
      return { plan: { ...plan, partitionBy: [...keys.map(ref), ...plan.partitionBy] }, keys };
    }
    case 'limit': {
      const ordered = exposeOrder(node.input);
      const { plan, keys } = pushDomain(ordered.plan, domain);
      const orderBy = ordered.keys.map((key) => ({ ...key, expr: reader(domain, keys)(key.expr) }));
      return { plan: limitPerGroup(plan, node, keys.map(ref), orderBy), keys };
    }
    case 'union': {
      const keys = renewed(domain.outer);
      const inputs = node.inputs.map((input) => withKeysLast(input, domain).plan);
      return { plan: { ...node, inputs, columns: [...node.columns, ...keys] }, keys };
    }
    case 'recursive':
      return pushIntoRecursive(node, domain);
    case 'join':
      return pushIntoJoin(node, domain);
    case 'shared': {
      const { plan: input, keys } = withKeysLast(node.input, domain);
      // Its rows now depend on the domain, so only the copies under this one may be shared.
      return { plan: { ...node, input, key: `${node.key}/${domain.name}` }, keys };
    }
    default:
      throw new Error(`a ${node.kind} node cannot be correlated`);
  }
}

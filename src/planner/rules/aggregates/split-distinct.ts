import { INT8 } from '../../../catalog/types/type.js';
import { copyPlan, renameColumns } from '../../logical/copy.js';
import { type Column, compare, type Expr, literal, newColumn, ref, TRUE } from '../../logical/expr.js';
import type { Aggregate, AggregateCall, LogicalPlan, NamedExpr } from '../../logical/plan.js';
import { canFail, isVolatile } from '../../logical/properties.js';
import { mapExprs, outputOf, passThrough, project } from '../../logical/tree.js';
import { numberRows } from '../../logical/window.js';
import { methodOf } from '../analysis/accumulators.js';
import { exprKey } from '../analysis/expr-key.js';
import { isCheapToReread } from '../analysis/rereading.js';
import { aggregateCall, extend, isPassThrough, nullOf, onlyIf, partition, select } from '../build.js';
import { estimate } from '../estimate.js';
import { everywhere } from '../rule.js';
import { isMergeable, mergeOf } from './partial.js';

/** Over fewer rows, a stage for each DISTINCT argument costs more than it saves. */
const MIN_ROWS_TO_REREAD = 200_000;

const needsSplit = (call: AggregateCall): boolean => call.distinct && methodOf(call) !== 'body';

/** Accumulators skip NULLs, so a FILTER can be made part of the argument. */
const filteredArg = ({ args: [arg = TRUE], filter }: AggregateCall): Expr => (filter ? onlyIf(filter, arg) : arg);

const nameOf = (expr: Expr): string => (expr.kind === 'column' ? expr.name : 'value');
const asNewColumn = (expr: Expr): NamedExpr => ({ column: newColumn(nameOf(expr), expr.type), expr });
const columnsOf = (items: readonly NamedExpr[]): Column[] => items.map(({ column }) => column);

interface Arguments {
  /** A column for each different argument of the DISTINCT calls. */
  readonly items: NamedExpr[];
  /** The calls, as plain ones over those columns. */
  readonly calls: AggregateCall[];
  /** What their filters read, for each value. */
  readonly counts?: AggregateCall[];
}

function distinctArguments(calls: readonly AggregateCall[]): Arguments {
  const items = new Map<string, NamedExpr>();
  const plain = calls.map((call) => {
    const arg = filteredArg(call);
    const key = exprKey(arg);
    const item = items.get(key) ?? asNewColumn(arg);
    items.set(key, item);
    return { ...call, args: [ref(item.column)], distinct: false, filter: undefined };
  });
  return { items: [...items.values()], calls: plain };
}

/** Gives each row once for each argument, with NULL in the others. The plain calls read the first of these. */
function expanded(plan: Aggregate, args: readonly NamedExpr[], partials: readonly AggregateCall[]): Aggregate {
  const inputs = partials.map((call) => asNewColumn(filteredArg(call)));
  // Computed beforehand, so that a volatile key is the same in every copy of its row.
  const computed = plan.groups.map(({ expr }) => asNewColumn(expr));
  const keys = columnsOf(plan.groups);
  const keep = (wanted: boolean, { expr }: NamedExpr): Expr => (wanted ? expr : nullOf(expr.type));
  const projections = args.map((_, row) => [
    ...columnsOf(computed).map(ref),
    ...args.map((arg, i) => keep(i === row, arg)),
    ...inputs.map((input) => keep(row === 0, input)),
  ]);
  const columns = [...keys, ...columnsOf(args), ...columnsOf(inputs)];
  return {
    kind: 'aggregate',
    input: { kind: 'expand', input: extend(plan.input, computed), columns, projections },
    groups: [...keys, ...columnsOf(args)].map(passThrough),
    calls: partials.map((call, i) => {
      const arg = ref(inputs[i].column);
      return {
        ...call,
        fn: call.args.length > 0 ? call.fn : aggregateCall('count', arg).fn,
        args: [arg],
        filter: undefined,
      };
    }),
  };
}

/** Stands in for `expanded`. It groups a copy of the input by each argument, so no NULLs are hashed and shuffled. */
function oneByOne(plan: Aggregate, args: readonly NamedExpr[], partials: readonly AggregateCall[]): LogicalPlan {
  const columns = [...plan.groups, ...args, ...partials].map(({ column }) => column);
  const inputs = args.map((arg, i) => {
    const copy = copyPlan({ ...plan, groups: [...plan.groups, arg], calls: i === 0 ? partials : [] });
    const items = columns.map(({ id, name, type }) => {
      const own = copy.columns.get(id);
      return { column: newColumn(name, type), expr: own ? ref(own) : nullOf(type) };
    });
    return project(copy.plan, items);
  });
  return { kind: 'union', inputs, columns };
}

function lowerLevel(plan: Aggregate, args: readonly NamedExpr[], partials: readonly AggregateCall[]): LogicalPlan {
  if (args.length === 1) return { ...plan, groups: [...plan.groups, ...args], calls: partials };
  const rereads =
    isCheapToReread(plan.input) &&
    !plan.groups.some(({ expr }) => isVolatile(expr)) &&
    estimate(plan.input).rows >= MIN_ROWS_TO_REREAD;
  return (rereads ? oneByOne : expanded)(plan, args, partials);
}

/**
 * Calls that differ only in their FILTERs need each value once, with a count of the rows that passed each filter.
 * Undefined for any others.
 */
function sharingOneArgument(calls: readonly AggregateCall[]): Arguments | undefined {
  const [arg] = calls[0].args;
  const isShared = calls.every(({ args }) => exprKey(args[0]) === exprKey(arg)) && !canFail(arg);
  if (!isShared || new Set(calls.map(({ filter }) => filter && exprKey(filter))).size < 2) return undefined;
  const item = asNewColumn(arg);
  const counts: AggregateCall[] = [];
  const plain = calls.map((call) => {
    const passed = call.filter && aggregateCall('count', TRUE, call.filter);
    if (passed) counts.push(passed);
    const filter = passed && compare('>', ref(passed.column), literal(0n, INT8));
    return { ...call, args: [ref(item.column)], distinct: false, filter };
  });
  return { items: [item], calls: plain, counts };
}

/**
 * Calls that hold their values, such as `string_agg`, are given each only once if all read one and the same. They keep
 * their DISTINCT, which also puts the values in order.
 */
function holdingOneArgument(calls: readonly AggregateCall[]): Arguments | undefined {
  const [arg] = calls[0].args;
  const isArg = (expr: Expr): boolean => exprKey(expr) === exprKey(arg);
  const readsOnlyArg = ({ args: [first, ...rest], orderBy, filter }: AggregateCall): boolean =>
    !filter && isArg(first) && rest.every(({ kind }) => kind === 'literal') && orderBy.every(({ expr }) => isArg(expr));
  if (calls.every(needsSplit) || isVolatile(arg) || !calls.every(readsOnlyArg)) return undefined;
  const item = asNewColumn(arg);
  const value = ref(item.column);
  const ofItem = (call: AggregateCall): AggregateCall => ({
    ...call,
    args: [value, ...call.args.slice(1)],
    orderBy: call.orderBy.map((key) => ({ ...key, expr: value })),
    distinct: !needsSplit(call),
  });
  return { items: [item], calls: calls.map(ofItem) };
}

/** The lower level also groups by the DISTINCT arguments, so the upper one sees each of their values once. */
function inTwoLevels(
  plan: Aggregate,
  { items: args, calls, counts = [] }: Arguments,
  plain: readonly AggregateCall[],
): LogicalPlan {
  const partials = plain.map((call) => ({ ...call, column: newColumn(call.column.name, call.column.type) }));
  const lower = lowerLevel(plan, args, [...partials, ...counts]);

  const values = new Map<number, Expr>();
  const groups = columnsOf(plan.groups).map(passThrough);
  const merges = plain.map((call, i) => {
    const { merge, value } = mergeOf(call, ref(partials[i].column));
    values.set(call.column.id, value);
    return merge;
  });
  return select({ kind: 'aggregate', input: lower, groups, calls: [...calls, ...merges] }, outputOf(plan), values);
}

/** Where other calls need the rows themselves, each DISTINCT call reads only the first row of each of its values. */
function byFirstRows(
  plan: Aggregate,
  distinct: readonly AggregateCall[],
  plain: readonly AggregateCall[],
): LogicalPlan {
  const { items: args, calls } = distinctArguments(distinct);
  const keys = columnsOf(plan.groups);
  let input = extend(plan.input, [...plan.groups, ...args]);
  const isFirst = new Map<number, Expr>();
  for (const arg of columnsOf(args)) {
    const column = newColumn('row_number', INT8);
    input = numberRows(input, column, [...keys, arg].map(ref));
    isFirst.set(arg.id, compare('=', ref(column), literal(1n, INT8)));
  }
  const filtered = calls.map((call) => ({ ...call, filter: isFirst.get((call.args[0] as Column).id) }));
  return select({ ...plan, input, groups: keys.map(passThrough), calls: [...filtered, ...plain] }, outputOf(plan));
}

/** An expand has to define the group columns, so they must not be the input's own. */
function withOwnGroupColumns(plan: Aggregate): Aggregate {
  if (!plan.groups.some(isPassThrough)) return plan;
  const { plan: input, columns } = copyPlan(plan.input);
  return mapExprs({ ...plan, input }, (expr) => renameColumns(expr, columns)) as Aggregate;
}

/** Leaves no accumulator that has to remember the values it has seen. */
export const splitDistinctCalls = everywhere((node) => {
  if (node.kind !== 'aggregate' || !node.calls.some((call) => call.distinct)) return node;
  const [allDistinct, others] = partition(node.calls, (call) => call.distinct);
  const held = others.every(isMergeable) && holdingOneArgument(allDistinct);
  if (held) return inTwoLevels(node, held, others);
  if (!node.calls.some(needsSplit)) return node;

  const plan = withOwnGroupColumns(node);
  const [distinct, plain] = partition(plan.calls, needsSplit);
  if (!plain.every(isMergeable)) return byFirstRows(plan, distinct, plain);
  return inTwoLevels(plan, sharingOneArgument(distinct) ?? distinctArguments(distinct), plain);
});

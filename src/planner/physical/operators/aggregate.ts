import type { Accumulator } from '../../../catalog/functions/definition.js';
import type { Settings } from '../../../catalog/settings/settings.js';
import { isFloat } from '../../../catalog/types/type.js';
import { emptyIfInputIs } from '../../adaptive/empty-stages.js';
import { throughGroups } from '../../adaptive/key-demands.js';
import { overOneTask } from '../../adaptive/small-pipelines.js';
import { storedKeys } from '../../adaptive/stored-keys.js';
import type { Column, Expr } from '../../logical/expr.js';
import { formatExpr } from '../../logical/format-expr.js';
import type * as Logical from '../../logical/plan.js';
import type { AggregateCall } from '../../logical/plan.js';
import { isCount, methodOf, sumsMoments } from '../../rules/analysis/accumulators.js';
import { blockingCost } from '../cost.js';
import type { Creator } from '../create.js';
import type { Definition } from '../definition.js';
import { callText, filterClause, list, names } from '../describe.js';
import { also, canBeNull, field, fieldOf, isAmong, merging, type Needed, newNode } from '../nodes.js';
import type { Field, Phase, PhysicalPlan, Size, Unary } from '../plan.js';
import { distributionOf } from '../properties.js';
import { clustered, grouping, isClustered, sorted } from '../requirements.js';
import { partitionsFor } from '../shuffle-width.js';

/** Outputs the groups, the accumulations, and then the calls that run by body. Those need input sorted by group. */
export interface Aggregate extends Unary<'aggregate'> {
  readonly phase: Phase;
  readonly groups: readonly Column[];
  readonly accumulations: readonly Accumulation[];
  readonly bodies: readonly AggregateCall[];
}

export interface Accumulation {
  readonly column: Field;
  readonly accumulator: Accumulator | 'sumCounts';
  readonly arg?: Expr;
  readonly filter?: Expr;
}

const exprsOfAggregate = ({ args, filter, orderBy }: AggregateCall): Expr[] => [
  ...args,
  ...(filter ? [filter] : []),
  ...orderBy.map(({ expr }) => expr),
];

function create(plan: Logical.Aggregate, _: Needed, estimate: Size, creator: Creator): Aggregate {
  const input = creator.withKeys(plan.input, also([], plan.calls.flatMap(exprsOfAggregate)), plan.groups);
  const groups = plan.groups.map(({ column }) => column);
  const bodies = plan.calls.filter((call) => methodOf(call) === 'body');
  const accumulations = plan.calls.flatMap((call): Accumulation[] => {
    const accumulator = methodOf(call);
    if (accumulator === 'body') return [];
    if (accumulator === 'average' || call.distinct) throw new Error(`${call.fn} was not decomposed`);
    const { column, args, filter } = call;
    const mayLackValues =
      groups.length === 0 || filter !== undefined || args.some((arg) => canBeNull(arg, input.output));
    return [{ column: field(column, mayLackValues && !isCount(call)), accumulator, arg: args[0], filter }];
  });
  const output = [
    ...groups.map((column) => fieldOf(input.output, column)),
    ...accumulations.map(({ column }) => column),
    ...bodies.map(({ column }) => field(column, true)),
  ];
  return { kind: 'aggregate', node: newNode(), input, output, estimate, phase: 'whole', groups, accumulations, bodies };
}

const ACCUMULATORS = {
  countRows: 'count',
  sumCounts: 'count',
  count: 'count',
  sum: 'sum',
  min: 'min',
  max: 'max',
  first: 'any_value',
};

function describe({ phase, groups, accumulations, bodies }: Aggregate): string {
  const prefix = phase === 'partial' ? 'partial_' : '';
  const accumulation = ({ accumulator, arg, filter }: Accumulation): string =>
    `${prefix}${ACCUMULATORS[accumulator]}(${arg ? formatExpr(arg) : '*'})${filterClause(filter)}`;
  const calls = bodies.map(({ fn, args, filter }) => callText(fn, args) + filterClause(filter));
  const name = bodies.length > 0 ? 'SortAggregate' : 'HashAggregate';
  return `${name} keys: ${list(names(groups))}, functions: ${list([...accumulations.map(accumulation), ...calls])}`;
}

function satisfy(plan: Aggregate, settings: Settings): PhysicalPlan {
  const { input, groups, accumulations } = plan;
  if (plan.phase === 'partial') return plan;
  if (plan.bodies.length > 0)
    return { ...plan, input: sorted(clustered(input, groups, settings), grouping(input, groups)) };
  if (isClustered(input, groups)) {
    // Planning again may have brought the two phases into one task.
    const isSplit = input.kind === 'aggregate' && input.phase === 'partial';
    return isSplit ? { ...input, node: plan.node, phase: 'whole' } : plan;
  }
  if (plan.phase === 'final') return { ...plan, input: clustered(input, groups, settings) };
  const partial: Aggregate = { ...plan, node: newNode(), phase: 'partial' };
  return {
    ...plan,
    phase: 'final',
    accumulations: accumulations.map(merging),
    input: clustered(partial, groups, settings),
  };
}

function partitionsWanted({ phase, input, estimate, bodies }: Aggregate): number {
  if (phase === 'final' && input.kind === 'stageRead' && input.partitioning.kind === 'hash')
    return input.partitioning.count;
  return partitionsFor(bodies.length > 0 ? input.estimate.rows : estimate.rows);
}

const feelsOrder = ({ accumulator, column: { type } }: Accumulation): boolean =>
  accumulator === 'first' || isFloat(type) || sumsMoments(accumulator, type);

export const aggregate: Definition<Aggregate> = {
  create,
  describe,
  cost: blockingCost,
  exprs: ({ accumulations, bodies }) => [
    ...accumulations.flatMap(({ arg, filter }) => [arg, filter]),
    ...bodies.flatMap(exprsOfAggregate),
  ],
  satisfy,
  partitionsWanted,
  distribution: ({ input }) => distributionOf(input),
  dependsOnOrder: ({ bodies, accumulations }) => bodies.length > 0 || accumulations.some(feelsOrder),
  mayReorder: () => true,
  revisedRows: ({ estimate, input }) => Math.min(estimate.rows, input.estimate.rows),
  withoutEmpty: (plan) => (plan.groups.length > 0 ? emptyIfInputIs(plan) : plan),
  asOneTask: overOneTask,
  demandsOnInput: ({ groups }, demands) => throughGroups(demands, groups),
  storedKeys: ({ input, groups }, column) => (isAmong(groups, column) ? storedKeys(input, column) : undefined),
};

import type { Settings } from '../../../catalog/settings/settings.js';
import { throughGroups } from '../../adaptive/key-demands.js';
import { overOneTask } from '../../adaptive/small-pipelines.js';
import type { Column } from '../../logical/expr.js';
import { formatExpr } from '../../logical/format-expr.js';
import type * as Logical from '../../logical/plan.js';
import { exprsOfCall, type FrameBound, type WindowCall } from '../../logical/window.js';
import { tellsPeersApart } from '../../rules/analysis/effects.js';
import { callIsNullable } from '../../rules/analysis/nullability.js';
import type { Creator } from '../create.js';
import type { Definition } from '../definition.js';
import { callText, filterClause, windowClauses } from '../describe.js';
import { also, exchange, field, localSort, type Needed, newNode } from '../nodes.js';
import type { OrderKey, PhysicalPlan, Size, Unary } from '../plan.js';
import { distributionOf, isSingle, isVolatileNode, orderingOf } from '../properties.js';
import { clustered, grouping, ranged, single, sorted } from '../requirements.js';
import { partitionsFor } from '../shuffle-width.js';

/** Outputs some of the input's columns, and then those of the calls. */
export interface Window extends Unary<'window'> {
  readonly partitionBy: readonly Column[];
  readonly orderBy: readonly OrderKey[];
  readonly calls: readonly WindowCall[];
}

/** One task sorts fewer rows in less time than two more shuffles take. */
const MIN_SHARED_SORT_ROWS = 2 ** 23;

function create(plan: Logical.Window, needed: Needed, estimate: Size, creator: Creator): Window {
  const { calls } = plan;
  const partitionKeys = plan.partitionBy.map((expr) => ({ expr, descending: false, nullsFirst: true }));
  const carried = also(needed, calls.flatMap(exprsOfCall));
  const { input, keys } = creator.withOrder(plan.input, carried, [...partitionKeys, ...plan.orderBy]);
  const partitionBy = keys.slice(0, partitionKeys.length).map(({ column }) => column);
  const orderBy = keys.slice(partitionKeys.length);
  const passed = input.output.filter(({ id }) => needed.has(id));
  const output = [...passed, ...calls.map((call) => field(call.column, callIsNullable(call)))];
  return { kind: 'window', node: newNode(), input, output, estimate, partitionBy, orderBy, calls };
}

function describeBound(bound: FrameBound): string {
  if (bound.kind === 'offset') return `${Math.abs(bound.offset)} ${bound.offset < 0 ? 'preceding' : 'following'}`;
  return bound.kind === 'value' ? formatExpr(bound.value) : bound.kind;
}

function describeWindowCall({ fn, args, filter, frame, ignoreNulls }: WindowCall): string {
  const call = callText(typeof fn === 'string' ? fn : fn.aggregate, args) + (ignoreNulls ? ' IGNORE NULLS' : '');
  if (typeof fn === 'string' && !fn.endsWith('_value')) return call;
  const bounds = `${frame.unit} ${describeBound(frame.start)} to ${describeBound(frame.end)}`;
  return `${call}${filterClause(filter)} ${bounds}${frame.exclude ? ` without ${frame.exclude}` : ''}`;
}

/** Many rows are first sorted by ranges, so that the one task need not sort them alone. */
function gatheredInOrder(input: PhysicalPlan, order: readonly OrderKey[], settings: Settings): PhysicalPlan {
  const isLarge = input.estimate.rows >= MIN_SHARED_SORT_ROWS && input.kind !== 'groupLimit';
  if (order.length === 0 || !isLarge || isSingle(input)) return single(input);
  return exchange({ ...localSort(ranged(input, order, settings), order), global: true }, { kind: 'single', order });
}

/** Partitions may come in any order, so an order that starts with their keys serves, whatever its directions. */
function satisfy(plan: Window, settings: Settings): Window {
  const { partitionBy, orderBy } = plan;
  const input =
    partitionBy.length > 0
      ? clustered(plan.input, partitionBy, settings)
      : gatheredInOrder(plan.input, orderBy, settings);
  const start = orderingOf(input).slice(0, partitionBy.length);
  const isGrouped = partitionBy.every(({ id }) => start.some(({ column }) => column.id === id));
  return { ...plan, input: sorted(input, [...(isGrouped ? start : grouping(input, partitionBy)), ...orderBy]) };
}

export const window: Definition<Window> = {
  create,
  describe: (plan) => [`Window ${plan.calls.map(describeWindowCall).join(', ')}`, ...windowClauses(plan)].join(', '),
  exprs: ({ calls }) => calls.flatMap(exprsOfCall),
  satisfy,
  partitionsWanted: ({ input }) => partitionsFor(input.estimate.rows),
  distribution: ({ input }) => distributionOf(input),
  ordering: ({ input }) => orderingOf(input),
  dependsOnOrder: ({ calls }) => calls.some(tellsPeersApart),
  asOneTask: overOneTask,
  demandsOnInput: (plan, demands) => (isVolatileNode(plan) ? [] : throughGroups(demands, plan.partitionBy)),
};

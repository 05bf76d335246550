import type { Settings } from '../../../catalog/settings/settings.js';
import { isEmpty } from '../../adaptive/empty-stages.js';
import { throughJoin } from '../../adaptive/key-demands.js';
import { asOneTask } from '../../adaptive/small-pipelines.js';
import { storedKeys } from '../../adaptive/stored-keys.js';
import { type Column, type Expr, FALSE, literal, ref } from '../../logical/expr.js';
import { formatExpr } from '../../logical/format-expr.js';
import type { JoinHint, JoinType } from '../../logical/plan.js';
import { COMPARISON_COST, type Cost, costOf, streamingCost } from '../cost.js';
import type { Definition } from '../definition.js';
import { labelled } from '../describe.js';
import { createJoin } from '../joins/create.js';
import { joinedDistribution, withSidesPlaced } from '../joins/distribution.js';
import { STRATEGY_NAMES } from '../joins/strategies.js';
import { emptyRelation, isAmong, isBroadcast, isEnforced, isFinished, opposite, projection, SIDES } from '../nodes.js';
import type { Node, PhysicalPlan } from '../plan.js';

export interface Join extends Node<'join'> {
  readonly type: Exclude<JoinType, 'right'>;
  readonly left: PhysicalPlan;
  readonly right: PhysicalPlan;
  /** Each has an estimate of its distinct values on either side. */
  readonly keys: readonly JoinKey[];
  readonly residual?: Expr;
  readonly mark?: Column;
  readonly nullAware?: true;
  readonly hints: { readonly [side in Side]?: JoinHint };
  readonly strategy: JoinStrategy;
  readonly build: Side;
  /** The streamed side of a broadcast is stored first, so that its keys can filter the side that is built. */
  readonly probeLeads?: true;
  /** The first estimates of its rows and of its sides', by which measured sizes revise the estimate. */
  readonly planned: { readonly [part in Side | 'rows']: number };
  /** The strategy of the first plan, once adaptive execution has changed it. */
  readonly switchedFrom?: JoinStrategy;
  /** Large partitions are split, so the output is no longer grouped by key. */
  readonly skewed?: true;
  /** It runs in each iteration of a recursion, which fixes its strategy. */
  readonly inLoop?: true;
}

export interface JoinKey {
  readonly left: Column;
  readonly right: Column;
  readonly nullSafe: boolean;
  readonly estimate: { readonly [side in Side]: number };
}

export type Side = 'left' | 'right';

export type JoinStrategy = 'broadcastHash' | 'shuffledHash' | 'sortMerge' | 'broadcastNestedLoop' | 'cartesian';

const JOIN_TYPES: Record<Join['type'], string> = {
  inner: 'Inner',
  left: 'LeftOuter',
  full: 'FullOuter',
  semi: 'LeftSemi',
  anti: 'LeftAnti',
  mark: 'Existence',
  single: 'LeftSingle',
};

function describe({ strategy, type, keys, build, residual, nullAware }: Join): string {
  const hasBuildSide = strategy !== 'sortMerge' && strategy !== 'cartesian';
  return [
    `${STRATEGY_NAMES[strategy]} ${JOIN_TYPES[type]}`,
    ...labelled(
      'keys',
      keys.map(({ left, right, nullSafe }) => `${left.name} ${nullSafe ? '<=>' : '='} ${right.name}`),
    ),
    ...(hasBuildSide ? [build === 'left' ? 'BuildLeft' : 'BuildRight'] : []),
    ...(residual ? [`condition: ${formatExpr(residual)}`] : []),
    ...(nullAware ? ['null-aware'] : []),
  ].join(', ');
}

function cost(plan: Join): Cost {
  const { left, right, keys, build } = plan;
  const below = [costOf(left), costOf(right)];
  const [built, streamed] = build === 'left' ? below : below.toReversed();
  const comparing = keys.length === 0 ? COMPARISON_COST * left.estimate.rows * right.estimate.rows : 0;
  return { startup: built.total + streamed.startup, total: streamingCost(plan, comparing, below).total };
}

function revisedRows(join: Join): number {
  const { planned, type } = join;
  const change = (side: Side): number => Math.max(1, join[side].estimate.rows) / Math.max(1, planned[side]);
  if (type === 'full') return planned.rows * Math.max(change('left'), change('right'));
  if (type !== 'inner' && type !== 'semi') return planned.rows * change('left');
  const larger = planned.left > planned.right ? 'left' : 'right';
  const rows = planned.rows * change(opposite(larger));
  // The larger side may have shrunk by this join's own keys, which only took out rows that have no match.
  const matchedShare = Math.min(1, rows / Math.max(1, planned[larger]));
  const joined = rows * (change(larger) < 1 ? Math.min(1, change(larger) / matchedShare) : change(larger));
  return type === 'semi' ? Math.min(joined, join.left.estimate.rows) : joined;
}

/** The rows of one side, none of which has a match. */
function unmatched(join: Join, side: Side): PhysicalPlan {
  const { output } = join[side];
  return projection(
    join[side],
    join.output.map((column) => ({
      column,
      expr: isAmong(output, column) ? ref(column) : column.id === join.mark?.id ? FALSE : literal(null, column.type),
    })),
  );
}

function withoutEmpty(join: Join): PhysicalPlan {
  if (isEmpty(join.left))
    return join.type === 'full' && !isEmpty(join.right) ? unmatched(join, 'right') : emptyRelation(join.output);
  if (!isEmpty(join.right)) return join;
  return join.type === 'inner' || join.type === 'semi' ? emptyRelation(join.output) : unmatched(join, 'left');
}

/** Either its broadcast has been written, or both sides are so small that none need be. */
function joinAsOneTask(plan: Join, settings: Settings): Join | undefined {
  const [built, side] = [plan[plan.build], opposite(plan.build)];
  // A nested loop's work grows with both sides.
  if (!isBroadcast(plan) || (plan.keys.length === 0 && built.estimate.rows > 1)) return undefined;
  if (isFinished(built)) {
    const streamed = asOneTask(plan[side], settings, true);
    return streamed && { ...plan, [side]: streamed };
  }
  const own = asOneTask(isEnforced(built) ? built.input : built, settings);
  const streamed = own && asOneTask(plan[side], settings);
  return streamed && { ...plan, [plan.build]: own, [side]: streamed };
}

export const join: Definition<Join> = {
  create: createJoin,
  describe,
  cost,
  exprs: ({ residual }) => [residual],
  satisfy: withSidesPlaced,
  distribution: joinedDistribution,
  mayReorder: () => true,
  revisedRows,
  withoutEmpty,
  asOneTask: joinAsOneTask,
  demandsOnInput: (plan, demands, index) => throughJoin(plan, SIDES[index], demands),
  storedKeys(plan, column) {
    const side = SIDES.find((candidate) => isAmong(plan[candidate].output, column));
    return side && storedKeys(plan[side], column);
  },
};

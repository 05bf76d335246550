// Decides what each task of a stage reads.
import { childrenOf } from '../../../planner/logical/tree.js';
import { isBroadcast, opposite } from '../../../planner/physical/nodes.js';
import type { Coalesce, Join, Limit, PhysicalPlan, Scan, StageRead, Union } from '../../../planner/physical/plan.js';
import { cutsRanges, isSingle } from '../../../planner/physical/properties.js';
import { alignedTasks, freeTasks, gatheredTask, limitedTasks, wholeInput } from './read-tasks.js';
import { rowsMetByEach, slowCallsIn, workPerRow } from './row-work.js';
import { rangeTasks, scanTasks } from './source-tasks.js';
import { stripedTasks } from './striped-tasks.js';
import type { InputEntries, LayoutContext, Tasks } from './tasks.js';

/** What the operators between a stage's root and its leaves ask of the tasks. */
interface Survey {
  /** The nodes whose rows are divided among the tasks. If there are several, they are divided alike. */
  readonly leaves: PhysicalPlan[];
  /** Read whole by every task, with the node number that each goes by. */
  readonly replicated: [node: number, read: StageRead][];
  readonly endsInExchange: boolean;
  needsKeysTogether: boolean;
  skewed?: Join;
  rangeLimit?: Limit;
  fanOut: number;
  /** How many function calls for each row run as JavaScript. */
  slowCalls: number;
  leastPieceBytes: number;
}

function survey(plan: PhysicalPlan, found: Survey, context: LayoutContext): void {
  found.slowCalls += slowCallsIn(plan);
  if (plan.kind === 'join' && isBroadcast(plan)) {
    const build = plan[plan.build];
    if (plan.keys.length === 0) found.fanOut *= rowsMetByEach(plan);
    if (build.kind === 'stageRead') found.replicated.push([build.node, build]);
    else survey(build, found, context);
    return survey(plan[opposite(plan.build)], found, context);
  }
  if (plan.kind === 'fetch' || plan.kind === 'presampled') {
    if (plan.right.kind === 'stageRead') found.replicated.push([plan.right.node, plan.right]);
    return survey(plan.left, found, context);
  }
  const isProduct = plan.kind === 'join' && plan.strategy === 'cartesian' && !isSingle(plan);
  if (isProduct || plan.kind === 'union' || plan.kind === 'coalesce' || childrenOf(plan).length === 0) {
    if (plan.kind === 'scan')
      for (const { source } of plan.runtimeFilters) found.replicated.push([-source.node, source]);
    return void found.leaves.push(plan);
  }
  if (plan.kind === 'join' && plan.skewed) found.skewed = plan;
  if (plan.kind === 'limit' && cutsRanges(plan)) found.rangeLimit = plan;
  if (plan.kind === 'join' || plan.kind === 'window' || (plan.kind === 'aggregate' && plan.phase !== 'partial'))
    found.needsKeysTogether = true;
  // Each piece of a table partition becomes a file.
  if (plan.kind === 'write' && plan.target.layout.partitionBy.length > 0)
    found.leastPieceBytes = context.settings['spark.sql.files.maxPartitionBytes'];
  for (const child of childrenOf(plan)) survey(child, found, context);
}

/** Runs the tasks of the children as `limit` tasks at most, in order. */
function concatenated(plan: Union | Coalesce, limit: number, found: Survey, context: LayoutContext): Tasks {
  const children = childrenOf<PhysicalPlan>(plan).map((child) => layOutTasks(child, context, found.fanOut));
  const all = children.reduce((sum, { count }) => sum + count, 0);
  const locate = (index: number): [child: number, index: number] => {
    let child = 0;
    while (index >= children[child].count) index -= children[child++].count;
    return [child, index];
  };
  const count = isSingle(plan) ? 1 : Math.min(limit, all);
  const first = (index: number): number => Math.floor((all * index) / count);
  return {
    count,
    inputs(index) {
      const places = Array.from({ length: first(index + 1) - first(index) }, (_, i) => locate(first(index) + i));
      return [
        [
          plan.node,
          {
            kind: 'parts',
            parts: places.map(([child, at]) => ({ child, inputs: new Map(children[child].inputs(at)) })),
          },
        ],
      ];
    },
    preferredSlot(index) {
      if (count < all || all === 0) return undefined;
      const [child, at] = locate(index);
      return children[child].preferredSlot?.(at);
    },
  };
}

function product({ left, right }: Join, fanOut: number, context: LayoutContext): Tasks {
  const rights = layOutTasks(right, context);
  const lefts = layOutTasks(left, context, (fanOut * right.estimate.rows) / Math.max(1, rights.count));
  return {
    count: lefts.count * rights.count,
    inputs: (index) => [...lefts.inputs(Math.floor(index / rights.count)), ...rights.inputs(index % rights.count)],
  };
}

function readTasks(read: StageRead, found: Survey, context: LayoutContext): Tasks {
  if (isSingle(read)) return gatheredTask(read, context);
  if (found.rangeLimit) return limitedTasks(read, found.rangeLimit, context);
  const isRebalanced = read.resizing === 'rebalance' && context.settings['spark.sql.adaptive.enabled'];
  if ('count' in read.partitioning && !isRebalanced) return alignedTasks([read], undefined, context);
  return stripedTasks(read, freeTasks(read, found.leastPieceBytes, context), found.fanOut, context);
}

function leafTasks(leaf: PhysicalPlan, found: Survey, context: LayoutContext): Tasks {
  switch (leaf.kind) {
    case 'scan':
      return found.needsKeysTogether
        ? alignedTasks([leaf], undefined, context)
        : stripedTasks(leaf, scanTasks(leaf, workPerRow(found), found.endsInExchange, context), found.fanOut, context);
    case 'range':
      return rangeTasks(leaf, workPerRow(found), context);
    case 'stageRead':
      return readTasks(leaf, found, context);
    case 'union':
      return concatenated(leaf, Infinity, found, context);
    case 'coalesce':
      return concatenated(leaf, leaf.count, found, context);
    case 'join':
      return product(leaf, found.fanOut, context);
    default:
      return { count: 1, inputs: () => [] };
  }
}

function divided(found: Survey, context: LayoutContext): Tasks {
  const { leaves } = found;
  if (leaves.length === 1) return leafTasks(leaves[0], found, context);
  if (!leaves.every(isSingle)) return alignedTasks(leaves as (StageRead | Scan)[], found.skewed, context);
  const each = leaves.map((leaf) => leafTasks(leaf, found, context));
  return { count: 1, inputs: () => each.flatMap((tasks) => tasks.inputs(0)) };
}

export function layOutTasks(plan: PhysicalPlan, context: LayoutContext, fanOut = 1): Tasks {
  const found: Survey = {
    leaves: [],
    replicated: [],
    endsInExchange: plan.kind === 'exchange',
    needsKeysTogether: false,
    fanOut,
    slowCalls: 0,
    leastPieceBytes: 0,
  };
  survey(plan, found, context);
  const tasks = divided(found, context);
  const replicated = (): InputEntries => found.replicated.map(([node, read]) => [node, wholeInput(read, context)]);
  return { ...tasks, inputs: (index) => [...tasks.inputs(index), ...replicated()] };
}

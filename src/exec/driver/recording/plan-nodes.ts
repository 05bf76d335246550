// Turns a plan and its metrics into the nodes of a record.
import type { JoinFacts, PlanNode } from '../../../catalog/history/records.js';
import { childrenOf, nodesOf } from '../../../planner/logical/tree.js';
import { describeOperator } from '../../../planner/physical/describe.js';
import { canReplicate, STRATEGY_NAMES } from '../../../planner/physical/joins/strategies.js';
import type { Join, PhysicalPlan, StageRead } from '../../../planner/physical/plan.js';
import type { PlanRun } from './plan-run.js';
import { pruningNotes, scanFacts } from './scan-facts.js';
import type { Censor } from './stage-log.js';
import { rounded } from './tally.js';

/** A plan with more operators is cut short. */
const MAX_NODES = 2000;

type Draft = { -readonly [Name in keyof PlanNode]: PlanNode[Name] };

const joinFacts = (join: Join, censor: Censor): JoinFacts => ({
  strategy: join.strategy,
  type: join.type,
  keys: join.keys.map(({ left, right }) => [censor(left.name), censor(right.name)]),
  broadcastable: [canReplicate(join, 'left'), canReplicate(join, 'right')],
  isHinted: join.hints.left !== undefined || join.hints.right !== undefined,
});

/** The plan as it stands, with each stage in the place of its first read. Nodes are numbered from `firstId`. */
export function planNodes(run: PlanRun, firstId: number, censor: Censor): PlanNode[] {
  const { profile, stages, initial, root } = run;
  const nodes: Draft[] = [];
  const exchanges = new Map<number, Draft>();
  // Planning again puts measured sizes in the place of some estimates.
  const estimates =
    root === initial ? undefined : new Map(nodesOf(initial).map(({ node, estimate }) => [node, estimate.rows]));

  function add(plan: PhysicalPlan, stage: number | undefined): Draft {
    const metrics = profile.metrics.get(plan.node);
    const description = censor(describeOperator(plan));
    const node: Draft = {
      id: firstId + nodes.length,
      children: [],
      kind: plan.kind === 'stageRead' ? 'exchange' : plan.kind,
      name: /^\w*/.exec(description)?.[0] ?? '',
      description,
      stage,
      estimatedRows: Math.round(estimates?.get(plan.node) ?? plan.estimate.rows),
      rows: metrics?.rows,
      ownMs: metrics && rounded(profile.ownTimeOf(plan)),
      spilledBytes: metrics?.spilledBytes,
      adaptive: [...(profile.notes.get(plan.node) ?? [])],
      pruning: [],
    };
    nodes.push(node);
    return node;
  }

  function visitChildren(node: Draft, plan: PhysicalPlan, stage: number | undefined): void {
    node.children = childrenOf(plan).flatMap((child) => (nodes.length < MAX_NODES ? visit(child, stage) : []));
  }

  function visitRead(read: StageRead, written: PhysicalPlan): number {
    const first = exchanges.get(read.stage);
    const node = add({ ...read, reused: first !== undefined }, read.stage);
    const [size, metrics] = [profile.stages.get(read.stage)?.size, profile.metrics.get(written.node)];
    node.estimatedRows = Math.round(written.estimate.rows);
    node.rows = size?.rows ?? metrics?.rows;
    node.bytes = size?.bytes;
    node.ownMs = metrics && rounded(profile.timeOf(read) + (first ? 0 : profile.ownTimeOf(written)));
    node.spilledBytes = metrics && 0;
    node.reuses = first?.id;
    if (first) return node.id;
    exchanges.set(read.stage, node);
    visitChildren(node, written, read.stage);
    return node.id;
  }

  function visit(plan: PhysicalPlan, stage: number | undefined): number {
    const written = plan.kind === 'stageRead' ? stages.get(plan.stage)?.stage.plan : undefined;
    if (plan.kind === 'stageRead' && written) return visitRead(plan, written);
    const node = add(plan, stage);
    if (plan.kind === 'join') {
      node.join = joinFacts(plan, censor);
      if (plan.switchedFrom) node.adaptive = [`planned as ${STRATEGY_NAMES[plan.switchedFrom]}`, ...node.adaptive];
    } else if (plan.kind === 'scan' && plan.source) {
      const log = stage === undefined ? undefined : stages.get(stage)?.log;
      const isDone = log?.state === 'finished' && log.tally.tasks.succeeded >= log.tally.tasks.total;
      node.scan = scanFacts(plan, plan.source, profile.metrics.get(plan.node), isDone, censor);
      node.pruning = pruningNotes(plan, plan.source, node.scan);
      if (node.rows !== undefined) node.bytes = node.scan.inputBytes;
    } else if (plan.kind === 'values' && plan.rows.length === 0 && estimates && !estimates.has(plan.node)) {
      node.adaptive = ['stands for what an empty stage made needless'];
    }
    visitChildren(node, plan, stage);
    return node.id;
  }

  visit(root, run.lastStage);
  return nodes;
}

import { join } from 'node:path';
import { SqlError } from '../../catalog/errors.js';
import type { Value } from '../../catalog/types/value.js';
import { isJavascriptId } from '../../catalog/user-functions/javascript/callable.js';
import { total } from '../../planner/adaptive/partition-sizes.js';
import { hasEffect, hasJavascript, hasLambda } from '../../planner/logical/properties.js';
import { childrenOf, nodesOf, transformUp } from '../../planner/logical/tree.js';
import type { Exchange, PhysicalPlan } from '../../planner/physical/plan.js';
import { exprsIn } from '../../planner/physical/properties.js';
import { isSystemValues } from '../../planner/physical/scans/system-values.js';
import { TaskRun, type TaskHome } from '../executor/task.js';
import type { StageSpec, TaskInputs, TaskResult } from '../executor/task-spec.js';
import { Workspace } from '../memory/workspace.js';
import { TableCache } from '../operators/scan/table-cache.js';
import { isRemote } from '../storage/paths.js';
import { Profile } from './profile.js';
import type { ResultChunk } from './result-chunk.js';
import { resultChunks } from './results.js';

/** The driver's own thread serves every session, so it takes only work that is sure to be short, or is cut short. */
const MAX_LOCAL_ROWS = 20_000;
const ATTEMPT_MILLISECONDS = 250;
/** Of processor time, for a plan that can run nowhere else: a busy machine is no reason for it to fail. */
const ONLY_ATTEMPT_MILLISECONDS = 450;
const LOCAL_MEMORY_BYTES = 512 * 2 ** 20;
const UNBOUNDED = new Set<PhysicalPlan['kind']>(['exchange', 'generate', 'recursive']);
const OVERRUN = new SqlError('54000', 'the query is too large to call a function that acts on the session', {
  hint: 'Call the function in a statement of its own.',
});

const processorMilliseconds = (): number => process.cpuUsage().user / 1000;

/** Lambdas and users' JavaScript can run for any length of time. */
const needsExecutor = (plan: PhysicalPlan): boolean =>
  exprsIn(plan).some((expr) => expr && (hasLambda(expr) || hasJavascript(expr))) ||
  (plan.kind === 'generate' && plan.calls.some(({ fn }) => isJavascriptId(fn)));

/** The most rows that any operator of the plan can handle; Infinity if it reads anything but constants. */
function mostRows(plan: PhysicalPlan): number {
  if (plan.kind === 'values') return plan.rows.length;
  if (plan.kind === 'write' && isRemote(plan.target.directory)) return Infinity;
  const below = childrenOf(plan).map(mostRows);
  if (below.length === 0 || UNBOUNDED.has(plan.kind) || needsExecutor(plan)) return Infinity;
  if (plan.kind === 'join') return (below[0] + 1) * (below[1] + 1);
  return Math.max(1, total(below)) * (plan.kind === 'expand' ? plan.projections.length : 1);
}

export const runsInDriver = (plan: PhysicalPlan): boolean => mostRows(plan) <= MAX_LOCAL_ROWS;

/** It is there to hold a result that is read again, and not to spread rows. */
const stores = ({ enforced, partitioning: { kind } }: Exchange): boolean =>
  !enforced && (kind === 'single' || kind === 'any');

function fitsOneTask(node: PhysicalPlan): boolean {
  if (node.kind === 'exchange') return node.enforced || stores(node);
  return node.kind !== 'scan' && node.kind !== 'range' && node.kind !== 'write' && !needsExecutor(node);
}

const needsSession = (node: PhysicalPlan): boolean => exprsIn(node).some((expr) => expr && hasEffect(expr));

/** Catalog queries are, so that they answer while the executors are busy, and so are those that need the session. */
export function isTriedInDriver(plan: PhysicalPlan): boolean {
  const nodes = nodesOf(plan);
  return nodes.every(fitsOneTask) && nodes.some((node) => isSystemValues(node) || needsSession(node));
}

/** The inputs of a task that runs all of a plan over constants. */
function everything(plan: PhysicalPlan): TaskInputs {
  const below = childrenOf(plan).map(everything);
  if (plan.kind !== 'union' && plan.kind !== 'coalesce') return new Map(below.flatMap((inputs) => [...inputs]));
  return new Map([[plan.node, { kind: 'parts', parts: below.map((inputs, child) => ({ child, inputs })) }]]);
}

/** Runs plans over constants with the executors' operators, but without the trip. */
export class LocalRunner {
  private readonly home: Omit<TaskHome, 'filePrefix' | 'checkCancelled'>;
  private tasksRun = 0;

  constructor(scratchDirectory: string) {
    const workspace = new Workspace(LOCAL_MEMORY_BYTES);
    const directory = join(scratchDirectory, 'driver');
    this.home = { workspace, directory, tableCache: new TableCache(workspace, directory), queryKey: 'driver' };
  }

  *blocks(stage: StageSpec, checkCancelled: () => void, profile: Profile): Generator<Uint8Array> {
    const home = { ...this.home, filePrefix: `${process.pid}-${this.tasksRun++}`, checkCancelled };
    const task = new TaskRun(home, stage, { partition: 0, inputs: everything(stage.plan) });
    try {
      for (;;) {
        const step = task.step();
        if (step.done) return profile.add((step.result as TaskResult).metrics);
        yield new Uint8Array(step.chunk);
      }
    } finally {
      task.close();
    }
  }

  /** The whole result of a plan that `isTriedInDriver`, or undefined if it is better left to the executors. */
  async attempt(stage: StageSpec, signal: AbortSignal, profile: Profile): Promise<ResultChunk[] | undefined> {
    const canMove = !nodesOf(stage.plan).some(needsSession);
    const clock = canMove ? () => performance.now() : processorMilliseconds;
    const deadline = clock() + (canMove ? ATTEMPT_MILLISECONDS : ONLY_ATTEMPT_MILLISECONDS);
    const check = (): void => {
      signal.throwIfAborted();
      if (clock() > deadline) throw OVERRUN;
    };
    const own = new Profile();
    const root = transformUp(stage.plan, (node) => (node.kind === 'exchange' && node.enforced ? node.input : node));
    try {
      const chunks = await this.withStoredResults({ ...stage, plan: root }, check, own);
      profile.root = root;
      profile.add(own.metrics);
      return chunks;
    } catch (error) {
      if (canMove && (error === OVERRUN || SqlError.from(error).code === '53200')) return undefined;
      throw error;
    }
  }

  /** Runs the input of each exchange first, and puts its rows in the exchange's place. */
  private async withStoredResults(stage: StageSpec, check: () => void, profile: Profile): Promise<ResultChunk[]> {
    const stored = new Map<string | number, Value[][]>();
    const keyOf = ({ sharedKey, node }: Exchange): string | number => sharedKey ?? node;
    const run = async (part: PhysicalPlan): Promise<ResultChunk[]> => {
      const plan = transformUp(part, (each): PhysicalPlan => {
        if (each.kind !== 'exchange') return each;
        const { node, output, estimate } = each;
        return { kind: 'values', node, output, estimate, rows: stored.get(keyOf(each)) ?? [] };
      });
      const chunks: ResultChunk[] = [];
      const blocks = this.blocks({ ...stage, plan, seed: stage.seed + stored.size }, check, profile);
      for await (const chunk of resultChunks(plan, blocks)) chunks.push(chunk);
      return chunks;
    };
    for (const node of nodesOf(stage.plan).reverse()) {
      if (node.kind !== 'exchange' || stored.has(keyOf(node))) continue;
      const rows = (await run(node.input)).flatMap((chunk) => (check(), chunk.toRows()));
      stored.set(keyOf(node), rows);
    }
    return run(stage.plan);
  }
}

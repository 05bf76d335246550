import { join } from 'node:path';
import { total } from '../../planner/adaptive/partition-sizes.js';
import { hasLambda } from '../../planner/logical/properties.js';
import { childrenOf } from '../../planner/logical/tree.js';
import { exprsIn } from '../../planner/physical/nodes.js';
import type { PhysicalPlan } from '../../planner/physical/plan.js';
import { TaskRun, type TaskHome } from '../executor/task.js';
import type { StageSpec, TaskInputs, TaskResult } from '../executor/task-spec.js';
import { Workspace } from '../memory/workspace.js';
import { TableCache } from '../operators/scan/table-cache.js';
import type { Profile } from './profile.js';

/** The driver's own thread serves every session, so it takes only work that is sure to be short. */
const MAX_LOCAL_ROWS = 20_000;
const LOCAL_MEMORY_BYTES = 512 * 2 ** 20;
const UNBOUNDED = new Set<PhysicalPlan['kind']>(['exchange', 'generate', 'recursive']);

/** The most rows that any operator of the plan can handle; Infinity if it reads anything but constants. */
function mostRows(plan: PhysicalPlan): number {
  if (plan.kind === 'values') return plan.rows.length;
  const below = childrenOf(plan).map(mostRows);
  if (below.length === 0 || UNBOUNDED.has(plan.kind) || exprsIn(plan).some((expr) => expr && hasLambda(expr)))
    return Infinity;
  if (plan.kind === 'join') return (below[0] + 1) * (below[1] + 1);
  return Math.max(1, total(below)) * (plan.kind === 'expand' ? plan.projections.length : 1);
}

export const runsInDriver = (plan: PhysicalPlan): boolean => mostRows(plan) <= MAX_LOCAL_ROWS;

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

  *blocks(stage: StageSpec, signal: AbortSignal, profile: Profile): Generator<Uint8Array> {
    const home = {
      ...this.home,
      filePrefix: `${process.pid}-${this.tasksRun++}`,
      checkCancelled: () => signal.throwIfAborted(),
    };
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
}

import { withAllCopies } from '../../../planner/adaptive/waiting-copies.js';
import { nodesOf } from '../../../planner/logical/tree.js';
import { describeExchange } from '../../../planner/physical/describe.js';
import type { PhysicalPlan } from '../../../planner/physical/plan.js';
import { Profile } from '../profile.js';
import type { QueryRecorder } from './recorder.js';
import type { StageLog } from './stage-log.js';
import { volumesOfTasks } from './task-volumes.js';

/** Its plan changes when partitions are pruned. */
interface Planned {
  readonly plan: PhysicalPlan;
}

const stageName = (plan: PhysicalPlan): string =>
  plan.kind === 'exchange' ? describeExchange(plan.partitioning) : plan.kind === 'write' ? 'WriteFiles' : 'Result';

/** One of a statement's plans, while it runs. It holds only references: records are made when someone asks. */
export class PlanRun {
  readonly profile = new Profile();
  readonly stages = new Map<number, { readonly stage: Planned; readonly log: StageLog }>();
  /** The plan as adaptive execution last left it. */
  current: PhysicalPlan;
  /** The stage that gives the result, once it has started. */
  lastStage?: number;
  hasEnded = false;

  constructor(
    private readonly recorder: QueryRecorder,
    readonly initial: PhysicalPlan,
  ) {
    this.current = initial;
  }

  get root(): PhysicalPlan {
    return this.profile.root ?? withAllCopies(this.current);
  }

  /** A guess, since planning again may add or drop some. */
  get stagesToCome(): number {
    if (this.hasEnded || this.lastStage !== undefined) return 0;
    return 1 + nodesOf(this.current).filter(({ kind }) => kind === 'exchange').length;
  }

  newStage(stage: Planned, parents: readonly number[]): StageLog {
    const log = this.recorder.newStage(stageName(stage.plan), [...new Set(parents)], volumesOfTasks(stage.plan));
    this.stages.set(log.id, { stage, log });
    return log;
  }
}

import type { PlanNode, QueryDetail, QueryLimits, Volumes } from '../../../catalog/history/records.js';
import type { PhysicalPlan } from '../../../planner/physical/plan.js';
import type { TaskResult } from '../../executor/task-spec.js';
import { explainPlan } from '../explain.js';
import { planNodes } from './plan-nodes.js';
import { PlanRun } from './plan-run.js';
import { type Censor, StageLog, type StageOwner } from './stage-log.js';
import { rounded, Tally } from './tally.js';

export interface RecorderOptions {
  readonly queryId: number;
  /** Of each stage. */
  readonly retainedTasks: number;
  readonly censor: Censor;
  /** Never gives the same number twice. */
  readonly newStageId: () => number;
}

export type Report = Pick<QueryDetail, 'plan' | 'roots' | 'initialPlan' | 'planningMs' | 'stages' | 'limits'>;

// A statement such as COPY may run any number of plans. Those past these limits count only in its totals.
const MAX_PLANS = 50;
const MAX_STAGES = 1000;
const MAX_PLAN_LINES = 2000;

/** Where the engine reports what it does for one statement. */
export class QueryRecorder implements StageOwner {
  readonly queryId: number;
  readonly retainedTasks: number;
  readonly censor: Censor;
  readonly tally = new Tally();
  readonly stages: StageLog[] = [];
  stageCount = 0;
  planningMs = 0;
  limits?: QueryLimits;

  private readonly newStageId: () => number;
  private readonly runs: PlanRun[] = [];
  /** Of the plans that have left `runs`. */
  private readonly earlier = { plan: [] as PlanNode[], roots: [] as number[], lines: [] as string[] };
  private queuedSince?: number;
  private earlierQueuedMs = 0;

  constructor(options: RecorderOptions) {
    ({
      queryId: this.queryId,
      retainedTasks: this.retainedTasks,
      censor: this.censor,
      newStageId: this.newStageId,
    } = options);
  }

  get isQueued(): boolean {
    return this.queuedSince !== undefined;
  }

  get queuedMs(): number {
    return rounded(this.earlierQueuedMs + (this.queuedSince === undefined ? 0 : performance.now() - this.queuedSince));
  }

  /** A guess at the share of the work that is done. */
  get fraction(): number {
    const stages = this.runs.reduce((count, run) => count + run.stagesToCome, this.stages.length);
    return this.stages.reduce((done, { fraction }) => done + fraction, 0) / Math.max(1, stages);
  }

  async queued<Admitted>(admission: Promise<Admitted>): Promise<Admitted> {
    this.queuedSince = performance.now();
    try {
      return await admission;
    } finally {
      [this.earlierQueuedMs, this.queuedSince] = [this.queuedMs, undefined];
    }
  }

  /** For work that a statement starts and does not wait for. Nobody keeps what it records. */
  detached(): QueryRecorder {
    const { queryId, retainedTasks, censor, newStageId } = this;
    return new QueryRecorder({ queryId, retainedTasks, censor, newStageId });
  }

  startPlan(plan: PhysicalPlan): PlanRun {
    const run = new PlanRun(this, plan);
    const count = this.earlier.roots.length + this.runs.length;
    // Rows that only report what the earlier plans did are not worth showing.
    if (count >= MAX_PLANS || (count > 0 && plan.kind === 'values')) return run;
    // A plan may hold many rows, so those that have ended are let go.
    while (this.runs.at(0)?.hasEnded) this.describe(this.runs.shift() as PlanRun, this.earlier);
    this.runs.push(run);
    return run;
  }

  newStage(name: string, parents: readonly number[], volumesOf: (result: TaskResult) => Volumes): StageLog {
    const log = new StageLog(this, { id: this.newStageId(), number: ++this.stageCount, name, parents, volumesOf });
    if (this.stages.length < MAX_STAGES) this.stages.push(log);
    return log;
  }

  report(): Report {
    const { earlier, limits } = this;
    const all = { plan: [...earlier.plan], roots: [...earlier.roots], lines: [...earlier.lines] };
    for (const run of this.runs) this.describe(run, all);
    const stages = this.stages.map((stage) => stage.summary());
    return {
      plan: all.plan,
      roots: all.roots,
      initialPlan: all.lines.join('\n'),
      planningMs: rounded(this.planningMs),
      stages,
      limits,
    };
  }

  private describe(run: PlanRun, { plan, roots, lines }: typeof this.earlier): void {
    roots.push(plan.length);
    plan.push(...planNodes(run, plan.length, this.censor));
    if (run.stages.size === 0) return;
    const text = explainPlan(run.initial, { analyze: false, costs: false });
    lines.push(...text.slice(0, Math.max(0, MAX_PLAN_LINES - lines.length)).map(this.censor));
  }
}

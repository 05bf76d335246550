import { startReadyStages, type StageStarter } from '../../planner/adaptive/ready-stages.js';
import { type AdaptiveContext, replan } from '../../planner/adaptive/replan.js';
import { nodesOf, transformUp } from '../../planner/logical/tree.js';
import { newNode } from '../../planner/physical/nodes.js';
import type { Exchange, PhysicalPlan, Size, StageRead } from '../../planner/physical/plan.js';
import { prunePartitions } from './dynamic-pruning.js';
import type { Profile } from './profile.js';
import type { ResultChunk } from './result-chunk.js';
import { resultChunks } from './results.js';
import { ReusableStages } from './stages/reusable-stages.js';
import { Stage, type StageContext } from './stages/stage.js';

export type RunContext = Omit<StageContext, 'stageById' | 'outputOf' | 'note'> & {
  readonly broadcastLimit: number;
};

/** One attempt at a query: starts the stages that can start, and plans the rest again whenever one finishes. */
export class AdaptiveRun implements StageStarter {
  private readonly context: StageContext & AdaptiveContext;
  private readonly profile: Profile;
  private readonly stages = new Map<number, Stage>();
  private readonly reusable: ReusableStages;
  private readonly sizes = new Map<number, Size>();
  private readonly running = new Map<Stage, Promise<void>>();

  constructor(context: RunContext) {
    const stageById = (id: number): Stage => this.stages.get(id) as Stage;
    this.profile = context.run.profile;
    this.reusable = new ReusableStages(context.settings['spark.sql.exchange.reuse']);
    this.context = {
      ...context,
      stageById,
      outputOf: (id) => stageById(id).output,
      partitionBytes: (id) => stageById(id).output.partitionBytes(),
      note: (node, text) => this.profile.note(node, text),
    };
  }

  /** Runs everything but the last stage, which it returns. */
  async prepare(initial: PhysicalPlan): Promise<Stage> {
    for (let plan = initial; ; plan = replan(this.withSizes(plan), this.context)) {
      const started = startReadyStages(plan, this.context, this);
      plan = this.context.run.current = started.plan;
      this.cancelUnneeded(plan);
      if (started.root) return this.lastStage(started.root);
      // A reused stage may have finished already.
      if (this.withSizes(plan) !== plan) continue;
      if (this.running.size === 0) throw new Error('no stage can start');
      await Promise.race(this.running.values());
      while (this.mayPlanLater()) await Promise.race(this.running.values());
    }
  }

  results(stage: Stage): AsyncGenerator<ResultChunk> {
    return resultChunks(stage.plan, stage.stream());
  }

  cancel(): void {
    for (const stage of this.stages.values()) stage.cancel();
  }

  hasStarted(sharedKey: string): boolean {
    return this.reusable.hasShared(sharedKey);
  }

  start(exchange: Exchange): StageRead {
    const { output, estimate, partitioning, resizing } = exchange;
    const { stage, isReused } = this.reusable.findOrLaunch(exchange, () => this.launch(exchange));
    // Its readers may not have started yet, but there will be more than one.
    if (isReused) stage.readers++;
    return {
      kind: 'stageRead',
      node: newNode(),
      output,
      estimate,
      partitioning,
      resizing,
      stage: stage.id,
      reused: isReused,
      measured: false,
    };
  }

  /** While a small stage still waits for a slot, no new one could start, and its end will be a chance to plan again. */
  private mayPlanLater(): boolean {
    if ([...this.sizes.values()].some(({ rows }) => rows === 0)) return false;
    const running = [...this.running.keys()];
    return running.every(({ taskCount }) => taskCount === 1) && running.length > this.context.slotCount;
  }

  private async lastStage(plan: PhysicalPlan): Promise<Stage> {
    const stage = await this.pruned(this.newStage(plan));
    this.profile.root = stage.plan;
    this.context.run.lastStage = stage.id;
    return stage;
  }

  private newStage(plan: PhysicalPlan): Stage {
    const stage = new Stage(this.context, plan);
    this.stages.set(stage.id, stage);
    return stage;
  }

  private async pruned(stage: Stage): Promise<Stage> {
    stage.plan = await prunePartitions(stage.plan, this.context.environment, (plan) =>
      this.results(this.newStage(plan)),
    );
    return stage;
  }

  private launch(exchange: Exchange): Stage {
    const stage = this.newStage(exchange);
    const run = async (): Promise<void> => {
      await (await this.pruned(stage)).complete();
      const { size } = stage.output;
      this.sizes.set(stage.id, size);
      this.profile.stages.set(stage.id, { plan: stage.plan, taskCount: stage.taskCount, size });
      this.running.delete(stage);
    };
    const finished = run();
    // A stage that nobody waits for any more may fail unheard.
    finished.catch(() => {});
    this.running.set(stage, finished);
    return stage;
  }

  private withSizes(plan: PhysicalPlan): PhysicalPlan {
    return transformUp(plan, (node) => {
      const size = node.kind === 'stageRead' && !node.measured ? this.sizes.get(node.stage) : undefined;
      return size ? { ...node, estimate: size, measured: true } : node;
    });
  }

  private cancelUnneeded(plan: PhysicalPlan): void {
    const needed = new Set(
      nodesOf(plan)
        .filter((node) => node.kind === 'stageRead')
        .map(({ stage }) => stage),
    );
    for (const stage of this.running.keys()) {
      if (needed.has(stage.id) || this.isShared(stage)) continue;
      stage.cancel();
      this.running.delete(stage);
      this.reusable.forget(stage);
    }
  }

  private isShared({ plan }: Stage): boolean {
    return plan.kind === 'exchange' && plan.sharedKey !== undefined;
  }
}

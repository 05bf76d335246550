import { SqlError } from '../../../catalog/errors.js';
import type { Environment } from '../../../catalog/functions/definition.js';
import { dependsOnOrder, keepsOrder } from '../../../planner/adaptive/repeatability.js';
import { nodesOf, transformUp } from '../../../planner/logical/tree.js';
import { partitionCount } from '../../../planner/physical/nodes.js';
import type { PhysicalPlan } from '../../../planner/physical/plan.js';
import { LostOutput } from '../../cluster/task.js';
import { receiveResult, type SentResult } from '../../executor/sent-result.js';
import { type SentStage, settingsToSend } from '../../executor/sent-stage.js';
import type { TaskResult, TaskSpec } from '../../executor/task-spec.js';
import type { BlockFile } from '../../shuffle/block-file.js';
import type { PlanRun } from '../recording/plan-run.js';
import type { StageLog } from '../recording/stage-log.js';
import type { QueryHandle, TaskOutcome, TaskSet } from '../scheduler/scheduler.js';
import { layOutTasks } from './layout.js';
import { isCutAlike, isKnownToBeSame, StageOutput, type TaskOutput } from './stage-output.js';
import type { LayoutContext, Tasks } from './tasks.js';

export interface StageContext extends LayoutContext {
  readonly environment: Environment;
  readonly handle: QueryHandle;
  readonly run: PlanRun;
  stageById(id: number): Stage;
  record(outcome: TaskOutcome): void;
}

/** Lost work was redone and may have come out differently, while something still rests on the first version. */
export class InconsistentRerun extends Error {}

/** How many more tasks to try each time a limit is not yet met. */
const WAVE_GROWTH = 4;

/** The stages whose output a plan reads. One that it reads twice is listed twice. */
function stagesReadBy(plan: PhysicalPlan): number[] {
  const stages: number[] = [];
  for (const node of nodesOf(plan)) {
    if (node.kind === 'stageRead') stages.push(node.stage);
    else if (node.kind === 'scan') for (const { source } of node.runtimeFilters) stages.push(source.stage);
  }
  return stages;
}

/** The tasks between some exchanges and the next, or the result. It knows its lineage, and so can redo what is lost. */
export class Stage {
  readonly id: number;
  readonly output: StageOutput;
  /** How many places in the query read it. */
  readers = 0;
  private readonly log: StageLog;
  private readonly spec: SentStage;
  private readonly cancellation = new AbortController();
  private readonly lost = new Set<number>();
  private layout: { tasks: Tasks; inputVersions: string } | undefined;
  private read: { plan: PhysicalPlan; stages: readonly Stage[] } | undefined;
  private running: Promise<void> | undefined;
  private losses = 0;
  /** A lost task came out differently, and several readers may have seen the first version. */
  private hasDiverged = false;

  constructor(
    private readonly context: StageContext,
    public plan: PhysicalPlan,
  ) {
    const { settings, environment } = context;
    this.log = context.run.newStage(
      this,
      this.inputs.map(({ id }) => id),
    );
    this.id = this.log.id;
    this.output = new StageOutput(this.id, plan.kind === 'exchange' ? partitionCount(plan.partitioning) : 1);
    this.spec = { plan, settings: settingsToSend(settings), environment, seed: Math.floor(Math.random() * 2 ** 32) };
    for (const input of this.inputs) input.readers++;
  }

  get taskCount(): number {
    return this.layout?.tasks.count ?? 0;
  }

  /** Whether any stage before this one could give other output if some of it had to be redone. */
  get inputsMayChange(): boolean {
    // A set grows while it is walked, and holds a stage once however many paths lead to it.
    const before = new Set(this.inputs);
    for (const stage of before) for (const input of stage.inputs) before.add(input);
    return [...before].some((stage) => stage.mayChange);
  }

  /** Runs the tasks whose output is not there. */
  complete(): Promise<void> {
    return (this.running ??= this.runMissing()
      .then(
        () => this.log.end(),
        (error) => this.failWith(error),
      )
      .finally(() => (this.running = undefined)));
  }

  cancel(): void {
    this.cancellation.abort(new SqlError('57014', 'the stage is no longer needed'));
    this.log.end(this.cancellation.signal.reason);
  }

  async *stream(): AsyncGenerator<Uint8Array> {
    const { tasks, inputVersions } = this.layOut();
    const checkInputs = (): void => {
      if (this.inputVersions() !== inputVersions) throw new InconsistentRerun();
    };
    const recover = async (error: LostOutput): Promise<void> => {
      await this.recover(error);
      checkInputs();
    };
    const set = { ...this.taskSet(tasks, tasks.count, (index) => index), recover };
    try {
      for await (const chunk of this.context.handle.stream(set)) {
        checkInputs();
        yield chunk;
      }
    } catch (error) {
      this.failWith(error);
    } finally {
      this.log.end();
    }
  }

  private failWith(error: unknown): never {
    this.log.end(error);
    throw error;
  }

  private get inputs(): readonly Stage[] {
    if (this.read?.plan !== this.plan)
      this.read = { plan: this.plan, stages: stagesReadBy(this.plan).map((id) => this.context.stageById(id)) };
    return this.read.stages;
  }

  private get mayChange(): boolean {
    return !this.isRepeatable && (this.output.isReadByRuns || dependsOnOrder(this.plan));
  }

  private get isRepeatable(): boolean {
    return keepsOrder(this.plan) && this.inputs.every((input) => input.isRepeatable);
  }

  private inputVersions(): string {
    return this.inputs.map(({ output }) => output.version).join();
  }

  private layOut(): { tasks: Tasks; inputVersions: string } {
    const tasks = layOutTasks(this.plan, this.context);
    this.log.laidOut(tasks.count);
    return (this.layout = { tasks, inputVersions: this.inputVersions() });
  }

  private taskSet(tasks: Tasks, count: number, partitionOf: (index: number) => number): TaskSet {
    const plan = transformUp(this.plan, (node) => (node.kind === 'scan' ? { ...node, source: undefined } : node));
    return {
      stageId: this.id,
      stage: { ...this.spec, plan },
      count,
      signal: this.cancellation.signal,
      input: (index): TaskSpec => ({
        partition: partitionOf(index),
        inputs: new Map(tasks.inputs(partitionOf(index))),
      }),
      preferredSlot: tasks.preferredSlot && ((index) => tasks.preferredSlot?.(partitionOf(index))),
      preferredExecutor: tasks.preferredExecutor && ((index) => tasks.preferredExecutor?.(partitionOf(index))),
      onAttemptStarted: (attempt) => this.log.started(attempt, partitionOf(attempt.task.index)),
      onAttemptEnded: (attempt, end, result) => this.log.ended(attempt, end, result),
      readResult: (sent) => receiveResult(sent as SentResult),
      discardsOutcomes: true,
      onOutcome: (outcome) => {
        const { output: file } = outcome.result as TaskResult;
        if (file) this.accept(partitionOf(outcome.index), { file, holder: outcome.holder });
        this.context.record(outcome);
      },
    };
  }

  private accept(index: number, output: TaskOutput): void {
    const before = this.output.tasks[index]?.file;
    if (before && this.differs(before, output.file)) {
      this.hasDiverged ||= this.readers > 1;
      if (this.hasDiverged) return;
      this.output.version++;
    }
    this.output.tasks[index] = output;
    this.lost.delete(index);
  }

  /** Even the same rows in the same order are cut into other runs by an executor with more or less memory. */
  private differs(before: BlockFile, after: BlockFile): boolean {
    return this.mayChange ? !isKnownToBeSame(before, after) : this.output.isReadByRuns && !isCutAlike(before, after);
  }

  private async runMissing(): Promise<void> {
    for (;;) {
      const isStale = this.layout && this.layout.inputVersions !== this.inputVersions();
      if (this.hasDiverged || (isStale && this.readers > 1)) throw new InconsistentRerun();
      if (isStale) {
        this.output.version++;
        this.output.tasks.length = 0;
        this.lost.clear();
      }
      const { tasks } = this.layout && !isStale ? this.layout : this.layOut();
      const missing = this.missingTasks(tasks.count);
      if (missing.length === 0) return;
      try {
        await this.context.handle.run(this.taskSet(tasks, missing.length, (index) => missing[index]));
      } catch (error) {
        if (!(error instanceof LostOutput)) throw error;
        await this.recover(error);
      }
    }
  }

  /** Under a limit, tasks run in growing waves until the first ones have given enough rows. */
  private missingTasks(count: number): number[] {
    const { plan, output, lost } = this;
    const limit =
      plan.kind === 'exchange' && plan.input.kind === 'limit' && plan.input.phase === 'partial'
        ? plan.input.count
        : Infinity;
    const hasEnough = output.tasks.length > 0 && limit < Infinity && output.size.rows >= limit;
    const wave =
      limit === Infinity
        ? count
        : hasEnough
          ? output.tasks.length
          : Math.max(this.context.slotCount, WAVE_GROWTH * output.tasks.length);
    return Array.from({ length: Math.min(count, wave) }, (_, index) => index).filter(
      (index) => !output.tasks[index] || lost.has(index),
    );
  }

  private async recover(error: LostOutput): Promise<void> {
    const source = this.context.stageById(error.stageId);
    const noticed = source.markLost(error);
    if (noticed && ++this.losses >= this.context.settings['spark.stage.maxConsecutiveAttempts']) {
      throw new SqlError('58030', `a stage lost its input ${this.losses} times; the last time, ${error.message}`);
    }
    for (const input of this.inputs) input.markLost();
    await Promise.all(this.inputs.map((input) => input.complete()));
  }

  /** Marks all that dead executors wrote, and the file that a reader missed unless it has been replaced since. */
  private markLost(missed?: LostOutput): boolean {
    const { tasks } = this.output;
    const writer = missed && tasks[missed.index];
    const culprit = writer?.file.path === missed?.path ? writer?.holder : undefined;
    tasks.forEach((task, index) => {
      if (task?.file.rows && (task.holder === culprit || task.holder.isLost)) this.lost.add(index);
    });
    return culprit !== undefined;
  }
}

import type { Notify } from '../../catalog/errors.js';
import type { Environment } from '../../catalog/functions/definition.js';
import { changedSettings } from '../../catalog/history/changed-settings.js';
import { diagnose } from '../../catalog/history/diagnosis/index.js';
import type { Settings } from '../../catalog/settings/settings.js';
import type { LogicalPlan } from '../../planner/logical/plan.js';
import type { PhysicalPlan } from '../../planner/physical/plan.js';
import { Cluster, type ClusterOptions, type ExecutorInfo } from '../cluster/cluster.js';
import type { CacheUsage, DropCache, TaskResult } from '../executor/task-spec.js';
import { tuneV8 } from '../v8-flags.js';
import type { RunContext } from './adaptive-run.js';
import { Allocation, ALLOCATION_INTERVAL } from './allocation.js';
import { CacheMap } from './cache-map.js';
import { type ExplainOptions, explainPlan } from './explain.js';
import { LocalRunner, isTriedInDriver, runsInDriver } from './local-run.js';
import { planInTurn } from './planning.js';
import type { Profile } from './profile.js';
import type { PlanRun } from './recording/plan-run.js';
import type { QueryRecorder } from './recording/recorder.js';
import { runWithRestarts } from './restarts.js';
import type { ResultChunk } from './result-chunk.js';
import { resultChunks } from './results.js';
import { Scheduler, type TaskOutcome } from './scheduler/scheduler.js';
import { environmentFor } from './travelling.js';

export interface QueryContext {
  readonly settings: Settings;
  readonly environment: Environment;
  /** An aborted query throws its reason. */
  readonly signal: AbortSignal;
  readonly notify: Notify;
  readonly recorder: QueryRecorder;
}

/** The share of a slot's memory that the rows of one broadcast may take. Its hash table needs as much again, or more. */
const BROADCAST_SHARE = 1 / 16;
const MAX_SLOT_BYTES = 2 ** 31;

/** Plans queries and runs them on the pool. */
export class Engine {
  private readonly local: LocalRunner;
  private readonly slotBytes: number;
  private readonly broadcastLimit: number;
  private readonly cacheMap = new CacheMap(() => this.cluster.slotIds());
  private readonly allocator: NodeJS.Timeout | undefined;

  private constructor(
    readonly cluster: Cluster,
    readonly scheduler: Scheduler,
    { scratchDirectory, executorMemory, executorCores, settings }: ClusterOptions,
  ) {
    this.local = new LocalRunner(scratchDirectory);
    this.slotBytes = Math.min(executorMemory / executorCores, MAX_SLOT_BYTES);
    this.broadcastLimit = this.slotBytes * BROADCAST_SHARE;
    if (settings['spark.dynamicAllocation.enabled']) this.allocator = this.allocateDynamically();
  }

  static async start(options: ClusterOptions): Promise<Engine> {
    tuneV8();
    const cluster = await Cluster.start(options);
    try {
      return new Engine(cluster, new Scheduler(cluster, options.settings), options);
    } catch (error) {
      await cluster.close();
      throw error;
    }
  }

  /** Work is done only as chunks are taken, and leaving early frees the executors. */
  async *execute(plan: LogicalPlan, context: QueryContext): AsyncGenerator<ResultChunk> {
    yield* this.run(context.recorder.startPlan(await this.plan(plan, context)), context);
  }

  async explain(
    plan: LogicalPlan,
    context: QueryContext,
    options: ExplainOptions & { onChunk?: (chunk: ResultChunk) => void },
  ): Promise<string[]> {
    const start = performance.now();
    const physical = await this.plan(plan, context);
    if (!options.analyze) return explainPlan(physical, options);
    const planned = performance.now();
    const run = context.recorder.startPlan(physical);
    for await (const chunk of this.run(run, context)) options.onChunk?.(chunk);
    const times = { 'Planning Time': planned - start, 'Execution Time': performance.now() - planned };
    const findings = diagnose({ ...context.recorder.report(), settings: changedSettings(context.settings) });
    return explainPlan(physical, options, { profile: run.profile, times, findings });
  }

  executors(): ExecutorInfo[] {
    return this.cluster.executors();
  }

  /** As each live slot last reported it. */
  cacheUsage(key: string): CacheUsage {
    return this.cacheMap.usageOf(key);
  }

  dropCache(key: string): void {
    this.cacheMap.drop(key);
    this.cluster.notifyAll({ dropCache: key } satisfies DropCache);
  }

  close(): Promise<void> {
    clearInterval(this.allocator);
    return this.cluster.close();
  }

  private allocateDynamically(): NodeJS.Timeout {
    const allocation = new Allocation(this.cluster, ({ slots }) =>
      [...slots.values()].some(({ id }) => this.cacheMap.holdsAny(id)),
    );
    return setInterval(() => allocation.adjust(this.scheduler.demand, performance.now()), ALLOCATION_INTERVAL);
  }

  private async plan(plan: LogicalPlan, context: QueryContext): Promise<PhysicalPlan> {
    context.signal.throwIfAborted();
    const start = performance.now();
    const physical = await planInTurn(plan, {
      ...context,
      broadcastLimit: this.broadcastLimit,
      slotCount: this.cluster.slotCount,
    });
    context.recorder.planningMs += performance.now() - start;
    return physical;
  }

  private async *run(run: PlanRun, context: QueryContext): AsyncGenerator<ResultChunk> {
    const { initial: plan, profile } = run;
    const { settings, environment, signal } = context;
    const stage = { plan, settings, environment, seed: Math.floor(Math.random() * 2 ** 32) };
    try {
      if (runsInDriver(plan)) {
        return yield* resultChunks(
          plan,
          this.local.blocks(stage, () => signal.throwIfAborted(), profile),
        );
      }
      const chunks = isTriedInDriver(plan) ? await this.local.attempt(stage, signal, profile) : undefined;
      yield* chunks ?? this.runOnPool(run, context);
    } finally {
      run.hasEnded = true;
    }
  }

  private async *runOnPool(
    run: PlanRun,
    { settings, signal, recorder, ...query }: QueryContext,
  ): AsyncGenerator<ResultChunk> {
    const { initial: plan, profile } = run;
    const environment = environmentFor(plan, query.environment);
    const { cluster, broadcastLimit, slotBytes } = this;
    recorder.limits = {
      slots: cluster.slotCount,
      slotBytes,
      broadcastLimit,
      shufflePartitions: settings['spark.sql.shuffle.partitions'],
      broadcastThreshold: settings['spark.sql.autoBroadcastJoinThreshold'],
    };
    const handle = await recorder.queued(this.scheduler.admit({ settings, signal }));
    const context: RunContext = {
      settings,
      environment,
      handle,
      broadcastLimit,
      run,
      slotCount: cluster.slotCount,
      cacheMap: this.cacheMap,
      record: (outcome) => this.record(outcome, profile),
    };
    try {
      yield* runWithRestarts(plan, context);
      for (const warning of profile.warnings) query.notify(warning, 'WARNING');
    } finally {
      handle.end();
      // The caller removes what losing attempts wrote, so none may still be writing.
      if (plan.kind === 'write') await handle.stopped;
    }
  }

  private record({ result, slotId, attempts }: TaskOutcome, profile: Profile): void {
    profile.add((result as TaskResult).metrics);
    profile.extraAttempts += attempts - 1;
    this.cacheMap.record(slotId, result as TaskResult);
  }
}

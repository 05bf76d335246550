import { sep } from 'node:path';
import { performance } from 'node:perf_hooks';
import type { Environment } from '../../catalog/functions/definition.js';
import type { Settings } from '../../catalog/settings/settings.js';
import type { PhysicalPlan } from '../../planner/physical/plan.js';
import type { RunningTask, TaskStep } from '../cluster/task.js';
import type { Batch } from '../memory/batch.js';
import { BATCH_ROWS } from '../memory/layout.js';
import { RowStore } from '../memory/row-store.js';
import type { Scope, Workspace } from '../memory/workspace.js';
import { OperatorContext, type Task } from '../operators/context.js';
import { writeExchange } from '../operators/exchange.js';
import { runOperator } from '../operators/index.js';
import type { TableCache } from '../operators/scan/table-cache.js';
import { blockSize, writeBlock } from '../shuffle/block.js';
import type { BlockFile } from '../shuffle/block-file.js';
import { bytesReadSoFar } from '../storage/counted.js';
import {
  type Metrics,
  noMetrics,
  type StageSpec,
  type TaskInputs,
  type TaskResult,
  type TaskSpec,
} from './task-spec.js';

export interface TaskHome {
  readonly workspace: Workspace;
  readonly tableCache: TableCache;
  readonly queryKey: string;
  /** For the query's files, whose names start with `filePrefix`. */
  readonly directory: string;
  readonly filePrefix: string;
  checkCancelled(): void;
}

const MAX_CHUNK_BYTES = 2 ** 20;

/** Code that was generated without NULL checks would misread such a batch in silence. */
function checkNulls({ kind, output }: PhysicalPlan, { vectors }: Batch): void {
  for (let i = 0; i < vectors.length; i++)
    if (vectors[i].validity && !output[i].nullable) throw new Error(`${kind} gave NULLs that it may not`);
}

/** One attempt at one task. */
export class TaskRun implements Task, RunningTask {
  readonly settings: Settings;
  readonly environment: Environment;
  readonly partition: number;
  readonly queryKey: string;
  readonly tableCache: TableCache;
  readonly checkCancelled: () => void;
  private readonly scope: Scope;
  private readonly metrics = new Map<number, Metrics>();
  private readonly chunks: Generator<Uint8Array, BlockFile | undefined>;
  private seedsGiven = 0;
  private filesMade = 0;

  constructor(
    private readonly home: TaskHome,
    private readonly stage: StageSpec,
    { partition, inputs }: TaskSpec,
  ) {
    ({ settings: this.settings, environment: this.environment } = stage);
    ({ queryKey: this.queryKey, tableCache: this.tableCache, checkCancelled: this.checkCancelled } = home);
    this.partition = partition;
    this.scope = home.workspace.newScope();
    this.chunks = this.produce(stage.plan, inputs);
  }

  step(): TaskStep {
    const next = this.chunks.next();
    if (!next.done) return { done: false, chunk: next.value };
    const result: TaskResult = { output: next.value, metrics: this.metrics, cacheUsage: this.tableCache.usage() };
    return { done: true, result };
  }

  close(): void {
    try {
      this.chunks.return(undefined);
    } finally {
      this.scope.arena.release();
    }
  }

  nextSeed(): number {
    return (
      ((this.stage.seed ^ Math.imul(this.partition + 1, 0x9e3779b1)) + Math.imul(++this.seedsGiven, 0x85ebca6b)) >>> 0
    );
  }

  newScratchPath(): string {
    return `${this.home.directory}${sep}${this.home.filePrefix}-${this.filesMade++}`;
  }

  metricsOf(node: number): Metrics {
    const metrics = this.metrics.get(node) ?? noMetrics();
    this.metrics.set(node, metrics);
    return metrics;
  }

  *run(plan: PhysicalPlan, parent: Scope, inputs: TaskInputs): Generator<Batch> {
    const metrics = this.metricsOf(plan.node);
    const context = new OperatorContext(parent, this, metrics, inputs);
    const isScan = plan.kind === 'scan';
    let resumed = performance.now();
    let bytesBefore = bytesReadSoFar();
    try {
      for (const batch of runOperator(plan, context)) {
        this.checkCancelled();
        checkNulls(plan, batch);
        metrics.rows += batch.rows;
        metrics.milliseconds += performance.now() - resumed;
        if (isScan) metrics.bytesRead += bytesReadSoFar() - bytesBefore;
        yield batch;
        resumed = performance.now();
        if (isScan) bytesBefore = bytesReadSoFar();
      }
      metrics.milliseconds += performance.now() - resumed;
      if (isScan) metrics.bytesRead += bytesReadSoFar() - bytesBefore;
    } finally {
      context.arena.release();
    }
  }

  /** A chunk is a block. It lies in the slot's memory, and lasts until the next step. */
  private *produce(plan: PhysicalPlan, inputs: TaskInputs): Generator<Uint8Array, BlockFile | undefined> {
    const { scope } = this;
    if (plan.kind === 'exchange') {
      const metrics = this.metricsOf(plan.node);
      const start = performance.now();
      const file = writeExchange(plan, new OperatorContext(scope, this, metrics, inputs));
      Object.assign(metrics, { rows: file.rows, milliseconds: performance.now() - start });
      return file;
    }
    const pending = new RowStore(scope, plan.output);
    let block = 0;
    function* takeChunks(): Generator<Uint8Array> {
      for (const batch of pending.batches()) {
        block = scope.arena.resize(block, 0, blockSize(scope, plan.output, batch));
        yield scope.memory.bytes.subarray(block, writeBlock(scope, block, plan.output, batch));
      }
      pending.clear();
    }
    for (const { vectors, rows } of this.run(plan, scope, inputs)) {
      pending.append(vectors, rows);
      if (pending.rows >= BATCH_ROWS || pending.bytes >= MAX_CHUNK_BYTES) yield* takeChunks();
    }
    yield* takeChunks();
    return undefined;
  }
}

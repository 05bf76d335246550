import { deserialize, serialize } from 'node:v8';
import { SqlError } from '../../catalog/errors.js';
import { chunkCost, type SlotOrder, type TaskReport } from '../cluster/protocol.js';
import { LostOutput, type RunningTask, type SlotOptions, type TaskRunner } from '../cluster/task.js';
import { enterPeering } from '../shuffle/network/peering.js';
import type { AttemptSignals } from './attempt-signals.js';
import type { SlotConfig } from './slot-config.js';

/** The payload is the receiver's to keep. */
export type Report = (report: TaskReport, payload?: Uint8Array<ArrayBuffer>) => void;

type LastWord = Parameters<Report>;

const IDLE_CHECK_INTERVAL = 2000;
/** Fresh memory costs the next query its page faults and its optimized code, so a short pause should not count. */
const CHECKS_UNTIL_IDLE = 10;

function failure(thrown: unknown): TaskReport {
  if (thrown instanceof LostOutput) return { kind: 'lostOutput', loss: thrown.loss };
  const error = SqlError.from(thrown);
  return { kind: 'failed', error: error.toData(), stack: error.stack };
}

/** Runs a slot's tasks on the present thread, as the driver orders. */
export class SlotTasks {
  /** Kept as bytes until a task needs them, so that a stage that cannot be read fails that task. */
  private readonly stages = new Map<number, { queryId: number; bytes?: Uint8Array; value?: unknown }>();
  /** Running or suspended, by attempt. */
  private readonly open = new Map<number, RunningTask>();
  private checksSinceWork = Infinity;

  private constructor(
    private readonly runner: TaskRunner,
    private readonly signals: AttemptSignals,
    private readonly report: Report,
  ) {
    setInterval(() => {
      if (this.open.size === 0 && ++this.checksSinceWork === CHECKS_UNTIL_IDLE) runner.idle();
    }, IDLE_CHECK_INTERVAL);
  }

  static async start(config: SlotConfig, signals: AttemptSignals, report: Report): Promise<SlotTasks> {
    const { executorId, slotMemoryBytes: memoryBytes, scratchDirectory, cacheDirectory } = config;
    enterPeering(config.peering);
    const { createTaskRunner } = (await import(config.runnerModule ?? './task-runner.js')) as {
      createTaskRunner(options: SlotOptions): TaskRunner | Promise<TaskRunner>;
    };
    const runner = await createTaskRunner({ executorId, memoryBytes, scratchDirectory, cacheDirectory });
    return new SlotTasks(runner, signals, report);
  }

  /** What the runner throws outside a task ends the thread: its state is in doubt, and a new thread takes its place. */
  obey(order: SlotOrder, payload: Uint8Array): void {
    const { runner, stages, open } = this;
    switch (order.kind) {
      case 'stage':
        return void stages.set(order.stageKey, { queryId: order.queryId, bytes: payload });
      case 'launch':
        return this.work(order.attempt.attemptId, order.credit, () =>
          runner.start(order.attempt, this.stageOf(order.stageKey), deserialize(payload), this.checkCancelled),
        );
      case 'resume':
        return this.work(order.attemptId, order.credit, () => open.get(order.attemptId)!);
      case 'cancel':
        // A running task has heard of it through the signals.
        return;
      case 'discard':
        return this.close(order.attemptId);
      case 'endQuery':
        for (const [key, { queryId }] of stages) if (queryId === order.queryId) stages.delete(key);
        return runner.endQuery(order.queryId);
      case 'notify':
        return runner.notify(deserialize(payload));
    }
  }

  private readonly checkCancelled = (): void => {
    if (this.signals.isCancelled) throw new SqlError('57014', 'the task was cancelled');
  };

  private stageOf(key: number): unknown {
    const stage = this.stages.get(key)!;
    if (stage.bytes) stage.value = deserialize(stage.bytes);
    stage.bytes = undefined;
    return stage.value;
  }

  private work(attemptId: number, credit: number, getTask: () => RunningTask): void {
    let last: LastWord;
    this.signals.begin(attemptId);
    try {
      const task = getTask();
      this.open.set(attemptId, task);
      last = this.advance(task, credit);
    } catch (thrown) {
      last = [failure(thrown)];
    }
    if (last[0].kind !== 'suspended') this.close(attemptId);
    this.signals.end();
    this.checksSinceWork = 0;
    this.report(...last);
  }

  /** Steps the task until it ends or has used its credit. */
  private advance(task: RunningTask, credit: number): LastWord {
    while (credit > 0) {
      this.checkCancelled();
      const step = task.step();
      if (step.done) return [{ kind: 'finished' }, new Uint8Array(serialize(step.result))];
      credit -= chunkCost(step.chunk);
      this.report({ kind: 'chunk' }, new Uint8Array(step.chunk));
    }
    return [{ kind: 'suspended' }];
  }

  private close(attemptId: number): void {
    this.open.get(attemptId)?.close();
    this.open.delete(attemptId);
  }
}

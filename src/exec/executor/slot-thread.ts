// One slot: a thread that runs a TaskRunner synchronously, as the driver orders.
import { deserialize, serialize } from 'node:v8';
import { parentPort, workerData } from 'node:worker_threads';
import { SqlError } from '../../catalog/errors.js';
import { chunkCost, type SlotOrder, type TaskReport } from '../cluster/protocol.js';
import { LostOutput, type RunningTask, type SlotOptions, type TaskRunner } from '../cluster/task.js';
import { enterPeering } from '../shuffle/network/peering.js';
import type { SlotConfig } from './slot-config.js';

export interface ThreadData {
  readonly config: SlotConfig;
  /** Shared with the main thread, which sets it when the running task is no longer wanted. */
  readonly cancelFlag: Int32Array;
}

export interface ToThread {
  readonly order: SlotOrder;
  readonly payload?: Uint8Array;
}

interface Reply {
  readonly report: TaskReport;
  readonly payload?: Uint8Array<ArrayBuffer>;
}

export type FromThread = 'ready' | Reply;

const IDLE_CHECK_INTERVAL = 5000;

const port = parentPort!;
const { config, cancelFlag } = workerData as ThreadData;
enterPeering(config.peering);
const { createTaskRunner } = (await import(config.runnerModule ?? './task-runner.js')) as {
  createTaskRunner(options: SlotOptions): TaskRunner | Promise<TaskRunner>;
};
const runner = await createTaskRunner({
  executorId: config.executorId,
  memoryBytes: config.slotMemoryBytes,
  scratchDirectory: config.scratchDirectory,
  cacheDirectory: config.cacheDirectory,
});

/** Kept as bytes until a task needs them, so that a stage that cannot be read fails that task. */
const stages = new Map<number, { queryId: number; bytes?: Uint8Array; value?: unknown }>();
const suspended = new Map<number, RunningTask>();
let checksSinceWork = Infinity;

function checkCancelled(): void {
  if (Atomics.load(cancelFlag, 0) !== 0) throw new SqlError('57014', 'the task was cancelled');
}

function stageOf(key: number): unknown {
  const stage = stages.get(key)!;
  if (stage.bytes) stage.value = deserialize(stage.bytes);
  stage.bytes = undefined;
  return stage.value;
}

function takeSuspended(attemptId: number): RunningTask {
  const task = suspended.get(attemptId)!;
  suspended.delete(attemptId);
  return task;
}

function reply(message: Reply): void {
  port.postMessage(message, message.payload ? [message.payload.buffer] : []);
}

/** Bytes that fill their buffer are given away as they are; a view of something larger is copied. */
function transferable(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const { buffer } = bytes;
  const isWhole = buffer instanceof ArrayBuffer && bytes.length > 0 && bytes.length === buffer.byteLength;
  return isWhole ? new Uint8Array(buffer) : new Uint8Array(bytes);
}

/** Steps the task until it ends or has used its credit. */
function advance(task: RunningTask, credit: number): Reply {
  while (credit > 0) {
    checkCancelled();
    const step = task.step();
    if (step.done) return { report: { kind: 'finished' }, payload: new Uint8Array(serialize(step.result)) };
    credit -= chunkCost(step.chunk);
    reply({ report: { kind: 'chunk' }, payload: transferable(step.chunk) });
  }
  return { report: { kind: 'suspended' } };
}

function failure(thrown: unknown): TaskReport {
  if (thrown instanceof LostOutput) return { kind: 'lostOutput', loss: thrown.loss };
  const error = SqlError.from(thrown);
  return { kind: 'failed', error: error.toData(), stack: error.stack };
}

function work(attemptId: number, credit: number, open: () => RunningTask): void {
  let task: RunningTask | undefined;
  let last: Reply;
  try {
    task = open();
    last = advance(task, credit);
  } catch (thrown) {
    last = { report: failure(thrown) };
  }
  if (task && last.report.kind === 'suspended') suspended.set(attemptId, task);
  else task?.close();
  reply(last);
  checksSinceWork = 0;
}

// What the runner throws outside a task ends the thread: its state is in doubt, and a new thread takes its place.
function obey({ order, payload }: ToThread): void {
  switch (order.kind) {
    case 'stage':
      return void stages.set(order.stageKey, { queryId: order.queryId, bytes: payload });
    case 'launch':
      return work(order.attempt.attemptId, order.credit, () =>
        runner.start(order.attempt, stageOf(order.stageKey), deserialize(payload!), checkCancelled),
      );
    case 'resume':
      return work(order.attemptId, order.credit, () => takeSuspended(order.attemptId));
    case 'discard':
      return takeSuspended(order.attemptId).close();
    case 'endQuery':
      for (const [key, { queryId }] of stages) if (queryId === order.queryId) stages.delete(key);
      return runner.endQuery(order.queryId);
    case 'notify':
      return runner.notify(deserialize(payload!));
  }
}

// The second check after a task is the first that follows a whole interval without one.
setInterval(() => {
  if (suspended.size === 0 && ++checksSinceWork === 2) runner.idle();
}, IDLE_CHECK_INTERVAL);
// A user's function has promises of its own realm, and one that it leaves rejected must not end the thread.
process.on('unhandledRejection', (reason, promise: object) => {
  if (promise instanceof Promise) throw reason;
});
port.on('message', obey);
port.postMessage('ready' satisfies FromThread);

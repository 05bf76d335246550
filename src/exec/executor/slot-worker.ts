import { Worker } from 'node:worker_threads';
import type { SlotLoss } from '../cluster/protocol.js';
import { AttemptSignals } from './attempt-signals.js';
import type { SlotConfig } from './slot-config.js';

export interface ThreadData {
  readonly config: SlotConfig;
  /** Of its `AttemptSignals`. */
  readonly cells: Int32Array;
}

export interface WorkerListener<Message> {
  /** The first one tells that the thread has started. */
  message(message: Message): void;
  lost(loss: SlotLoss, reason: string): void;
  /** The thread cannot be started, or cannot be stopped. */
  broken(reason: string): void;
}

/** How long a cancelled task has to stop by itself. */
const CANCEL_GRACE = 500;
/** How long a terminated thread has to leave a system call, before the whole process is given up. */
const TERMINATE_GRACE = 2000;

/** The main thread's watch over one slot's thread. */
export class SlotWorker<Message> {
  private readonly worker: Worker;
  private readonly signals = new AttemptSignals();
  private cancelTimer: NodeJS.Timeout | undefined;
  private state: 'starting' | 'started' | 'terminating' = 'starting';
  private error: NodeJS.ErrnoException | undefined;

  /** The script gets `data` with the rest of a `ThreadData`. */
  constructor(
    script: URL,
    data: Pick<ThreadData, 'config'>,
    private readonly listener: WorkerListener<Message>,
  ) {
    const { heapMegabytes } = data.config;
    this.worker = new Worker(script, {
      workerData: { ...data, cells: this.signals.cells } satisfies ThreadData,
      resourceLimits: heapMegabytes ? { maxOldGenerationSizeMb: heapMegabytes } : {},
    });
    this.worker.on('message', (message: Message) => {
      if (this.state === 'terminating') return;
      this.state = 'started';
      listener.message(message);
    });
    this.worker.on('error', (error: Error) => (this.error = error));
    this.worker.on('exit', (code) => this.exited(code));
  }

  post(message: unknown): void {
    this.worker.postMessage(message);
  }

  cancel(attemptId: number): void {
    this.signals.cancel(attemptId);
    clearTimeout(this.cancelTimer);
    this.cancelTimer = setTimeout(() => void this.endIfRunning(attemptId), CANCEL_GRACE).unref();
  }

  /** Says whether the thread ended in time. */
  terminate(grace: number): Promise<boolean> {
    this.state = 'terminating';
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, grace, false);
      void this.worker.terminate().then(() => {
        clearTimeout(timer);
        resolve(true);
      });
    });
  }

  private async endIfRunning(attemptId: number): Promise<void> {
    if (!this.signals.isRunning(attemptId) || (await this.terminate(TERMINATE_GRACE))) return;
    this.listener.broken('a cancelled task is stuck in a system call');
  }

  private exited(code: number): void {
    clearTimeout(this.cancelTimer);
    const reason = this.error?.message ?? `its thread exited with code ${code}`;
    if (this.state === 'starting') this.listener.broken(reason);
    else if (this.state === 'terminating') this.listener.lost('terminated', 'a cancelled task did not stop');
    else this.listener.lost(this.error?.code === 'ERR_WORKER_OUT_OF_MEMORY' ? 'outOfMemory' : 'crashed', reason);
  }
}

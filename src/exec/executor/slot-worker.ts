import { Worker } from 'node:worker_threads';
import type { ExecutorMessage, SlotLoss, SlotOrder } from '../cluster/protocol.js';
import type { SlotConfig } from './slot-config.js';
import type { FromThread, ThreadData, ToThread } from './slot-thread.js';

export type Send = (message: ExecutorMessage, payload?: Uint8Array) => void;

/** How long a cancelled task has to stop by itself. */
const CANCEL_GRACE = 500;
/** How long a terminated thread has to leave a system call, before the whole executor is given up. */
const TERMINATE_GRACE = 2000;

/** The main thread's handle on one slot's thread. */
export class SlotWorker {
  private readonly worker: Worker;
  private readonly cancelFlag = new Int32Array(new SharedArrayBuffer(4));
  private cancelTimer: NodeJS.Timeout | undefined;
  private state: 'starting' | 'idle' | 'busy' | 'terminating' = 'starting';
  private error: NodeJS.ErrnoException | undefined;

  constructor(
    private readonly slot: number,
    config: SlotConfig,
    private readonly send: Send,
    private readonly replace: () => void,
  ) {
    const workerData: ThreadData = { config, cancelFlag: this.cancelFlag };
    this.worker = new Worker(new URL('./slot-thread.js', import.meta.url), {
      workerData,
      resourceLimits: config.heapMegabytes ? { maxOldGenerationSizeMb: config.heapMegabytes } : {},
    });
    this.worker.on('message', (message: FromThread) => this.relay(message));
    this.worker.on('error', (error: Error) => (this.error = error));
    this.worker.on('exit', (code) => this.exited(code));
  }

  /** The payload's buffer is given away. */
  post(order: SlotOrder, payload: Uint8Array): void {
    if (this.state === 'terminating') return;
    if (order.kind === 'launch' || order.kind === 'resume') {
      this.state = 'busy';
      Atomics.store(this.cancelFlag, 0, 0);
    }
    if (payload.length === 0) this.worker.postMessage({ order } satisfies ToThread);
    else this.worker.postMessage({ order, payload } satisfies ToThread, [payload.buffer as ArrayBuffer]);
  }

  cancel(): void {
    if (this.state !== 'busy') return;
    Atomics.store(this.cancelFlag, 0, 1);
    this.cancelTimer = setTimeout(() => {
      void this.terminate(TERMINATE_GRACE).then((stopped) => {
        if (!stopped) this.send({ kind: 'broken', reason: 'a cancelled task is stuck in a system call' });
      });
    }, CANCEL_GRACE);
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

  private relay(message: FromThread): void {
    // A late report would make the driver think that the slot is free.
    if (this.state === 'terminating') return;
    const { slot } = this;
    if (message === 'ready') {
      this.state = 'idle';
      return this.send({ kind: 'slotReady', slot });
    }
    this.send({ kind: 'report', slot, report: message.report }, message.payload);
    if (message.report.kind === 'chunk') return;
    this.state = 'idle';
    clearTimeout(this.cancelTimer);
  }

  private exited(code: number): void {
    clearTimeout(this.cancelTimer);
    let reason = this.error?.message ?? `its thread exited with code ${code}`;
    if (this.state === 'starting') return this.send({ kind: 'broken', reason });
    let loss: SlotLoss = this.error?.code === 'ERR_WORKER_OUT_OF_MEMORY' ? 'outOfMemory' : 'crashed';
    if (this.state === 'terminating') [loss, reason] = ['terminated', 'a cancelled task did not stop'];
    this.send({ kind: 'slotLost', slot: this.slot, loss, reason });
    this.replace();
  }
}

// An executor's main thread. It runs no task, so it can heartbeat, cancel and serve blocks at any time.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { ExecutorMessage } from '../cluster/protocol.js';
import { removeScratchFolder } from '../cluster/scratch.js';
import { runProcessFor } from './isolation/process-parent.js';
import type { SlotConfig } from './slot-config.js';
import type { FromSlot, SlotLink } from './slot-thread.js';
import { SlotWorker } from './slot-worker.js';

/** An executor's ways to its driver. */
export interface DriverLinks {
  send(message: ExecutorMessage): void;
  forSlot(slot: number): SlotLink;
  outOfReach(reason: string): void;
}

const SLOT_THREAD = new URL('./slot-thread.js', import.meta.url);

/** The slots that serve one driver. */
export class Executor {
  private readonly slots = new Map<number, SlotWorker<FromSlot>>();
  private nextSlot = 0;
  private stopping = false;

  constructor(
    private readonly config: SlotConfig,
    cores: number,
    private readonly driver: DriverLinks,
  ) {
    for (let core = 0; core < cores; core++) this.addSlot();
  }

  cancel(slot: number, attemptId: number): void {
    this.slots.get(slot)?.cancel(attemptId);
  }

  /** What cannot be removed now goes with the executor's folder. */
  removeFilesOf(queryId: number): void {
    rm(join(this.config.scratchDirectory, String(queryId)), { recursive: true, force: true }).catch(() => {});
  }

  /** The process is killed if a thread outlasts `grace` milliseconds. */
  async stop(grace: number): Promise<void> {
    this.stopping = true;
    const stopped = await Promise.all([...this.slots.values()].map((worker) => worker.terminate(grace)));
    await removeScratchFolder(this.config.scratchDirectory);
    // A thread that is blocked in a system call would hold up an ordinary exit for ever.
    if (stopped.includes(false)) process.kill(process.pid, 'SIGKILL');
  }

  private addSlot(): void {
    const { config, driver } = this;
    const slot = this.nextSlot++;
    const data = { config, link: driver.forSlot(slot) };
    const worker = new SlotWorker<FromSlot>(SLOT_THREAD, data, {
      message: (message) => {
        if (message.kind === 'connected') driver.send({ kind: 'slotReady', slot });
        else if (message.kind === 'startProcess') runProcessFor(message.port, config);
        else driver.outOfReach(`a slot could not connect: ${message.reason}`);
      },
      lost: (loss, reason) => {
        driver.send({ kind: 'slotLost', slot, loss, reason });
        this.slots.delete(slot);
        if (!this.stopping) this.addSlot();
      },
      broken: (reason) => driver.send({ kind: 'broken', reason }),
    });
    this.slots.set(slot, worker);
  }
}

// An executor's main thread. It runs no task, so it can heartbeat, cancel and serve blocks at any time.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { DriverMessage, SlotOrder } from '../cluster/protocol.js';
import { removeScratchFolder } from '../cluster/scratch.js';
import { IsolatedTasks } from './isolation/isolated-tasks.js';
import type { SlotConfig } from './slot-config.js';
import { type Send, SlotWorker } from './slot-worker.js';

export type Command = Extract<DriverMessage, { kind: 'order' | 'cancel' | 'notify' | 'endQuery' }>;

/** Its tasks run in its thread, except those that must run apart. */
interface Slot {
  readonly worker: SlotWorker;
  readonly isolated: IsolatedTasks;
}

function post(slot: Slot | undefined, order: SlotOrder, payload: Uint8Array): void {
  if (slot && !slot.isolated.take(order, payload)) slot.worker.post(order, payload);
}

/** The slots that serve one driver. */
export class Executor {
  private readonly slots = new Map<number, Slot>();
  private nextSlot = 0;
  private stopping = false;

  constructor(
    private readonly config: SlotConfig,
    cores: number,
    private readonly send: Send,
  ) {
    for (let core = 0; core < cores; core++) this.addSlot();
  }

  obey(message: Command, payload: Uint8Array): void {
    switch (message.kind) {
      case 'order':
        return post(this.slots.get(message.slot), message.order, payload);
      case 'cancel':
        this.slots.get(message.slot)?.isolated.cancel();
        return this.slots.get(message.slot)?.worker.cancel();
      case 'notify':
        for (const slot of this.slots.values()) post(slot, message, payload.slice());
        return;
      case 'endQuery': {
        for (const slot of this.slots.values()) post(slot, message, payload);
        // What cannot be removed now goes with the executor's folder.
        const folder = join(this.config.scratchDirectory, String(message.queryId));
        return void rm(folder, { recursive: true, force: true }).catch(() => {});
      }
    }
  }

  /** The process is killed if a thread outlasts `grace` milliseconds. */
  async stop(grace: number): Promise<void> {
    this.stopping = true;
    for (const { isolated } of this.slots.values()) isolated.stop();
    const stopped = await Promise.all([...this.slots.values()].map(({ worker }) => worker.terminate(grace)));
    await removeScratchFolder(this.config.scratchDirectory);
    // A thread that is blocked in a system call would hold up an ordinary exit for ever.
    if (stopped.includes(false)) process.kill(process.pid, 'SIGKILL');
  }

  private addSlot(): void {
    const number = this.nextSlot++;
    const isolated = new IsolatedTasks(this.config, (report, payload) =>
      this.send({ kind: 'report', slot: number, report }, payload),
    );
    const replace = () => {
      isolated.stop();
      this.slots.delete(number);
      if (!this.stopping) this.addSlot();
    };
    this.slots.set(number, { worker: new SlotWorker(number, this.config, this.send, replace), isolated });
  }
}

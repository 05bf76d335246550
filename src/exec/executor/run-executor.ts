// An executor's main thread. It only relays, so it can heartbeat, cancel and notice the driver's death at any time.
import { rm } from 'node:fs/promises';
import { connect, type Socket } from 'node:net';
import { join } from 'node:path';
import { Channel } from '../cluster/channel.js';
import {
  PROTOCOL_VERSION,
  SECRET_VARIABLE,
  type DriverMessage,
  type ExecutorConfig,
  type ExecutorMessage,
  type Hello,
  type SlotOrder,
} from '../cluster/protocol.js';
import { tuneV8 } from '../v8-flags.js';
import { IsolatedTasks } from './isolation/isolated-tasks.js';
import { SlotWorker, type Send } from './slot-worker.js';

export interface ExecutorOptions {
  /** HOST:PORT */
  readonly driver: string;
  readonly secret: string;
  /** Given by the driver that launched this process, if one did. */
  readonly executorId?: string;
}

const SHUTDOWN_GRACE = 300;

/** Serves the driver until it goes away. Rejects if it cannot be reached, or does not take this executor. */
export async function runExecutor({ driver, secret, executorId }: ExecutorOptions): Promise<void> {
  tuneV8();
  const socket = dial(driver);
  const hello: Hello = { secret, version: PROTOCOL_VERSION, pid: process.pid, executorId };
  socket.write(`${JSON.stringify(hello)}\n`);
  let executor: Executor | undefined;
  let refusal: string | undefined;
  const failure = await new Promise<Error | undefined>((closed) => {
    const channel: Channel<ExecutorMessage, DriverMessage> = new Channel(socket, {
      closed,
      message(message, payload) {
        if (message.kind === 'refused') refusal = message.reason;
        else if (message.kind === 'welcome') executor = new Executor(message.config, channel.send.bind(channel));
        else executor?.obey(message, payload);
      },
    });
  });
  if (executor) return executor.stop();
  const reason = refusal ?? failure?.message ?? `it hung up; check that ${SECRET_VARIABLE} is the same on both sides`;
  throw new Error(`cannot join the driver at ${driver}: ${reason}`);
}

function dial(driver: string): Socket {
  const [, host, port] = /^\[?(.+?)\]?:(\d+)$/.exec(driver) ?? [];
  if (!host || Number(port) > 65535) throw new Error(`the driver's address must be HOST:PORT, not "${driver}"`);
  return connect({ host, port: Number(port), noDelay: true });
}

/** A folder that cannot be removed now is left for the driver, which clears stale ones. */
const removeFolder = (folder: string): Promise<void> => rm(folder, { recursive: true, force: true }).catch(() => {});

/** Its tasks run in its thread, except those that must run apart. */
interface Slot {
  readonly worker: SlotWorker;
  readonly isolated: IsolatedTasks;
}

function post(slot: Slot | undefined, order: SlotOrder, payload: Uint8Array): void {
  if (slot && !slot.isolated.take(order, payload)) slot.worker.post(order, payload);
}

class Executor {
  private readonly slots = new Map<number, Slot>();
  private readonly heartbeat: NodeJS.Timeout;
  private nextSlot = 0;
  private stopping = false;

  constructor(
    private readonly config: ExecutorConfig,
    private readonly send: Send,
  ) {
    for (let core = 0; core < config.cores; core++) this.addSlot();
    const beat = () => send({ kind: 'heartbeat', residentBytes: process.memoryUsage.rss() });
    this.heartbeat = setInterval(beat, config.heartbeatInterval);
    beat();
  }

  obey(message: Exclude<DriverMessage, { kind: 'welcome' | 'refused' }>, payload: Uint8Array): void {
    switch (message.kind) {
      case 'order':
        return post(this.slots.get(message.slot), message.order, payload);
      case 'cancel':
        this.slots.get(message.slot)?.isolated.cancel();
        return this.slots.get(message.slot)?.worker.cancel();
      case 'notify':
        for (const slot of this.slots.values()) post(slot, message, payload.slice());
        return;
      case 'endQuery':
        for (const slot of this.slots.values()) post(slot, message, payload);
        return void removeFolder(join(this.config.scratchDirectory, String(message.queryId)));
    }
  }

  async stop(): Promise<void> {
    this.stopping = true;
    clearInterval(this.heartbeat);
    for (const { isolated } of this.slots.values()) isolated.stop();
    const stopped = await Promise.all([...this.slots.values()].map(({ worker }) => worker.terminate(SHUTDOWN_GRACE)));
    await removeFolder(this.config.scratchDirectory);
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

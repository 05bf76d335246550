import type { Socket } from 'node:net';
import { log, withoutSecrets } from '../log.js';
import type { ExecutorOutput } from './executor-output.js';
import type { LaunchedProcess } from './launchers/launcher.js';
import { withoutMapping } from './link/address.js';
import { Channel } from './link/channel.js';
import { sayLast } from './link/last-words.js';
import type { DriverMessage, ExecutorConfig, ExecutorMessage, Hello, SlotLoss } from './protocol.js';
import { Slot, type SlotHome, type WorkDone } from './slot.js';
import { withWhereabouts } from './whereabouts.js';

export type ExecutorState = 'starting' | 'alive' | 'draining' | 'dead';

export interface ExecutorInfo extends Readonly<WorkDone> {
  readonly id: string;
  readonly host: string;
  readonly pid: number;
  readonly state: ExecutorState;
  readonly cores: number;
  readonly runningTasks: number;
  /** Tasks that wait, off their slots, for a client to read. */
  readonly suspendedTasks: number;
  readonly residentBytes: number;
  /** What its slots may use together. */
  readonly memoryBytes: number;
  readonly scratchDirectory: string;
  readonly startedAt: number;
  /** This and the reason are there once it is dead. */
  readonly endedAt?: number;
  readonly endReason?: string;
}

export interface ExecutorListener {
  /** Its state or its slots changed. */
  changed(): void;
  freed(slot: Slot): void;
  started(): void;
  beganToDrain(): void;
  died(death: Death): void;
}

export interface Death {
  readonly reason: string;
  readonly stateBefore: ExecutorState;
  readonly wasDismissed: boolean;
}

/** The driver's end of one executor, from its launch to its death. */
export class RemoteExecutor {
  readonly id: string;
  state: ExecutorState = 'starting';
  readonly slots = new Map<number, Slot>();
  /** Milliseconds since it was launched, or since it was last heard. The cluster's watchdog adds to it. */
  silence = 0;

  private channel: Channel<DriverMessage, ExecutorMessage> | undefined;
  private socket: Socket | undefined;
  /** Of the slots that are not ready yet. */
  private readonly slotSockets = new Map<number, Socket>();
  private home: SlotHome | undefined;
  private host: string;
  private pid: number;
  private scratchDirectory = '';
  private residentBytes = 0;
  private readonly startedAt = Date.now();
  private ending?: Pick<ExecutorInfo, 'endedAt' | 'endReason'>;
  /** It was lost or told to stop after it had joined, and its cluster manager has yet to say why. */
  private awaitsCause = false;
  private readonly work: WorkDone = { completedTasks: 0, failedTasks: 0, cancelledTasks: 0, taskMs: 0 };

  /** `launched` is absent for an executor that someone else started. */
  constructor(
    private readonly config: ExecutorConfig,
    readonly launched: LaunchedProcess | undefined,
    readonly output: ExecutorOutput,
    private readonly listener: ExecutorListener,
  ) {
    this.id = config.executorId;
    this.pid = launched?.pid ?? 0;
    this.host = launched?.pid === undefined ? '' : '127.0.0.1';
    void launched?.exited.then((how) => {
      if (this.awaitsCause) this.learnCause(how);
      this.kill(how);
      output.note(`the process ended: ${how}`);
    });
  }

  get connected(): boolean {
    return this.channel !== undefined;
  }

  /** A process of the driver's own, which has its disk. */
  get isChild(): boolean {
    return this.launched?.pid !== undefined;
  }

  /** Since when it has had no task, by `performance.now`. Undefined while it has one, or output that is needed. */
  get spareSince(): number | undefined {
    const slots = [...this.slots.values()];
    if (this.home?.heldQueries.size || slots.some((slot) => !slot.idle || slot.suspendedTasks > 0)) return undefined;
    return Math.max(0, ...slots.map(({ idleSince }) => idleSince));
  }

  info(): ExecutorInfo {
    const { id, host, pid, state, residentBytes, startedAt, scratchDirectory } = this;
    const { cores, slotMemoryBytes } = this.config;
    const slots = [...this.slots.values()];
    const runningTasks = slots.filter((slot) => !slot.idle).length;
    const suspendedTasks = slots.reduce((sum, slot) => sum + slot.suspendedTasks, 0);
    return {
      id,
      host,
      pid,
      state,
      cores,
      runningTasks,
      suspendedTasks,
      residentBytes,
      scratchDirectory,
      memoryBytes: cores * slotMemoryBytes,
      startedAt,
      ...this.ending,
      ...this.work,
    };
  }

  connect(socket: Socket, hello: Hello): void {
    this.host = withoutMapping(socket.remoteAddress ?? this.host);
    this.pid = hello.pid;
    this.socket = socket;
    this.silence = 0;
    this.launched?.joined?.();
    this.channel = new Channel(socket, {
      message: (message) => this.receive(message),
      closed: () => this.kill('its connection closed'),
    });
    this.channel.send({ kind: 'welcome', config: this.config });
  }

  /** The slot counts once the executor says that it is ready, which keeps that in order with its loss. */
  connectSlot(number: number, socket: Socket): void {
    this.slotSockets.get(number)?.destroy();
    this.slotSockets.set(number, socket);
  }

  endQuery(queryId: number): void {
    for (const slot of this.slots.values()) slot.endQuery(queryId);
    this.home?.heldQueries.delete(queryId);
    this.channel?.send({ kind: 'removeFiles', queryId });
  }

  /** Ends it on purpose, so that it neither counts as lost nor tries to come back. */
  dismiss(reason: string): void {
    this.end(reason, true);
  }

  kill(reason: string): void {
    this.end(reason, false);
  }

  /** For one that has not been heard for `limit` milliseconds. */
  giveUp(limit: number): void {
    if (this.state !== 'starting') return this.kill(`it was silent for ${limit} ms`);
    const obstacle = this.launched?.obstacle;
    this.kill(`it was not ready after ${limit} ms${obstacle ? `: ${obstacle}` : ''}`);
  }

  private learnCause(how: string): void {
    const reason = withoutSecrets(how);
    this.ending = { ...this.ending, endReason: `${this.ending?.endReason}: ${reason}` };
    log.write('warn', 'executor ended', { executorId: this.id, reason });
  }

  private end(reason: string, wasDismissed: boolean): void {
    const stateBefore = this.state;
    if (stateBefore === 'dead') return;
    this.state = 'dead';
    this.residentBytes = 0;
    this.ending = { endedAt: Date.now(), endReason: withoutSecrets(reason) };
    if (this.home) this.home.holder.isLost = true;
    this.output.note(`${wasDismissed ? 'dismissed' : 'lost'}: ${reason}`);
    const isDriversWish = wasDismissed && stateBefore !== 'draining';
    this.awaitsCause = !isDriversWish && this.connected && this.launched?.joined !== undefined;
    this.launched?.kill(this.awaitsCause);
    if (wasDismissed && this.socket) sayLast<DriverMessage>(this.socket, { kind: 'dismissed' });
    else this.channel?.close();
    for (const socket of this.slotSockets.values()) socket.destroy();
    this.listener.died({ reason, stateBefore, wasDismissed });
    this.loseSlots([...this.slots.keys()], 'crashed', `executor ${this.id} was lost: ${reason}`);
  }

  private receive(message: ExecutorMessage): void {
    if (this.state === 'dead') return;
    if (this.state !== 'starting') this.silence = 0;
    switch (message.kind) {
      case 'heartbeat':
        this.residentBytes = message.residentBytes;
        if (this.config.driverTimeout > 0) this.channel?.send({ kind: 'heartbeat' });
        return;
      case 'settled':
        return this.settle(message);
      case 'slotReady':
        return this.addSlot(message.slot);
      case 'slotLost': {
        const reason = `a slot of executor ${this.id} was lost: ${message.reason}`;
        this.output.note(reason);
        log.write('warn', 'slot lost', { executorId: this.id, reason: withoutSecrets(message.reason) });
        return this.loseSlots([message.slot], message.loss, reason);
      }
      case 'draining':
        return this.drain();
      case 'broken':
        return this.kill(message.reason);
    }
  }

  private settle({ scratchDirectory, host, port }: ExecutorMessage & { kind: 'settled' }): void {
    this.scratchDirectory = scratchDirectory;
    this.home = {
      holder: { executorId: this.id, host, port, sharesDisk: this.config.sharesDisk, isLost: false },
      channel: this.channel!,
      work: this.work,
      heldQueries: new Set(),
      isDraining: () => this.state === 'draining',
      locate: (report) => (this.isChild ? report : withWhereabouts(report, this.id, this.host)),
      freed: (slot) => this.listener.freed(slot),
    };
  }

  private addSlot(number: number): void {
    const { cores } = this.config;
    const socket = this.slotSockets.get(number);
    if (!socket) return this.kill('a slot connected to another driver');
    this.slotSockets.delete(number);
    this.slots.set(number, new Slot(number, this.home!, socket));
    if (this.state === 'starting' && this.slots.size === cores) {
      this.state = 'alive';
      this.silence = 0;
      this.output.note(`ready as process ${this.pid}, with ${cores === 1 ? 'one slot' : `${cores} slots`}`);
      this.listener.started();
    }
    this.listener.changed();
  }

  private drain(): void {
    if (this.state !== 'alive') return this.kill('it was told to stop before it was ready');
    this.state = 'draining';
    this.output.note('draining');
    this.listener.beganToDrain();
    this.listener.changed();
  }

  private loseSlots(numbers: readonly number[], loss: SlotLoss, reason: string): void {
    const lost = numbers.flatMap((number) => this.slots.get(number) ?? []);
    // All are withdrawn before any task hears of it, so that no retry lands on a dead neighbour.
    for (const number of numbers) this.slots.delete(number);
    for (const slot of lost) slot.alive = false;
    this.listener.changed();
    for (const slot of lost) slot.lose(loss, reason);
  }
}

import type { Socket } from 'node:net';
import { log, withoutSecrets } from '../log.js';
import { Channel } from './channel.js';
import type { ExecutorOutput } from './executor-output.js';
import type { LaunchedProcess } from './launcher.js';
import type { DriverMessage, ExecutorConfig, ExecutorMessage, Hello, SlotLoss } from './protocol.js';
import { removeScratchFolder } from './scratch.js';
import { Slot, type WorkDone } from './slot.js';

export type ExecutorState = 'starting' | 'alive' | 'dead';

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
  started(): void;
  died(reason: string): void;
}

/** The driver's end of one executor, from its launch to its death. */
export class RemoteExecutor {
  state: ExecutorState = 'starting';
  readonly slots = new Map<number, Slot>();
  /** Milliseconds since it was launched, or once alive, since it was heard. The cluster's watchdog adds to it. */
  silence = 0;

  private channel: Channel<DriverMessage, ExecutorMessage> | undefined;
  private host = '127.0.0.1';
  private pid: number;
  private residentBytes = 0;
  private readonly startedAt = Date.now();
  private ending?: Pick<ExecutorInfo, 'endedAt' | 'endReason'>;
  private readonly work: WorkDone = { completedTasks: 0, failedTasks: 0, cancelledTasks: 0, taskMs: 0 };

  /** `launched` is absent for an executor that someone else started. */
  constructor(
    private readonly config: ExecutorConfig,
    private readonly launched: LaunchedProcess | undefined,
    readonly output: ExecutorOutput,
    private readonly listener: ExecutorListener,
  ) {
    this.pid = launched?.pid ?? 0;
    void launched?.exited.then((how) => {
      this.kill(how);
      output.note(`the process ended: ${how}`);
    });
  }

  get connected(): boolean {
    return this.channel !== undefined;
  }

  info(): ExecutorInfo {
    const { host, pid, state, residentBytes, startedAt } = this;
    const { executorId: id, cores, scratchDirectory, slotMemoryBytes } = this.config;
    const slots = [...this.slots.values()];
    const runningTasks = slots.filter((slot) => !slot.idle).length;
    const suspendedTasks = slots.reduce((sum, slot) => sum + slot.suspendedTasks, 0);
    return {
      ...{ id, host, pid, state, cores, runningTasks, suspendedTasks, residentBytes, scratchDirectory },
      ...{ memoryBytes: cores * slotMemoryBytes, startedAt, ...this.ending, ...this.work },
    };
  }

  connect(socket: Socket, hello: Hello): void {
    this.host = socket.remoteAddress ?? this.host;
    this.pid = hello.pid;
    this.channel = new Channel(socket, {
      message: (message, payload) => this.receive(message, payload),
      closed: () => this.kill('its connection closed'),
    });
    this.channel.send({ kind: 'welcome', config: this.config });
  }

  notify(message: Uint8Array): void {
    this.channel?.send({ kind: 'notify' }, message);
  }

  endQuery(queryId: number): void {
    for (const slot of this.slots.values()) slot.forgetQuery(queryId);
    this.channel?.send({ kind: 'endQuery', queryId });
  }

  kill(reason: string): void {
    if (this.state === 'dead') return;
    this.state = 'dead';
    this.residentBytes = 0;
    this.ending = { endedAt: Date.now(), endReason: withoutSecrets(reason) };
    this.output.note(`lost: ${reason}`);
    this.launched?.kill();
    this.channel?.close();
    this.listener.died(reason);
    this.loseSlots([...this.slots.keys()], 'crashed', `executor ${this.config.executorId} was lost: ${reason}`);
  }

  /** For a dead executor. The process goes first, or it might write more. */
  async removeFiles(): Promise<void> {
    await this.launched?.exited;
    await removeScratchFolder(this.config.scratchDirectory);
  }

  private receive(message: ExecutorMessage, payload: Uint8Array): void {
    if (this.state === 'alive') this.silence = 0;
    switch (message.kind) {
      case 'report':
        return this.slots.get(message.slot)?.receive(message.report, payload);
      case 'heartbeat':
        this.residentBytes = message.residentBytes;
        return;
      case 'slotReady':
        return this.addSlot(message.slot);
      case 'slotLost': {
        const reason = `a slot of executor ${this.config.executorId} was lost: ${message.reason}`;
        this.output.note(reason);
        log.write('warn', 'slot lost', { executorId: this.config.executorId, reason: withoutSecrets(message.reason) });
        return this.loseSlots([message.slot], message.loss, reason);
      }
      case 'broken':
        return this.kill(message.reason);
    }
  }

  private addSlot(number: number): void {
    this.slots.set(number, new Slot(this.config.executorId, number, this.channel!, this.work));
    if (this.state === 'starting' && this.slots.size === this.config.cores) {
      this.state = 'alive';
      this.silence = 0;
      this.output.note(
        `ready as process ${this.pid}, with ${this.config.cores === 1 ? 'one slot' : `${this.config.cores} slots`}`,
      );
      this.listener.started();
    }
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

import type { Socket } from 'node:net';
import { SqlError } from '../../catalog/errors.js';
import { Channel } from './link/channel.js';
import type { DriverMessage, ExecutorMessage, Failure, SlotLoss, SlotOrder, TaskReport } from './protocol.js';
import { type Holder, LostOutput, type TaskAttempt } from './task.js';

export type AttemptEnd =
  | { readonly kind: 'finished'; readonly result: Uint8Array }
  | { readonly kind: 'failed'; readonly error: SqlError | LostOutput }
  | { readonly kind: 'cancelled' }
  /** The slot died. `bystander`: it was put down on purpose, because of another task. */
  | { readonly kind: 'lost'; readonly reason: string; readonly bystander: boolean };

export interface AttemptListener {
  chunk(chunk: Uint8Array): void;
  suspended(): void;
  ended(end: AttemptEnd): void;
}

export interface Launch {
  readonly attempt: TaskAttempt;
  /** Serialized. Its key tells whether the slot has it already. */
  readonly stage: { readonly key: number; readonly bytes: Uint8Array };
  readonly input: Uint8Array;
  readonly credit: number;
}

/** What an executor's slots have done, by attempts. */
export interface WorkDone {
  completedTasks: number;
  /** With those that were lost. */
  failedTasks: number;
  cancelledTasks: number;
  taskMs: number;
}

const COUNTED_AS = {
  finished: 'completedTasks',
  failed: 'failedTasks',
  lost: 'failedTasks',
  cancelled: 'cancelledTasks',
} as const;

/** What a slot knows of its executor. */
export interface SlotHome {
  readonly holder: Holder;
  readonly channel: Channel<DriverMessage, ExecutorMessage>;
  readonly work: WorkDone;
  /** The running queries whose output it has. */
  readonly heldQueries: Set<number>;
  isDraining(): boolean;
  /** Adds what the user should know of where a failure happened. */
  locate(report: Failure): Failure;
  freed(slot: Slot): void;
}

/** The driver's end of one slot. It runs one attempt at a time, and may hold others suspended. */
export class Slot {
  readonly id: string;
  readonly executorId: string;
  alive = true;
  /** When it last had a task, by `performance.now`. */
  idleSince = performance.now();

  private readonly link: Channel<SlotOrder, TaskReport>;
  private running: { attemptId: number; listener: AttemptListener; cancelled: boolean } | undefined;
  private runningSince = 0;
  private readonly suspended = new Map<number, AttemptListener>();
  private readonly stageKeysByQuery = new Map<number, Set<number>>();

  constructor(
    private readonly number: number,
    readonly home: SlotHome,
    socket: Socket,
  ) {
    // Its thread ends with the connection, and the executor then says why.
    this.link = new Channel(socket, { message: (report, payload) => this.receive(report, payload), closed() {} });
    this.executorId = home.holder.executorId;
    this.id = `${this.executorId}.${number}`;
  }

  get idle(): boolean {
    return this.alive && !this.running;
  }

  get suspendedTasks(): number {
    return this.suspended.size;
  }

  launch({ attempt, stage, input, credit }: Launch, listener: AttemptListener): void {
    const { queryId, attemptId } = attempt;
    const stageKeys = this.stageKeysByQuery.get(queryId) ?? new Set();
    if (!stageKeys.has(stage.key)) this.link.send({ kind: 'stage', queryId, stageKey: stage.key }, stage.bytes);
    this.link.send({ kind: 'launch', attempt, stageKey: stage.key, credit }, input);
    this.stageKeysByQuery.set(queryId, stageKeys.add(stage.key));
    this.running = { attemptId, listener, cancelled: false };
    this.runningSince = performance.now();
  }

  resume(attemptId: number, credit: number): void {
    this.running = { attemptId, listener: this.suspended.get(attemptId)!, cancelled: false };
    this.runningSince = performance.now();
    this.suspended.delete(attemptId);
    this.link.send({ kind: 'resume', attemptId, credit });
  }

  /** A running attempt ends as `cancelled` once it has stopped. A suspended one is gone at once, without a word. */
  cancel(attemptId: number): void {
    if (this.suspended.delete(attemptId)) {
      this.home.work.cancelledTasks++;
      this.link.send({ kind: 'discard', attemptId });
    } else if (this.running?.attemptId === attemptId && !this.running.cancelled) {
      this.running.cancelled = true;
      this.home.channel.send({ kind: 'cancel', slot: this.number, attemptId });
      this.link.send({ kind: 'cancel', attemptId });
    }
  }

  notify(message: Uint8Array): void {
    this.link.send({ kind: 'notify' }, message);
  }

  endQuery(queryId: number): void {
    if (this.stageKeysByQuery.delete(queryId)) this.link.send({ kind: 'endQuery', queryId });
  }

  /** Ends the attempts of a slot that has died. */
  lose(loss: SlotLoss, reason: string): void {
    this.alive = false;
    this.link.close();
    const lost: AttemptEnd = { kind: 'lost', reason, bystander: loss === 'terminated' };
    for (const [attemptId, listener] of this.suspended) {
      this.suspended.delete(attemptId);
      this.end(listener, lost);
    }
    if (!this.running) return;
    const { listener, cancelled } = this.running;
    this.vacate();
    if (cancelled) this.end(listener, { kind: 'cancelled' });
    else if (loss !== 'outOfMemory') this.end(listener, lost);
    else this.end(listener, { kind: 'failed', error: new SqlError('53200', 'out of memory', { detail: reason }) });
  }

  private receive(report: TaskReport, payload: Uint8Array): void {
    if (!this.running) return;
    const { attemptId, listener, cancelled } = this.running;
    if (report.kind === 'chunk') {
      if (!cancelled) listener.chunk(payload.length > 0 ? payload : new Uint8Array(0));
      return;
    }
    this.vacate();
    if (cancelled) {
      if (report.kind === 'suspended') this.link.send({ kind: 'discard', attemptId });
      this.end(listener, { kind: 'cancelled' });
    } else if (report.kind === 'suspended') {
      this.suspended.set(attemptId, listener);
      listener.suspended();
    } else {
      this.end(
        listener,
        report.kind === 'finished'
          ? { kind: 'finished', result: payload }
          : { kind: 'failed', error: errorOf(this.home.locate(report)) },
      );
    }
  }

  private vacate(): void {
    this.running = undefined;
    this.idleSince = performance.now();
    this.home.work.taskMs += this.idleSince - this.runningSince;
    if (this.alive) this.home.freed(this);
  }

  private end(listener: AttemptListener, end: AttemptEnd): void {
    this.home.work[COUNTED_AS[end.kind]]++;
    listener.ended(end);
  }
}

function errorOf(report: Failure): SqlError | LostOutput {
  if (report.kind === 'lostOutput') return new LostOutput(report.loss);
  const error = SqlError.fromData(report.error);
  error.stack = report.stack;
  return error;
}

import { setMaxListeners } from 'node:events';
import { deserialize, serialize } from 'node:v8';
import { SqlError } from '../../../catalog/errors.js';
import type { Settings } from '../../../catalog/settings/settings.js';
import type { Cluster } from '../../cluster/cluster.js';
import type { AttemptEnd, Launch, Slot } from '../../cluster/slot.js';
import { LostOutput } from '../../cluster/task.js';
import { Attempt, type AttemptObserver, type SlotAccount, type Task } from './attempt.js';
import { PendingTasks } from './pending-tasks.js';
import { Speculation } from './speculation.js';
import type { TaskOutcome, TaskSet } from './task-set.js';

const IO_ERROR = '58030';

export interface Dispatcher {
  readonly cluster: Cluster;
  /** Offers every idle slot to the sets that wait. */
  dispatch(): void;
}

export interface SetOwner extends SlotAccount {
  readonly id: number;
  readonly settings: Settings;
}

let lastStageKey = 0;

/** Sees a task set through to one outcome for each index: launches, retries and speculative copies. */
export class SetRun implements AttemptObserver {
  protected readonly outcomes: TaskOutcome[] = [];
  protected readonly pending: PendingTasks;
  protected closed = false;

  private readonly stage: Launch['stage'];
  private readonly speculation: Speculation | undefined;
  /** The tasks that have a live attempt. */
  private readonly started = new Set<Task>();
  private finished = 0;
  private failure: { readonly reason: unknown } | undefined;
  private waiter: (() => void) | undefined;
  private readonly onAbort = () => this.fail(this.set.signal?.reason);

  constructor(
    protected readonly set: TaskSet,
    private readonly query: SetOwner,
    protected readonly dispatcher: Dispatcher,
  ) {
    set.signal?.throwIfAborted();
    const { settings } = query;
    const offerAgain = () => dispatcher.dispatch();
    this.stage = { key: ++lastStageKey, bytes: serialize(set.stage) };
    this.pending = new PendingTasks(set, dispatcher.cluster.roster, settings['spark.locality.wait'], offerAgain);
    if (settings['spark.speculation']) this.speculation = new Speculation(settings, () => this.reach, offerAgain);
    // A query's many stages may share one signal, which Node would report as a leak.
    if (set.signal) setMaxListeners(Infinity, set.signal);
    set.signal?.addEventListener('abort', this.onAbort);
  }

  /** How many of its tasks could start now. */
  get waiting(): number {
    return this.closed ? 0 : this.pending.count(this.reach);
  }

  get wantsSlot(): boolean {
    return this.waiting > 0;
  }

  /** It may take a slot, if only for a second copy of a slow task. */
  get mayTakeSlot(): boolean {
    return this.wantsSlot || (!this.closed && this.speculation?.hasThreshold === true);
  }

  async allOutcomes(): Promise<TaskOutcome[]> {
    while (this.finished < this.set.count && !this.failure) await this.woken();
    this.throwIfFailed();
    return this.outcomes;
  }

  /** Says whether the slot was taken. */
  offer(slot: Slot): boolean {
    if (this.closed || !this.isWelcomeAt(slot)) return false;
    try {
      const task = this.pending.take(slot, this.reach) ?? this.straggler(slot);
      if (task) this.launch(task, slot);
      return task !== undefined;
    } catch (error) {
      this.fail(error);
      return false;
    }
  }

  fail(reason: unknown): void {
    if (this.closed) return;
    this.failure = { reason };
    this.close();
    this.wake();
  }

  /** Cancels whatever is left. */
  close(): void {
    this.closed = true;
    this.set.signal?.removeEventListener('abort', this.onAbort);
    this.pending.close();
    this.speculation?.close();
    for (const task of this.started) for (const attempt of task.live) attempt.cancel();
    this.started.clear();
  }

  onChunk(_attempt: Attempt, _chunk: Uint8Array): void {
    this.fail(new SqlError('XX000', `internal error: stage ${this.set.stageId} gave rows, but is not streamed`));
  }

  onSuspended(_attempt: Attempt): void {
    this.dispatcher.dispatch();
  }

  onEnded(attempt: Attempt, end: AttemptEnd): void {
    if (end.kind === 'finished' && !this.closed) return this.finish(attempt, end);
    this.set.onAttemptEnded?.(attempt, end.kind === 'finished' ? { kind: 'cancelled' } : end);
    const { task } = attempt;
    if (task.live.size === 0) this.started.delete(task);
    if (end.kind === 'lost') {
      this.retry(task, new SqlError('58000', end.reason), end.bystander);
    } else if (end.kind === 'failed') {
      if (end.error instanceof LostOutput) this.onLostOutput(attempt, end.error);
      else if (end.error.code === IO_ERROR) this.retry(task, end.error, false);
      else this.fail(end.error);
    }
    this.dispatcher.dispatch();
  }

  /** The first index that may not start yet. */
  protected get reach(): number {
    return this.set.count;
  }

  /** The bytes of chunks that a new attempt may send. */
  protected get credit(): number {
    return Number.MAX_SAFE_INTEGER;
  }

  /** What its tasks make stays on their executors until the query ends. */
  protected get leavesOutput(): boolean {
    return true;
  }

  protected mayCopy(_task: Task): boolean {
    return true;
  }

  protected onLostOutput(_attempt: Attempt, error: LostOutput): void {
    this.fail(error);
  }

  protected woken(): Promise<void> {
    return new Promise((resolve) => (this.waiter = resolve));
  }

  protected wake(): void {
    this.waiter?.();
    this.waiter = undefined;
  }

  protected throwIfFailed(): void {
    if (this.failure) throw this.failure.reason;
  }

  /** A draining executor finishes the queries whose output it has, if there is no other to do so. */
  private isWelcomeAt({ home }: Slot): boolean {
    return !home.isDraining() || (this.dispatcher.cluster.roster.takers === 0 && home.heldQueries.has(this.query.id));
  }

  private straggler(slot: Slot): Task | undefined {
    const { speculation } = this;
    const { slots } = this.dispatcher.cluster;
    return (
      speculation && [...this.started].find((task) => this.mayCopy(task) && speculation.shouldCopy(task, slot, slots))
    );
  }

  private launch(task: Task, slot: Slot): void {
    const { index } = task;
    const input = serialize(this.set.input(index));
    this.throwIfFailed();
    const attempt = new Attempt(task, slot, this.query, this);
    const identity = { queryId: this.query.id, stageId: this.set.stageId, index, attemptId: attempt.id };
    attempt.launch({ attempt: identity, stage: this.stage, input, credit: this.credit });
    this.started.add(task);
    this.set.onAttemptStarted?.(attempt);
  }

  private finish(attempt: Attempt, end: AttemptEnd & { kind: 'finished' }): void {
    const { task, slot, milliseconds } = attempt;
    attempt.cancelRivals();
    if (this.leavesOutput) slot.home.heldQueries.add(this.query.id);
    this.started.delete(task);
    this.speculation?.record(milliseconds);
    if (++this.finished < this.set.count) {
      this.dispatcher.dispatch();
    } else {
      // The query gets a moment to submit its next stage, or it would lose the slot at every stage's end.
      setImmediate(() => this.dispatcher.dispatch());
      this.wake();
    }
    try {
      const { index, attempts } = task;
      const { set } = this;
      const sent: unknown = deserialize(end.result);
      const result = set.readResult ? set.readResult(sent) : sent;
      const { executorId, id: slotId, home } = slot;
      const outcome = { index, executorId, slotId, holder: home.holder, result, attempts, milliseconds };
      if (!set.discardsOutcomes) this.outcomes[index] = outcome;
      set.onAttemptEnded?.(attempt, end, result);
      set.onOutcome?.(outcome);
    } catch (error) {
      this.fail(error);
    }
  }

  private retry(task: Task, error: SqlError, blameless: boolean): void {
    if (!blameless) task.failures++;
    if (task.live.size > 0) return;
    if (task.failures < this.query.settings['spark.task.maxFailures']) return this.pending.retry(task);
    const times = task.failures === 1 ? 'once' : `${task.failures} times`;
    const detail = `Task ${task.index} of stage ${this.set.stageId} failed ${times} (spark.task.maxFailures).`;
    this.fail(new SqlError(error.code, error.message, { detail, ...error.details }));
  }
}

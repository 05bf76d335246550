import type { AttemptEnd, AttemptListener, Launch, Slot } from '../../cluster/slot.js';

export class Task {
  /** Running or suspended: one, or two during speculation. */
  readonly live = new Set<Attempt>();
  attempts = 0;
  failures = 0;

  constructor(readonly index: number) {}
}

/** Counts the slots that a query holds. */
export interface SlotAccount {
  tookSlot(slot: Slot): void;
  leftSlot(): void;
}

export interface AttemptObserver {
  onChunk(attempt: Attempt, chunk: Uint8Array): void;
  onSuspended(attempt: Attempt): void;
  onEnded(attempt: Attempt, end: AttemptEnd): void;
}

let lastAttemptId = 0;

/** The id that the newest attempt was given. Later ones get greater ids. */
export const newestAttemptId = (): number => lastAttemptId;

/** One try at a task, on one slot. */
export class Attempt implements AttemptListener {
  readonly id = ++lastAttemptId;
  state: 'running' | 'suspended' | AttemptEnd['kind'] = 'running';

  private earlierMilliseconds = 0;
  private runningSince = 0;

  constructor(
    readonly task: Task,
    readonly slot: Slot,
    private readonly account: SlotAccount,
    private readonly observer: AttemptObserver,
  ) {}

  /** Time spent suspended does not count. */
  get milliseconds(): number {
    return this.earlierMilliseconds + (this.state === 'running' ? performance.now() - this.runningSince : 0);
  }

  launch(launch: Launch): void {
    this.slot.launch(launch, this);
    this.task.attempts++;
    this.task.live.add(this);
    this.takeSlot();
  }

  resume(credit: number): void {
    this.slot.resume(this.id, credit);
    this.takeSlot();
  }

  cancel(): void {
    this.task.live.delete(this);
    this.slot.cancel(this.id);
    if (this.state === 'suspended') this.state = 'cancelled';
  }

  cancelRivals(): void {
    for (const attempt of this.task.live) if (attempt !== this) attempt.cancel();
  }

  chunk(chunk: Uint8Array): void {
    this.observer.onChunk(this, chunk);
  }

  suspended(): void {
    this.leaveSlot('suspended');
    this.observer.onSuspended(this);
  }

  ended(end: AttemptEnd): void {
    this.task.live.delete(this);
    this.leaveSlot(end.kind);
    this.observer.onEnded(this, end);
  }

  private takeSlot(): void {
    this.state = 'running';
    this.runningSince = performance.now();
    this.account.tookSlot(this.slot);
  }

  private leaveSlot(state: Attempt['state']): void {
    const wasRunning = this.state === 'running';
    this.earlierMilliseconds = this.milliseconds;
    this.state = state;
    if (wasRunning) this.account.leftSlot();
  }
}

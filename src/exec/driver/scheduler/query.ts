import { SqlError } from '../../../catalog/errors.js';
import type { Settings } from '../../../catalog/settings/settings.js';
import type { Slot } from '../../cluster/slot.js';
import type { Pool, Share } from './pools.js';
import { SetRun, type Dispatcher, type SetOwner } from './set-run.js';
import { StreamedRun } from './streamed-run.js';
import type { QueryHandle, TaskOutcome, TaskSet } from './task-set.js';

export interface QueryOptions {
  readonly settings: Settings;
  readonly signal?: AbortSignal;
}

let lastQueryId = 0;
let launches = 0;

/** An admitted query: its task sets, and the slots that they hold. */
export class Query implements QueryHandle, SetOwner, Share {
  readonly id = ++lastQueryId;
  readonly settings: Settings;
  readonly stopped: Promise<void>;
  /** In the order in which they are offered slots. */
  readonly sets = new Set<SetRun>();
  running = 0;
  lastServed = 0;

  private readonly signal: AbortSignal | undefined;
  private readonly executorIds = new Set<string>();
  private ended = false;
  private markStopped!: () => void;
  private readonly onAbort = () => this.end();

  constructor(
    { settings, signal }: QueryOptions,
    readonly pool: Pool,
    private readonly dispatcher: Dispatcher,
    private readonly onEnd: () => void,
  ) {
    this.settings = settings;
    this.signal = signal;
    this.stopped = new Promise((resolve) => (this.markStopped = resolve));
    signal?.addEventListener('abort', this.onAbort);
  }

  /** It neither has a slot nor wants one, as when it waits for its client to read. */
  get dormant(): boolean {
    return this.running === 0 && ![...this.sets].some((set) => set.wantsSlot);
  }

  get mayTakeSlot(): boolean {
    for (const set of this.sets) if (set.mayTakeSlot) return true;
    return false;
  }

  async run(set: TaskSet): Promise<TaskOutcome[]> {
    const run = this.submit(SetRun, set);
    try {
      return await run.allOutcomes();
    } finally {
      this.withdraw(run);
    }
  }

  async *stream(set: TaskSet): AsyncGenerator<Uint8Array, TaskOutcome[]> {
    const run = this.submit(StreamedRun, set);
    try {
      return yield* run.chunks();
    } finally {
      this.withdraw(run);
    }
  }

  end(): void {
    if (this.ended) return;
    this.ended = true;
    this.signal?.removeEventListener('abort', this.onAbort);
    for (const set of this.sets) set.fail(this.endReason());
    this.cleanUpIfStopped();
    this.onEnd();
  }

  /** Says whether the slot was taken. */
  offer(slot: Slot): boolean {
    for (const set of this.sets) if (set.offer(slot)) return true;
    return false;
  }

  tookSlot(slot: Slot): void {
    this.executorIds.add(slot.executorId);
    this.running++;
    this.pool.running++;
    this.lastServed = this.pool.lastServed = ++launches;
  }

  leftSlot(): void {
    this.running--;
    this.pool.running--;
    this.cleanUpIfStopped();
  }

  private submit<Run extends SetRun>(
    Kind: new (...args: ConstructorParameters<typeof SetRun>) => Run,
    set: TaskSet,
  ): Run {
    if (this.ended) throw this.endReason();
    const run = new Kind(set, this, this.dispatcher);
    this.sets.add(run);
    this.dispatcher.dispatch();
    return run;
  }

  private withdraw(run: SetRun): void {
    run.close();
    this.sets.delete(run);
  }

  private endReason(): unknown {
    return this.signal?.aborted ? this.signal.reason : new SqlError('57014', 'the query has ended');
  }

  /** A task that still ran could make the query's folder again after it was removed. */
  private cleanUpIfStopped(): void {
    if (!this.ended || this.running > 0) return;
    this.dispatcher.cluster.endQuery(this.id, this.executorIds);
    this.markStopped();
  }
}

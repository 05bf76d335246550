import { SqlError } from '../../../catalog/errors.js';
import { logIfInternal } from '../../faults.js';
import { mayStillBeFetched } from '../../net/listener.js';
import type { ResultColumn } from '../../session/session.js';
import { LONGEST_TIMER } from '../../session/timers.js';
import { cancelledByUser } from '../../stop-reasons.js';
import { OperationLog } from '../results/log.js';
import type { Page, PageRequest, Pages } from '../results/pages.js';
import type { OPERATION_STATES } from '../structs.js';
import { Queue } from './queue.js';

/** A result of up to this size is complete, and its errors known, before the operation counts as finished. */
const READ_AHEAD_BYTES = 2 ** 20;

/** Starts an operation's work, and resolves once there is a result to read. */
export type Starter = (operation: Operation) => Promise<Pages>;

/** A statement or a listing, from its request until it is closed. */
export class Operation {
  readonly log = new OperationLog();
  readonly startedAt = Date.now();
  /** Settles once it is no longer pending or running. It never rejects. */
  readonly settled: Promise<void>;
  state: keyof typeof OPERATION_STATES = 'pending';
  error?: SqlError;
  completedAt?: number;
  /** In the history. */
  queryId?: number;
  modifiedRows?: number;

  private controller = new AbortController();
  private readonly reads = new Queue();
  private pages?: Pages;
  private wasReadToEnd = false;
  private lastWorked = 0;
  private stoppedAs?: 'cancelled' | 'timedOut';

  /** `timeLeft` is in milliseconds. It runs while the server works, and not while it waits for the client. */
  constructor(
    start: Starter,
    private timeLeft = Infinity,
  ) {
    this.settled = this.timed(() => this.run(start)).catch(() => undefined);
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  /** Its client has had all that it will give. */
  get isSpent(): boolean {
    return this.wasReadToEnd || this.error !== undefined;
  }

  get isAwaited(): boolean {
    return this.completedAt === undefined || (!this.isSpent && mayStillBeFetched(this.lastWorked));
  }

  /** For one that has no rows. */
  markSpent(): void {
    this.wasReadToEnd = true;
  }

  async columns(): Promise<readonly ResultColumn[]> {
    return (await this.result()).columns;
  }

  fetch(request: PageRequest): Promise<Page> {
    return this.reads.add(async () => {
      const pages = await this.result();
      const start = pages.startOf(request);
      const page = await this.timed(() => pages.read(start, request, this.signal));
      this.wasReadToEnd = !page.hasMoreRows;
      return page;
    });
  }

  /** A statement that commits before the cancel reaches it is finished, and says so. */
  async cancel(): Promise<void> {
    if (this.error || (this.state === 'finished' && this.pages?.cursor.isComplete)) return;
    const reason = cancelledByUser();
    this.stop('cancelled', reason);
    await this.settled;
    if (!this.pages?.cursor.isComplete) await this.fail(reason);
  }

  /** It never throws. */
  async close(reason: SqlError): Promise<void> {
    this.stop('cancelled', reason);
    await this.settled;
    await this.fail(reason);
  }

  private async result(): Promise<Pages> {
    await this.settled;
    if (this.error) throw this.error;
    return this.pages as Pages;
  }

  private async run(start: Starter): Promise<void> {
    const pages = (this.pages = await start(this));
    await pages.readAhead(READ_AHEAD_BYTES);
    if (!pages.cursor.isComplete) this.signal.throwIfAborted();
    // A cancel that came too late must not make a commit look undone.
    if (this.signal.aborted) [this.controller, this.stoppedAs] = [new AbortController(), undefined];
    this.state = 'finished';
    this.completedAt = Date.now();
  }

  private async timed<Result>(work: () => Promise<Result>): Promise<Result> {
    const started = performance.now();
    const timeOut = () => this.stop('timedOut', new SqlError('57014', 'canceling statement due to queryTimeout'));
    // Rows that are all at hand may be read however late.
    const isTimed = this.timeLeft <= LONGEST_TIMER && !this.pages?.cursor.isComplete;
    const timer = isTimed ? setTimeout(timeOut, this.timeLeft) : undefined;
    try {
      return await work();
    } catch (error) {
      throw await this.fail(SqlError.from(error));
    } finally {
      clearTimeout(timer);
      this.lastWorked = performance.now();
      this.timeLeft = Math.max(0, this.timeLeft - (this.lastWorked - started));
    }
  }

  private stop(as: 'cancelled' | 'timedOut', reason: SqlError): void {
    this.stoppedAs ??= as;
    this.controller.abort(reason);
  }

  private async fail(error: SqlError): Promise<SqlError> {
    if (this.error) return this.error;
    logIfInternal(error);
    this.error = error;
    this.state = this.stoppedAs ?? 'failed';
    this.completedAt ??= Date.now();
    this.controller.abort(error);
    await this.pages?.cursor.close(error);
    return error;
  }
}

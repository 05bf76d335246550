import { randomUUID } from 'node:crypto';
import { type ErrorData, SqlError } from '../../../catalog/errors.js';
import type { Progress, QueryState } from '../../../catalog/history/records.js';
import { logIfInternal } from '../../faults.js';
import { mayStillBeFetched } from '../../net/listener.js';
import type { Execution, Notice } from '../../session/session.js';
import { HttpError } from '../errors.js';
import { describeColumns, type Outcome } from '../results/format.js';
import type { RowSink } from '../results/response.js';
import type { SharedSession } from '../sessions/shared-session.js';
import { HeldResult } from './held-result.js';
import { runScript, type Script, type ScriptEnd, type ScriptListener } from './script.js';

export interface QueryStatus {
  readonly id: string;
  readonly state: QueryState;
  /** The history's id of the statement in hand. */
  readonly queryId?: number;
  readonly columns?: readonly { readonly name: string; readonly type: string }[];
  readonly rowCount: number;
  readonly isTruncated?: boolean;
  readonly tag?: string;
  readonly notices: readonly Notice[];
  readonly error?: ErrorData;
  readonly progress?: Progress;
}

export interface QueryKeeper {
  readonly directory: string;
  /** It may stop the query. */
  onGrowth(query: AsyncQuery): void;
  onEnd(query: AsyncQuery): void;
}

/** A query that runs on after the request that started it. */
export class AsyncQuery {
  readonly id = randomUUID();
  /** The OID of its user's role. */
  readonly role: number;
  /** Resolves once it has ended, in whatever way. */
  readonly done: Promise<void>;

  private readonly controller = new AbortController();
  private readonly notices: Notice[] = [];
  private readonly waiters = new Set<() => void>();
  private hasStarted = false;
  private execution?: Execution;
  private lastSeen?: Pick<QueryStatus, 'queryId' | 'progress'>;
  private result?: HeldResult;
  private end?: ScriptEnd | SqlError;
  private lastUsed = 0;
  /** Its client has had its last row, or its last state if it has no rows. */
  private isCollected = false;

  constructor(
    shared: SharedSession,
    script: Script,
    private readonly keeper: QueryKeeper,
  ) {
    this.role = shared.session.login.oid;
    this.done = this.run(shared, script);
  }

  get hasEnded(): boolean {
    return this.end !== undefined;
  }

  get isAwaited(): boolean {
    return !this.hasEnded || (!this.isCollected && mayStillBeFetched(this.lastUsed));
  }

  /** What one that is being stopped has will be freed in a moment. */
  get bytes(): number {
    return !this.hasEnded && this.controller.signal.aborted ? 0 : (this.result?.bytes ?? 0);
  }

  status(): QueryStatus {
    const { id, end, result, notices } = this;
    this.isCollected ||= end instanceof SqlError || (end !== undefined && !result?.rows);
    const seen = this.look();
    const common = { ...seen, notices, columns: result && describeColumns(result.columns) };
    if (end instanceof SqlError) {
      const isCancelled = end.code === '57014' && this.controller.signal.aborted;
      return { id, state: isCancelled ? 'cancelled' : 'failed', rowCount: 0, ...common, error: end.toData() };
    }
    const isQueued = !this.hasStarted || seen?.progress?.state === 'queued';
    return {
      id,
      state: end ? 'finished' : isQueued ? 'queued' : 'running',
      rowCount: result?.rows ?? 0,
      ...common,
      ...end,
    };
  }

  /** Until it has ended, or the time is up, or `signal` aborts. */
  wait(milliseconds: number, signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      if (this.hasEnded || milliseconds === 0 || signal.aborted) return resolve();
      const wake = (): void => {
        clearTimeout(timer);
        this.waiters.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, milliseconds);
      this.waiters.add(wake);
      signal.addEventListener('abort', wake);
    });
  }

  /** Rows are given only once they are committed. */
  async sendPage(sink: RowSink, offset = 0, limit = Infinity): Promise<Outcome> {
    const { end, result, notices } = this;
    if (end instanceof SqlError) throw new HttpError(409, end.code, `the query did not finish: ${end.message}`);
    if (!end || !result) throw new HttpError(409, '55000', 'the query has not finished yet');
    await result.sendPage(sink, offset, limit);
    this.isCollected ||= offset + limit >= result.rows;
    this.lastUsed = performance.now();
    return { tag: end.tag, notices };
  }

  /** Does nothing to one that has ended. */
  stop(reason: SqlError): void {
    if (!this.hasEnded) this.controller.abort(reason);
  }

  /** Once it has ended. */
  dropRows(reason: SqlError): void {
    this.result?.drop(reason);
  }

  private look(): AsyncQuery['lastSeen'] {
    const { execution } = this;
    return execution ? { queryId: execution.queryId, progress: execution.progress() } : this.lastSeen;
  }

  /** A statement that failed to parse or to bind has a record, and no execution. */
  private blame(queryId?: number): void {
    if (queryId === this.execution?.queryId) return;
    this.execution = undefined;
    this.lastSeen = { queryId };
  }

  private async run(shared: SharedSession, script: Script): Promise<void> {
    const { controller, notices, keeper } = this;
    const listener: ScriptListener = {
      follow: (execution) => (this.execution = execution),
      begin: (columns, environment) => (this.result = new HeldResult(columns, environment, keeper.directory)),
      add: async (chunk) => {
        await this.result?.add(chunk);
        keeper.onGrowth(this);
        controller.signal.throwIfAborted();
      },
    };
    try {
      this.end = await shared.run({ controller, notices }, async (session) => {
        this.hasStarted = true;
        const earlierId = session.lastQueryId;
        const end = await runScript(session, script, listener, controller.signal).catch((error: unknown) => {
          if (session.lastQueryId !== earlierId) this.blame(session.lastQueryId);
          throw error;
        });
        await this.result?.seal();
        return end;
      });
    } catch (thrown) {
      this.end = SqlError.from(thrown);
      logIfInternal(this.end);
      this.dropRows(this.end);
    }
    this.lastUsed = performance.now();
    this.lastSeen = this.look();
    this.execution = undefined;
    keeper.onEnd(this);
    for (const wake of this.waiters) wake();
  }
}

import { SqlError } from '../../../catalog/errors.js';
import type { Environment } from '../../../catalog/functions/definition.js';
import type { CursorFacts } from '../../../catalog/functions/session/facilities.js';
import type { Progress } from '../../../catalog/history/records.js';
import type { ResultChunk } from '../../../exec/driver/result-chunk.js';
import type { CursorOptions, Movement } from '../../../planner/binder/statements/portals/cursors.js';
import { shownSql } from '../activity.js';
import type { LiveQuery } from '../history/live-query.js';
import { RecordHold } from '../history/record-hold.js';
import type { Action, CopyInput, CopyStream, ResultColumn, StatementContext } from '../statements/action.js';
import { statementTimer } from '../timers.js';
import { Cursor } from './cursor.js';
import { runAction } from './run-action.js';

interface ExecutionOptions extends Partial<CursorOptions> {
  /** With one, it stays open at its end, and can be found in the session's portals. */
  readonly name?: string;
  readonly exitsTransaction?: boolean;
  /** It is what the client sent, and not the query of a cursor or the arguments of an EXECUTE. */
  readonly isStatement?: boolean;
}

const CLOSED = '34000';

/**
 * One run of a statement; in PostgreSQL's words, a portal. It works only as far as it is read, so a statement with no
 * rows must still be read once. The end of its transaction closes it, unless it is held.
 */
export class Execution {
  readonly name?: string;
  /** Absent when the statement gives no rows. */
  readonly columns?: readonly ResultColumn[];
  /** Present for COPY to or from the client. A protocol that can carry it calls `acceptCopy` before it reads. */
  readonly copy?: CopyStream;
  /** For turning its values into text. */
  readonly environment: Environment;
  readonly exitsTransaction: boolean;
  /** Its rows go in binary form unless the client says otherwise. */
  readonly isBinary: boolean;
  isHoldable: boolean;
  /** It has outlived its transaction. */
  isHeld = false;

  private readonly controller = new AbortController();
  private readonly cursor: Cursor;
  private readonly record: RecordHold;
  private readonly releaseLoads: () => void;
  private readonly createdAt = Date.now();
  private state: 'ready' | 'running' | 'suspended' | 'done' | 'failed' | 'closed' = 'ready';
  private copyInput?: CopyInput;
  private timer?: NodeJS.Timeout;
  private rows = 0;
  private isDetached = false;

  constructor(
    private readonly action: Action,
    private readonly context: StatementContext,
    options: ExecutionOptions,
  ) {
    ({ columns: this.columns, copy: this.copy } = action);
    this.name = options.name;
    this.environment = context.environment;
    this.exitsTransaction = options.exitsTransaction ?? false;
    this.isBinary = options.isBinary ?? action.isBinary ?? false;
    this.isHoldable = options.isHoldable ?? false;
    context.block.portals.add(this);
    this.releaseLoads = context.catalog.loads.hold();
    const chunks = runAction(action, context, this.controller.signal, () => this.copyInput, this.releaseLoads);
    this.cursor = new Cursor(chunks, options.scroll ?? 'never', context.services.scratchDirectory);
    const { isStatement = false } = options;
    this.record = new RecordHold(isStatement || this.name !== undefined ? context.record : undefined, isStatement);
  }

  /** Its id in the history. */
  get queryId(): number {
    return (this.context.record as LiveQuery).id;
  }

  /** Started, and neither suspended nor at its end. */
  get isRunning(): boolean {
    return this.state === 'running';
  }

  /** It runs, or its client has not come to the end of its rows. */
  get isUnfinished(): boolean {
    return this.isRunning || ((this.state === 'ready' || this.state === 'suspended') && !this.cursor.isPastEnd);
  }

  /** It changes no table, so it may be detached. */
  get readsOnly(): boolean {
    return this.action.readsOnly === true;
  }

  get facts(): Omit<CursorFacts, 'name'> {
    const { isHoldable, isBinary, createdAt, cursor, context } = this;
    return {
      statement: shownSql(context.facilities.query),
      isHoldable,
      isBinary,
      isScrollable: cursor.isScrollable,
      createdAt,
    };
  }

  progress(): Progress {
    return (this.context.record as LiveQuery).progress();
  }

  acceptCopy(input: CopyInput): void {
    this.copyInput = input;
  }

  /** The next rows, or undefined at the end. */
  async next(maxRows = Infinity): Promise<ResultChunk | undefined> {
    if (this.state === 'done' && this.name === undefined) return undefined;
    try {
      if (this.state !== 'running') {
        if (!this.isDetached) this.context.facilities.noteRunning();
        this.resume();
      }
      this.controller.signal.throwIfAborted();
      // A row limit must not leave a statement's effects half done.
      if (maxRows < Infinity && !this.action.readsOnly) await this.runToEnd();
      const chunk = await this.cursor.next(maxRows);
      this.rows += chunk?.rows ?? 0;
      this.record.count(chunk?.rows ?? 0);
      if (!chunk) this.finish();
      return chunk;
    } catch (error) {
      if (this.state !== 'closed' && !this.isDetached) this.context.block.fail();
      throw await this.fail(error);
    }
  }

  /** Leaving the loop early closes the execution. */
  async *[Symbol.asyncIterator](): AsyncGenerator<ResultChunk> {
    try {
      for (let chunk = await this.next(); chunk; chunk = await this.next()) yield chunk;
    } finally {
      await this.close();
    }
  }

  /** For FETCH and MOVE, whose own `signal` stops this statement too. Returns the number of rows. */
  async *fetch(movement: Movement, isMove: boolean, signal: AbortSignal): AsyncGenerator<ResultChunk, number> {
    if (this.state === 'running' || !this.columns) throw this.cannotRun();
    const abort = (): void => this.abort(signal.reason as SqlError);
    signal.addEventListener('abort', abort);
    try {
      this.resume();
      if (isMove) return await this.cursor.move(movement, signal);
      let rows = 0;
      for await (const chunk of this.cursor.fetch(movement, signal)) {
        rows += chunk.rows;
        this.record.count(chunk.rows);
        yield chunk;
      }
      return rows;
    } catch (error) {
      throw await this.fail(error);
    } finally {
      signal.removeEventListener('abort', abort);
      if (this.cursor.isComplete) this.record.release(this.tag());
      this.suspend();
    }
  }

  /** Runs the query to its end, so that its rows can outlast the transaction. */
  async hold(): Promise<void> {
    try {
      this.resume();
      await this.runToEnd();
      this.record.release(this.tag());
      this.suspend();
    } catch (error) {
      throw await this.fail(error);
    }
  }

  /**
   * For a query that is alone in its transaction, just before the sync. It goes on with its snapshot, may be read while
   * later statements run, and neither fails their transactions nor fails with them.
   */
  detach(): void {
    const { block, catalog } = this.context;
    this.isDetached = this.isHoldable = this.isHeld = true;
    catalog.loads.onEnd(block.keepReadable());
  }

  /** The command tag, once it is read to the end. A portal fetched in parts passes the rows of the last part. */
  tag(rows = this.rows): string {
    return this.cursor.tag ?? `SELECT ${rows}`;
  }

  /** For a portal that has met its row limit: until it is read again, no timeout runs and no cancel applies. */
  suspend(): void {
    if (this.state !== 'running') return;
    this.leave('suspended');
    if (this.action.readsOnly) this.context.services.idleCursors.add(this.cursor);
  }

  /** Frees the executors at once. The next read throws `reason`. */
  abort(reason: SqlError): void {
    this.controller.abort(reason);
  }

  /** Gives up the rows that are left. It never throws. */
  async close(reason = new SqlError(CLOSED, 'portal does not exist')): Promise<void> {
    this.context.block.portals.forget(this);
    if (this.state === 'closed' || (this.state === 'done' && this.name === undefined)) return;
    if (this.state === 'ready') this.record.abandon();
    const cause = (this.controller.signal.reason ?? reason) as SqlError;
    await this.stop('closed', reason);
    this.record.release(this.tag(), cause.code === CLOSED ? undefined : cause);
  }

  /** Stops it for an error. As in PostgreSQL, a portal that has failed keeps its name until it is closed. */
  async fail(error: unknown): Promise<SqlError> {
    const failure = SqlError.from(error);
    this.record.release(this.tag(), failure);
    if (this.name === undefined) await this.close(failure);
    else if (this.state === 'running') await this.stop('failed', failure);
    return failure;
  }

  private async runToEnd(): Promise<void> {
    await this.cursor.readAhead(() => true);
    this.cursor.throwIfFailed();
  }

  private resume(): void {
    const { block, settings, services } = this.context;
    if (this.state === 'closed') throw this.controller.signal.reason;
    if (!this.exitsTransaction && !this.isDetached) block.checkNotFailed();
    if (this.state === 'failed' || (this.state === 'done' && !this.columns)) throw this.cannotRun();
    this.state = 'running';
    services.idleCursors.remove(this.cursor);
    this.timer = statementTimer(settings.values, (reason) => this.abort(reason));
  }

  private cannotRun(): SqlError {
    return new SqlError('55000', `portal "${this.name}" cannot be run`);
  }

  private leave(state: 'suspended' | 'done' | 'failed' | 'closed'): void {
    clearTimeout(this.timer);
    this.state = state;
  }

  private finish(): void {
    this.record.release(this.tag());
    if (this.state === 'running') this.leave('done');
    if (this.name === undefined) this.context.block.portals.forget(this);
  }

  private async stop(state: 'failed' | 'closed', reason: SqlError): Promise<void> {
    this.abort(reason);
    this.leave(state);
    this.context.services.idleCursors.remove(this.cursor);
    await this.cursor.close(reason);
    this.releaseLoads();
  }
}

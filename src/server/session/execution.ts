import { SqlError } from '../../catalog/errors.js';
import type { Environment } from '../../catalog/functions/definition.js';
import type { ResultChunk } from '../../exec/driver/result-chunk.js';
import type { Action, ResultColumn, StatementContext } from './statements/action.js';

/**
 * One run of a statement; in PostgreSQL's words, a portal. It works only as far as it is read, so a statement with no
 * rows must still be read once. The end of its transaction closes it.
 */
export class Execution {
  /** Absent when the statement gives no rows. */
  readonly columns?: readonly ResultColumn[];
  /** For turning its values into text. */
  readonly environment: Environment;

  private readonly controller = new AbortController();
  private chunks?: AsyncGenerator<ResultChunk, string | undefined>;
  private state: 'ready' | 'running' | 'suspended' | 'done' | 'closed' = 'ready';
  private timer?: NodeJS.Timeout;
  private rows = 0;
  private ownTag?: string;

  constructor(
    private readonly action: Action,
    private readonly context: StatementContext,
    readonly exitsTransaction: boolean,
  ) {
    this.columns = action.columns;
    this.environment = context.environment;
    context.block.executions.add(this);
  }

  /** Started, and neither suspended nor at its end. */
  get isRunning(): boolean {
    return this.state === 'running';
  }

  /** The next rows, or undefined at the end. */
  async next(): Promise<ResultChunk | undefined> {
    if (this.state === 'done') return undefined;
    const { signal } = this.controller;
    try {
      signal.throwIfAborted();
      if (this.state !== 'running') this.resume();
      this.chunks ??= this.action.run(signal);
      const step = await this.chunks.next();
      if (!step.done) {
        this.rows += step.value.rows;
        return step.value;
      }
      // Rows cut short by an abort must not pass for the whole result.
      if (this.columns) signal.throwIfAborted();
      this.ownTag = step.value;
      this.finish('done');
      return undefined;
    } catch (error) {
      if (this.state !== 'closed') this.context.block.fail();
      const failure = SqlError.from(error);
      await this.close(failure);
      throw failure;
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

  /** The command tag, once it is read to the end. A portal fetched in parts passes the rows of the last part. */
  tag(rows = this.rows): string {
    return this.ownTag ?? `SELECT ${rows}`;
  }

  /** For a portal that has met its row limit: until it is read again, no timeout runs and no cancel applies. */
  suspend(): void {
    if (this.state !== 'running') return;
    clearTimeout(this.timer);
    this.state = 'suspended';
  }

  /** Frees the executors at once. The next read throws `reason`. */
  abort(reason: SqlError): void {
    this.controller.abort(reason);
  }

  /** Gives up the rows that are left. It never throws. */
  async close(reason?: SqlError): Promise<void> {
    if (this.state === 'done' || this.state === 'closed') return;
    this.abort(reason ?? new SqlError('34000', 'portal does not exist'));
    this.finish('closed');
    // The only error left to come is the abort itself.
    await this.chunks?.return(undefined).catch(() => undefined);
  }

  private resume(): void {
    if (!this.exitsTransaction) this.context.block.checkNotFailed();
    this.state = 'running';
    const timeout = this.context.settings.values.statement_timeout;
    if (timeout === 0) return;
    this.timer = setTimeout(
      () => this.abort(new SqlError('57014', 'canceling statement due to statement timeout')),
      timeout,
    );
  }

  private finish(state: 'done' | 'closed'): void {
    clearTimeout(this.timer);
    this.state = state;
    this.context.block.executions.delete(this);
  }
}

import type { Role } from '../../catalog/access/roles.js';
import { SqlError } from '../../catalog/errors.js';
import type { Activity, Link } from '../../catalog/functions/session/facilities.js';
import { SessionSettings } from '../../catalog/settings/session.js';
import type { SettingValues } from '../../catalog/settings/values.js';
import type { Parameters } from '../../planner/binder/statement.js';
import type { ParsedStatement } from '../../planner/parser/parse.js';
import { cancelledByUser, sessionClosed } from '../stop-reasons.js';
import type { TaskProgress } from '../task-progress.js';
import { ActivityTracker } from './activity.js';
import type { BoundAction } from './binding/bind-action.js';
import { SessionBinder } from './binding/session-binder.js';
import type { SessionCatalog } from './binding/session-catalog.js';
import { DrainWatch } from './drain-watch.js';
import type { LiveQuery } from './history/live-query.js';
import { reportProgress } from './history/progress-reports.js';
import { Execution } from './portals/execution.js';
import type { Portals } from './portals/portals.js';
import { nameTaken, type PreparedStatement } from './prepared.js';
import type { Services } from './services.js';
import type { Notice, ResultColumn } from './statements/action.js';
import { TransactionBlock, type TransactionStatus } from './transactions/transaction-block.js';

export type { Execution, Notice, Parameters, ParsedStatement, PreparedStatement, ResultColumn, TransactionStatus };

export interface ConnectOptions {
  readonly user: string;
  readonly database: string;
  /** Settings from the start-up message. `options` holds more of them, as `-c name=value`. */
  readonly parameters?: Readonly<Record<string, string>>;
  readonly link?: Link;
  /** For the history. It is `postgres` by default, or `embedded` with no link. */
  readonly protocol?: string;
}

/**
 * One client's state, and the one way in for every protocol:
 *
 *     try {
 *       for (const statement of await session.parse(sql)) {
 *         const execution = await session.execute(statement);
 *         for await (const chunk of execution) send(chunk);
 *         send(execution.tag());
 *       }
 *     } finally {
 *       await session.sync();
 *     }
 *
 * All that runs between two syncs is one transaction, unless the statements say otherwise. Whatever a session or an
 * execution throws is a SqlError, and has already failed the transaction. Only `cancel`, `terminate` and `close`
 * may be called while another call is pending.
 */
export class Session {
  /** The history's id of the latest statement, also of one that failed to parse or to bind. */
  lastQueryId?: number;
  /** A statement keeps the one that was set when it was bound. */
  onNotice: (notice: Notice) => void = () => undefined;
  /** Called only while `spark.ui.showConsoleProgress` is on. */
  onProgress?: (progress: TaskProgress) => void;
  onCancel: () => void = () => undefined;
  /** The server has ended the session, as for `pg_terminate_backend` or a timeout. */
  onTerminate: (reason: SqlError) => void = () => undefined;
  /** By name; the unnamed statement is ''. DEALLOCATE and DISCARD ALL remove entries, and so may a protocol. */
  readonly prepared = new Map<string, PreparedStatement>();
  /** While a file that the client sent is loaded: the one path that needs no privilege to read. */
  uploadPath?: string;

  private readonly settings: SessionSettings;
  private readonly block: TransactionBlock;
  private readonly drain: DrainWatch;
  private readonly binder: SessionBinder;
  /** The statement that a failed commit is put down to. */
  private lastRecord?: LiveQuery;
  private closing?: Promise<void>;
  private readonly tracker = new ActivityTracker((reason) => this.terminate(reason));

  constructor(
    readonly id: number,
    readonly login: Role,
    private readonly services: Services,
    serverSettings: SettingValues,
    private readonly client: ConnectOptions,
  ) {
    const { database, link, parameters = {} } = client;
    const { tracker, prepared } = this;
    const settings = (this.settings = new SessionSettings(serverSettings, login, parameters));
    const block = (this.block = new TransactionBlock(services, settings));
    const drain = (this.drain = new DrainWatch(services.sessions, block));
    const parts = { processId: id, login, database, link, services, settings, block, tracker, drain, prepared };
    this.binder = new SessionBinder(parts, this);
  }

  /** It runs a statement, or has rows that its client has yet to fetch. */
  get isBusy(): boolean {
    return this.drain.isBusy;
  }

  /** For ReadyForQuery, after `sync`. */
  get transactionStatus(): TransactionStatus {
    return this.block.status;
  }

  /** The executions that have names: cursors, and a protocol's portals. */
  get portals(): Portals {
    return this.block.portals;
  }

  get protocol(): string {
    return this.client.protocol ?? (this.client.link ? 'postgres' : 'embedded');
  }

  activity(): Activity {
    const { id: processId, login, client, block } = this;
    return {
      processId,
      role: login.oid,
      user: login.name,
      database: client.database,
      link: client.link,
      applicationName: this.settings.values.application_name,
      transactionStart: block.isOpen ? Number(block.startedAt / 1000n) : undefined,
      ...this.tracker.progress,
    };
  }

  /** For ParameterStatus: every reported parameter at first, and then those that changed since the last call. */
  takeChangedParameters(): [name: string, value: string][] {
    return this.settings.takeChanged();
  }

  /** Text with no statement in it gives none. */
  parse(sql: string): Promise<ParsedStatement[]> {
    return this.recordingFailure(sql, this.binder.parse(sql));
  }

  /** Parses and describes at most one statement, and keeps it in `prepared`. An OID of 0 asks for inference. */
  async prepare(name: string, sql: string, oids: readonly number[] = []): Promise<PreparedStatement> {
    if (name === '') this.prepared.delete(name);
    if (this.prepared.has(name)) throw this.fail(nameTaken(name));
    const prepared = await this.recordingFailure(sql, this.binder.prepare(sql, oids));
    this.prepared.set(name, prepared);
    return prepared;
  }

  /** The catalog as the next statement would see it. Like a statement, it must be followed by `sync`. */
  catalog(): SessionCatalog {
    return this.binder.catalog();
  }

  /**
   * Binds now, and runs when the execution is first read. Without `parameters`, `$1` is an error. A `name` keeps it in
   * `portals`.
   */
  async execute(statement: ParsedStatement, parameters?: Required<Parameters>, name?: string): Promise<Execution> {
    const record = (this.lastRecord = this.newRecord(statement.text, parameters));
    let bound: BoundAction | undefined;
    try {
      bound = await this.binder.bind(statement, parameters, record);
      this.binder.checkOpen();
      const { exitsTransaction } = statement;
      return new Execution(bound.action, bound.context, { name, exitsTransaction, isStatement: true });
    } catch (error) {
      bound?.context.catalog.loads.end();
      const failure = this.fail(error);
      record.fail(failure);
      throw failure;
    }
  }

  /**
   * Outside BEGIN, closes what executions are left and commits, or rolls back after a failure. A commit may throw,
   * so a simple query calls this before it sends its last tag. Calling it again does nothing.
   */
  async sync(): Promise<void> {
    try {
      await this.block.sync();
    } catch (error) {
      this.lastRecord?.fail(SqlError.from(error));
      throw error;
    } finally {
      this.lastRecord = undefined;
      this.drain.noteSync();
      if (!this.closing) this.tracker.rest(this.block.status, this.settings.values);
    }
  }

  /** Fails the transaction for an error that arose outside the session, such as a malformed message. */
  fail(error: unknown): SqlError {
    this.block.fail();
    return SqlError.from(error);
  }

  /** Stops the running statement, if there is one, with 57014. */
  cancel(): void {
    const reason = cancelledByUser();
    this.cancelBinding(reason);
    this.portals.cancel(reason);
    this.onCancel();
  }

  /** Stops the statement that is being parsed or bound, and no execution. */
  cancelBinding(reason: SqlError): void {
    this.binder.cancel(reason);
  }

  terminate(reason: SqlError): void {
    void this.close(reason);
    this.onTerminate(reason);
  }

  /** Stops what runs and rolls back. It never throws. */
  close(reason = sessionClosed()): Promise<void> {
    this.tracker.stop();
    this.binder.close(reason);
    return (this.closing ??= this.block.abandon(reason).finally(() => this.services.sessions.remove(this)));
  }

  private newRecord(sql: string, parameters?: Parameters): LiveQuery {
    const { id: sessionId, login, protocol, onProgress } = this;
    const record = this.services.history.begin(
      { user: login.name, role: login.oid, sessionId, protocol },
      { sql, parameters: parameters?.values, settings: this.settings.values },
    );
    if (onProgress && this.settings.values['spark.ui.showConsoleProgress']) reportProgress(record, onProgress);
    this.lastQueryId = record.id;
    return record;
  }

  /** Text that never comes to be executed is in the history only if it fails. */
  private async recordingFailure<Result>(sql: string, work: Promise<Result>): Promise<Result> {
    try {
      return await work;
    } catch (error) {
      this.newRecord(sql).fail(SqlError.from(error));
      throw error;
    }
  }
}

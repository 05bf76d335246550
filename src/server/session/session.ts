import { SqlError } from '../../catalog/errors.js';
import type { Environment } from '../../catalog/functions/definition.js';
import { SessionSettings } from '../../catalog/session-settings.js';
import type { SettingValues } from '../../catalog/setting-values.js';
import { bindStatement } from '../../planner/binder/bind.js';
import type { Parameters } from '../../planner/binder/statement.js';
import { type ParsedStatement, parseSql } from '../../planner/parser/parse.js';
import { withCachedViews } from './cached-views/copy-reader.js';
import { SessionCatalog } from './catalog-view.js';
import { Execution } from './execution.js';
import type { Services } from './services.js';
import type { Action, ResultColumn, StatementContext } from './statements/action.js';
import { actionFor, noteQuery } from './statements/dispatch.js';
import { TransactionBlock, type TransactionStatus } from './transaction-block.js';

export type { Execution, Parameters, ParsedStatement, ResultColumn, TransactionStatus };

export const OWNER = 'bulti';

export interface ConnectOptions {
  readonly user: string;
  readonly database: string;
  /** Settings from the start-up message. `options` holds more of them, as `-c name=value`. */
  readonly parameters?: Readonly<Record<string, string>>;
}

export interface Notice {
  readonly severity: 'NOTICE' | 'WARNING';
  readonly code: string;
  readonly message: string;
  readonly detail?: string;
}

export interface Description {
  /** The declared or inferred type of `$1`, `$2`, ... */
  readonly parameterOids: readonly number[];
  /** Absent when the statement gives no rows. */
  readonly columns?: readonly ResultColumn[];
}

export interface PreparedStatement extends Description {
  /** Absent when the text is empty. */
  readonly statement?: ParsedStatement;
}

/**
 * One client's state, and the one way in for every protocol:
 *
 *     try {
 *       for (const statement of await session.parse(sql)) {
 *         const execution = session.execute(statement);
 *         for await (const chunk of execution) send(chunk);
 *         send(execution.tag());
 *       }
 *     } finally {
 *       await session.sync();
 *     }
 *
 * All that runs between two syncs is one transaction, unless the statements say otherwise. Whatever a session or an
 * execution throws is a SqlError, and has already failed the transaction. Only `cancel` and `close` may be called
 * while another call is pending.
 */
export class Session {
  onNotice: (notice: Notice) => void = () => undefined;
  /** By name; the unnamed statement is ''. DEALLOCATE and DISCARD ALL remove entries, and so may a protocol. */
  readonly prepared = new Map<string, PreparedStatement>();

  private readonly settings: SessionSettings;
  private readonly block: TransactionBlock;
  private closing?: Promise<void>;

  constructor(
    readonly id: number,
    private readonly services: Services,
    serverSettings: SettingValues,
    private readonly client: ConnectOptions,
    private readonly onClose: () => void,
  ) {
    this.settings = new SessionSettings(serverSettings, client.user, client.parameters ?? {});
    this.block = new TransactionBlock(services, this.settings);
  }

  /** For ReadyForQuery, after `sync`. */
  get transactionStatus(): TransactionStatus {
    return this.block.status;
  }

  /** For ParameterStatus: every reported parameter at first, and then those that changed since the last call. */
  takeChangedParameters(): [name: string, value: string][] {
    return this.settings.takeChanged();
  }

  /** Text with no statement in it gives none. */
  async parse(sql: string): Promise<ParsedStatement[]> {
    try {
      return await parseSql(sql);
    } catch (error) {
      throw this.fail(error);
    }
  }

  /** Parses and describes at most one statement, and keeps it in `prepared`. An OID of 0 asks for inference. */
  async prepare(name: string, sql: string, oids: readonly number[] = []): Promise<PreparedStatement> {
    if (name === '') this.prepared.delete(name);
    if (this.prepared.has(name)) throw this.fail(new SqlError('42P05', `prepared statement "${name}" already exists`));
    const [statement, ...more] = await this.parse(sql);
    if (more.length > 0) {
      throw this.fail(new SqlError('42601', 'cannot insert multiple commands into a prepared statement'));
    }
    const prepared = statement ? { statement, ...this.describe(statement, oids) } : { parameterOids: oids };
    this.prepared.set(name, prepared);
    return prepared;
  }

  describe(statement: ParsedStatement, oids: readonly number[] = []): Description {
    const { parameterOids, action } = this.bind(statement, { oids });
    return { parameterOids, columns: action.columns };
  }

  /** Binds now, and runs when the execution is first read. Without `parameters`, `$1` is an error. */
  execute(statement: ParsedStatement, parameters?: Required<Parameters>): Execution {
    const { action, context } = this.bind(statement, parameters);
    return new Execution(action, context, statement.exitsTransaction);
  }

  /**
   * Outside BEGIN, closes what executions are left and commits, or rolls back after a failure. A commit may throw,
   * so a simple query calls this before it sends its last tag. Calling it again does nothing.
   */
  sync(): Promise<void> {
    return this.block.sync();
  }

  /** Fails the transaction for an error that arose outside the session, such as a malformed message. */
  fail(error: unknown): SqlError {
    this.block.fail();
    return SqlError.from(error);
  }

  /** Stops the running statement, if there is one, with 57014. */
  cancel(): void {
    this.block.cancel(new SqlError('57014', 'canceling statement due to user request'));
  }

  /** Stops what runs and rolls back. It never throws. */
  close(): Promise<void> {
    this.closing ??= this.block.abandon().finally(this.onClose);
    return this.closing;
  }

  private bind(
    statement: ParsedStatement,
    parameters?: Parameters,
  ): { action: Action; context: StatementContext; parameterOids: readonly number[] } {
    try {
      if (this.closing) throw new SqlError('57P01', 'the session has been closed');
      // A statement that is only described gives its notices later, when it is bound to run.
      const context = this.newContext(statement, parameters !== undefined && !parameters.values);
      const bound = bindStatement(statement, { ...context, parameters });
      noteQuery(bound, context);
      return { action: withCachedViews(bound, context, actionFor), context, parameterOids: bound.parameterOids };
    } catch (error) {
      throw this.fail(error);
    }
  }

  private newContext(statement: ParsedStatement, quiet: boolean): StatementContext {
    const { services, block, settings, prepared } = this;
    const transaction = block.startStatement(statement.exitsTransaction);
    const catalog = new SessionCatalog(services, transaction, settings);
    const environment: Environment = {
      timeZone: settings.values.TimeZone,
      now: block.startedAt,
      user: this.client.user,
      database: this.client.database,
      schema: catalog.currentSchema ?? null,
      searchPath: catalog.searchPath,
    };
    const report = (notice: Notice): void => {
      if (!quiet && settings.shows(notice.severity)) this.onNotice(notice);
    };
    const notify = (message: string): void => report({ severity: 'NOTICE', code: '00000', message });
    return { services, block, transaction, catalog, settings, prepared, environment, notify, report };
  }
}

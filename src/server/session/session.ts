import type { Role } from '../../catalog/access/roles.js';
import { SqlError } from '../../catalog/errors.js';
import { SessionSettings } from '../../catalog/session-settings.js';
import type { SettingValues } from '../../catalog/setting-values.js';
import type { Parameters } from '../../planner/binder/statement.js';
import { type ParsedStatement, parseSql } from '../../planner/parser/parse.js';
import { bindAction, type BoundAction, type SessionContext } from './bind-action.js';
import { Execution } from './execution.js';
import type { Services } from './services.js';
import type { ResultColumn } from './statements/action.js';
import { TransactionBlock, type TransactionStatus } from './transaction-block.js';

export type { Execution, Parameters, ParsedStatement, ResultColumn, TransactionStatus };

const sessionClosed = (): SqlError => new SqlError('57P01', 'the session has been closed');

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
 *         const execution = await session.execute(statement);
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
  private binding?: AbortController;
  private closing?: Promise<void>;

  constructor(
    readonly id: number,
    readonly login: Role,
    private readonly services: Services,
    serverSettings: SettingValues,
    private readonly client: ConnectOptions,
    private readonly onClose: () => void,
  ) {
    this.settings = new SessionSettings(serverSettings, login, client.parameters ?? {});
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
    const prepared = statement ? { statement, ...(await this.describe(statement, oids)) } : { parameterOids: oids };
    this.prepared.set(name, prepared);
    return prepared;
  }

  async describe(statement: ParsedStatement, oids: readonly number[] = []): Promise<Description> {
    const { parameterOids, action } = await this.bind(statement, { oids });
    return { parameterOids, columns: action.columns };
  }

  /** Binds now, and runs when the execution is first read. Without `parameters`, `$1` is an error. */
  async execute(statement: ParsedStatement, parameters?: Required<Parameters>): Promise<Execution> {
    const { action, context } = await this.bind(statement, parameters);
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
    const reason = new SqlError('57014', 'canceling statement due to user request');
    this.binding?.abort(reason);
    this.block.cancel(reason);
  }

  /** Stops what runs and rolls back. It never throws. */
  close(): Promise<void> {
    this.binding?.abort(sessionClosed());
    this.closing ??= this.block.abandon().finally(this.onClose);
    return this.closing;
  }

  private async bind(statement: ParsedStatement, parameters?: Parameters): Promise<BoundAction> {
    const { signal } = (this.binding = new AbortController());
    try {
      if (this.closing) throw sessionClosed();
      const bound = await bindAction(statement, parameters, this.contextFor(statement), signal);
      signal.throwIfAborted();
      return bound;
    } catch (error) {
      throw this.fail(error);
    } finally {
      this.binding = undefined;
    }
  }

  private contextFor(statement: ParsedStatement): SessionContext {
    const { services, block, settings, prepared, login } = this;
    const transaction = block.startStatement(statement.exitsTransaction);
    const report = (notice: Notice): void => {
      if (settings.shows(notice.severity)) this.onNotice(notice);
    };
    const facilities = { processId: this.id } as SessionContext['facilities'];
    return {
      services,
      block,
      transaction,
      settings,
      prepared,
      login,
      database: this.client.database,
      facilities,
      report,
    };
  }
}

import { SqlError } from '../../../catalog/errors.js';
import type { SettingValues } from '../../../catalog/settings/values.js';
import type { Parameters } from '../../../planner/binder/statement.js';
import type { ParsedStatement } from '../../../planner/parser/parse.js';
import { StatementFacilities } from '../facilities.js';
import type { LiveQuery } from '../history/live-query.js';
import type { SessionParts } from '../parts.js';
import type { PreparedStatement } from '../prepared.js';
import type { Session } from '../session.js';
import { bindAction, type BoundAction, type SessionContext } from './bind-action.js';
import { bindExecute, executeIn } from './execute-prepared.js';
import { Loads } from './loads.js';
import { parseScript } from './parse-aside.js';
import { SessionCatalog } from './session-catalog.js';

type SentStatement = Pick<ParsedStatement, 'text' | 'exitsTransaction'>;

/** As in PostgreSQL, statements that are sent together count as a transaction block. */
const SENT_TOGETHER = new WeakSet<SentStatement>();

function checkLength(sql: string, { max_statement_length: limit }: SettingValues): void {
  const bytes = Buffer.byteLength(sql);
  if (bytes <= limit) return;
  throw new SqlError('54000', `a statement of ${bytes} bytes is over the limit of ${limit}`, {
    hint: "The limit is the server's max_statement_length.",
  });
}

/** What a session does with a statement before there is an execution. A failure here fails the transaction. */
export class SessionBinder {
  private current?: AbortController;
  private closedBy?: SqlError;

  constructor(
    private readonly parts: SessionParts,
    private readonly session: Pick<Session, 'fail' | 'onNotice' | 'uploadPath'>,
  ) {}

  async parse(sql: string): Promise<ParsedStatement[]> {
    const { drain, tracker, settings } = this.parts;
    const statements = await this.cancellably((signal) => {
      drain.noteRequest();
      tracker.run(sql);
      checkLength(sql, settings.values);
      return parseScript(sql, signal, settings.values['spark.sql.dialect']);
    });
    if (statements.length > 1) for (const statement of statements) SENT_TOGETHER.add(statement);
    return statements;
  }

  async prepare(sql: string, oids: readonly number[]): Promise<PreparedStatement> {
    const [statement, ...more] = await this.parse(sql);
    if (more.length > 0) {
      throw this.session.fail(new SqlError('42601', 'cannot insert multiple commands into a prepared statement'));
    }
    const bound = statement ? await this.bind(statement, { oids }) : undefined;
    const parameterOids = bound?.parameterOids ?? oids;
    return { statement, sql, parameterOids, columns: bound?.action.columns, preparedAt: Date.now(), isFromSql: false };
  }

  bind(sent: ParsedStatement, parameters?: Parameters, record?: LiveQuery): Promise<BoundAction> {
    const { drain, tracker, block, prepared } = this.parts;
    return this.cancellably((signal) => {
      drain.admit(sent);
      tracker.run(sent.text);
      if (!sent.exitsTransaction) block.checkNotFailed();
      const bind = async (statement: ParsedStatement, given?: Parameters): Promise<BoundAction> => {
        signal.throwIfAborted();
        const bound = await bindAction(statement, given, this.contextFor(sent, record), signal);
        bound.context.facilities.context = bound.context;
        return bound;
      };
      const call = executeIn(sent);
      return call ? bindExecute(call, parameters, { prepared, bind, signal }) : bind(sent, parameters);
    });
  }

  catalog(): SessionCatalog {
    this.checkOpen();
    this.parts.drain.admit();
    const context = this.contextFor({ text: '', exitsTransaction: false });
    return new SessionCatalog(context, new Loads(new AbortController().signal));
  }

  cancel(reason: SqlError): void {
    this.current?.abort(reason);
  }

  /** Later calls throw the first reason. */
  close(reason: SqlError): void {
    this.closedBy ??= reason;
    this.cancel(reason);
  }

  checkOpen(): void {
    if (this.closedBy) throw this.closedBy;
  }

  private async cancellably<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    const { signal } = (this.current = new AbortController());
    try {
      this.checkOpen();
      const result = await work(signal);
      signal.throwIfAborted();
      return result;
    } catch (error) {
      throw this.session.fail(error);
    } finally {
      this.current = undefined;
    }
  }

  private contextFor(statement: SentStatement, record?: LiveQuery): SessionContext {
    const { services, block, settings, prepared, login, database } = this.parts;
    const { onNotice, uploadPath } = this.session;
    return {
      services,
      block,
      settings,
      prepared,
      login,
      database,
      uploadPath,
      record,
      transaction: block.startStatement(statement.exitsTransaction),
      facilities: new StatementFacilities(this.parts, statement.text),
      isInBlock: block.isExplicit || SENT_TOGETHER.has(statement),
      prepare: (sql, oids) => this.prepare(sql, oids),
      report: (notice) => {
        if (settings.shows(notice.severity)) onNotice(notice);
      },
    };
  }
}

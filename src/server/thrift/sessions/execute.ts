// ExecuteStatement's work.
import { type SqlError, unsupported } from '../../../catalog/errors.js';
import type { ResultChunk } from '../../../exec/driver/result-chunk.js';
import type { Execution, Session } from '../../session/session.js';
import { textColumns } from '../../session/statements/action.js';
import { Pages } from '../results/pages.js';
import type { Operation } from './operation.js';
import { applySettings, parseOne, refuseOpenTransaction, type Settings } from './statements.js';
import type { Turns } from './turns.js';

/** As in Spark, every statement has a result: a client must be told so before the statement is even parsed. */
const NO_RESULT = textColumns('Result');
const CANCELLED = '57014';
const CHANGED_ROWS = /^(?:INSERT 0|UPDATE|DELETE|MERGE|COPY) (\d+)$/;

interface StatementRequest {
  readonly sql: string;
  readonly overlay: Settings;
}

async function bind(session: Session, { sql, overlay }: StatementRequest, signal: AbortSignal): Promise<Execution> {
  const cancel = () => session.cancelBinding(signal.reason as SqlError);
  signal.addEventListener('abort', cancel);
  try {
    await applySettings(session, overlay, 'statement');
    signal.throwIfAborted();
    const statement = await parseOne(session, sql);
    signal.throwIfAborted();
    return await session.execute(statement);
  } finally {
    signal.removeEventListener('abort', cancel);
  }
}

async function* chunksOf(execution: Execution, turns: Turns): AsyncGenerator<ResultChunk, undefined> {
  try {
    yield* execution;
  } finally {
    await turns.leave(execution);
  }
}

export function execute(
  request: StatementRequest,
  operation: Operation,
  turns: Turns,
  scratchDirectory: string,
): Promise<Pages> {
  const { signal, log } = operation;
  let pages: Pages | undefined;

  async function inTurn(session: Session): Promise<Pages> {
    operation.state = 'running';
    session.onNotice = (notice) => log.add(notice);
    const execution = await bind(session, request, signal);
    const abort = () => execution.abort(signal.reason as SqlError);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    operation.queryId = execution.queryId;
    const { columns = NO_RESULT, environment } = execution;
    if (columns.length === 0) throw unsupported('a result with no columns over Thrift');
    pages = new Pages(columns, environment, chunksOf(execution, turns), scratchDirectory, () => execution.suspend());
    if (execution.readsOnly) {
      turns.linger(execution);
      // It starts now, while the settings are still its own.
      void pages.cursor.readAhead((bytes) => bytes === 0);
      return pages;
    }
    await pages.readAhead(Infinity);
    await refuseOpenTransaction(session);
    signal.throwIfAborted();
    await session.sync();
    // A session that is closed meanwhile rolls back, and its sync does not say so.
    if (signal.aborted && (signal.reason as SqlError).code !== CANCELLED) throw signal.reason;
    const count = CHANGED_ROWS.exec(execution.tag())?.[1];
    if (count !== undefined) operation.modifiedRows = Number(count);
    if (!execution.columns) operation.markSpent();
    return pages;
  }

  return turns.take(inTurn, signal).catch(async (error: SqlError) => {
    await pages?.cursor.close(error);
    throw error;
  });
}

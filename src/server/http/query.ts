import type { ServerResponse } from 'node:http';
import { SqlError } from '../../catalog/errors.js';
import { logIfInternal } from '../faults.js';
import { Pacer } from '../flow.js';
import type { Notice, Session } from '../session/session.js';
import { textRows } from '../text-rows.js';
import { JsonResponse } from './json-response.js';
import type { QueryRequest } from './query-request.js';

/** Runs every statement, and sends the rows of the last. Resolves to its tag once all is committed. */
async function run(session: Session, { sql, parameters }: QueryRequest, response: JsonResponse): Promise<string> {
  const statements = await session.parse(sql);
  if (statements.length === 0) throw new SqlError('42601', '"sql" holds no statement');
  if (parameters && statements.length > 1) throw new SqlError('42601', '"params" go with one statement only');
  const pacer = new Pacer();
  let tag = '';
  for (const [index, statement] of statements.entries()) {
    const isLast = index === statements.length - 1;
    const execution = await session.execute(statement, parameters);
    if (isLast) response.begin(execution.columns ?? []);
    for await (const chunk of execution) {
      if (isLast) await response.rows(textRows(chunk, execution.environment));
      await pacer.giveWay();
    }
    tag = execution.tag();
    await pacer.giveWay();
  }
  if (session.transactionStatus !== 'idle') {
    const hint = 'Each request is a session of its own: put BEGIN and COMMIT in one request.';
    throw new SqlError('25000', 'the request left a transaction open, so it was rolled back', { hint });
  }
  await session.sync();
  return tag;
}

/** A request has a session of its own, which ends when the client goes. */
export async function answerQuery(session: Session, request: QueryRequest, raw: ServerResponse): Promise<void> {
  if (raw.destroyed) return session.close();
  const response = new JsonResponse(raw);
  const notices: Notice[] = [];
  session.onNotice = (notice) => notices.push(notice);
  raw.on('close', () => void session.close());
  try {
    response.end(await run(session, request, response), notices);
  } catch (thrown) {
    const error = session.fail(thrown);
    logIfInternal(error);
    response.fail(error);
  } finally {
    await session.close();
  }
}

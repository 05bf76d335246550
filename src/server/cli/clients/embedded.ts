import { OWNER } from '../../../catalog/access/roles.js';
import { textRows } from '../../encoding/text-rows.js';
import { Pacer } from '../../flow.js';
import { Database, type DatabaseOptions } from '../../session/database.js';
import type { Session } from '../../session/session.js';
import { PROGRESS_SETTING, type ResultSink, type SqlClient } from './client.js';

/** Lets Ctrl-C in, however busy a script keeps the process. */
const pacer = new Pacer();

async function run(session: Session, sql: string, sink: ResultSink, signal: AbortSignal): Promise<string> {
  const cancel = () => session.cancel();
  let tag = '';
  session.onNotice = ({ severity, message }) => sink.notice(severity, message);
  session.onProgress = sink.progress;
  signal.addEventListener('abort', cancel);
  try {
    for (const statement of await session.parse(sql)) {
      await pacer.giveWay();
      signal.throwIfAborted();
      const execution = await session.execute(statement);
      if (execution.columns) sink.columns(execution.columns);
      for await (const chunk of execution) {
        await sink.rows(textRows(chunk, execution.environment));
        await pacer.giveWay();
      }
      tag = execution.tag();
    }
    return tag;
  } catch (error) {
    throw session.fail(error);
  } finally {
    signal.removeEventListener('abort', cancel);
    await session.sync();
  }
}

/** Opens the data directory in this process. */
export async function embeddedClient(
  options: DatabaseOptions,
  withSample: boolean,
  wantsProgress: boolean,
): Promise<SqlClient> {
  const database = await Database.open(options);
  try {
    if (withSample) await database.createSample();
  } catch (error) {
    await database.close();
    throw error;
  }
  const parameters = wantsProgress ? { [PROGRESS_SETTING]: 'true' } : undefined;
  const session = database.connect({ user: OWNER, database: OWNER, parameters });
  return { run: (sql, sink, signal) => run(session, sql, sink, signal), close: () => database.close() };
}

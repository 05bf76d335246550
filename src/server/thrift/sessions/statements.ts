// Runs SQL for a Thrift session. Each function is called within a turn.
import { markedAs } from '../../../catalog/dialect.js';
import { SqlError, unsupported } from '../../../catalog/errors.js';
import { typeOid } from '../../../catalog/types/names.js';
import { TEXT } from '../../../catalog/types/type.js';
import type { ParsedStatement, Session } from '../../session/session.js';

export type Settings = ReadonlyMap<string, string>;

export async function parseOne(session: Session, sql: string): Promise<ParsedStatement> {
  const statements = await session.parse(sql);
  if (statements.length === 1) return statements[0];
  throw new SqlError('42601', `ExecuteStatement takes one statement, and was given ${statements.length}`);
}

/** For the server's own statements, whose rows nobody wants. */
export async function runQuietly(session: Session, sql: string, values: readonly string[] = []): Promise<void> {
  const parameters = { values, oids: values.map(() => typeOid(TEXT)) };
  const execution = await session.execute(await parseOne(session, sql), parameters);
  while (await execution.next());
}

/** Through SQL, so that the same checks apply as to SET. */
export async function applySettings(
  session: Session,
  settings: Settings,
  scope: 'statement' | 'session',
): Promise<void> {
  if (settings.size === 0) return;
  const calls = [...settings].map(
    (_, i) => `pg_catalog.set_config($${2 * i + 1}, $${2 * i + 2}, ${scope === 'statement'})`,
  );
  await runQuietly(session, markedAs('postgres', `SELECT ${calls.join(', ')}`), [...settings].flat());
}

/** Hive's clients have no way to commit, so what followed a BEGIN would be lost without a word. */
export async function refuseOpenTransaction(session: Session): Promise<void> {
  if (session.transactionStatus === 'idle') return;
  await runQuietly(session, 'ROLLBACK');
  throw unsupported('BEGIN over Thrift', { hint: 'Each statement commits by itself.' });
}

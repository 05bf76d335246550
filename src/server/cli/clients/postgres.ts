import { connect } from 'node:net';
import pg from 'pg';
import { SqlError, unsupported } from '../../../catalog/errors.js';
import { typeFromOid } from '../../../catalog/types/names.js';
import { TEXT } from '../../../catalog/types/type.js';
import { ByteWriter } from '../../encoding/byte-writer.js';
import type { TextRow } from '../../encoding/text-rows.js';
import { CANCEL_REQUEST } from '../../postgres/startup.js';
import { PROGRESS_CODE, progressIn } from '../../task-progress.js';
import { UsageError } from '../flags/parse.js';
import { type Credentials, PROGRESS_SETTING, type ResultSink, type SqlClient } from './client.js';

const DEFAULT_PORT = '15432';
const CANCEL_MILLISECONDS = 5000;
const BATCH_ROWS = 1000;

/** pg keeps its cancel key here, though its types do not say so. */
type KeyedClient = pg.Client & { readonly processID: number; readonly secretKey: number };

function toSqlError(error: Error): Error {
  if (!(error instanceof pg.DatabaseError)) return error;
  const { code = 'XX000', message, position, detail, hint, where } = error;
  return new SqlError(code, message, {
    position: position ? Number(position) : undefined,
    detail,
    hint,
    context: where,
  });
}

/** Resolves when the server has acted on it, so that it cannot strike the next statement. */
function requestCancel({ host, port, processID, secretKey }: KeyedClient): Promise<unknown> {
  const request = new ByteWriter().int32(16).int32(CANCEL_REQUEST).int32(processID).int32(secretKey).take();
  // If the server is gone, the statement's own connection says so.
  const socket = connect(port, host).on('error', () => {});
  socket
    .setTimeout(CANCEL_MILLISECONDS, () => socket.destroy())
    .end(request)
    .resume();
  return new Promise((resolve) => socket.on('close', resolve));
}

function stream(client: pg.Client, sql: string, sink: ResultSink): Promise<string> {
  const { connection } = client;
  const config: pg.QueryArrayConfig = { text: sql, rowMode: 'array' };
  const query = new pg.Query(config);
  let batch: TextRow[] = [];
  let delivered = Promise.resolve();
  let tag = '';

  function deliver(): Promise<void> {
    const rows = batch;
    batch = [];
    connection.stream.pause();
    const turn = (delivered = delivered.then(async () => {
      if (rows.length > 0) await sink.rows(rows);
      if (turn === delivered) connection.stream.resume();
    }));
    return turn;
  }

  const onColumns = ({ fields }: { fields: pg.FieldDef[] }) =>
    sink.columns(fields.map(({ name, dataTypeID }) => ({ name, type: typeFromOid(dataTypeID) ?? TEXT })));
  const onNotice = ({ severity, code, message }: Record<string, string>) =>
    code === PROGRESS_CODE && sink.progress ? sink.progress(progressIn(message)) : sink.notice(severity, message);
  const onComplete = ({ text }: { text: string }) => (tag = text);
  // The shell prints rows, and has no way to show COPY's own formats.
  let isCopy = false;
  const onCopy = () => (isCopy = true);
  connection
    .on('copyOutResponse', onCopy)
    .on('rowDescription', onColumns)
    .on('notice', onNotice)
    .on('commandComplete', onComplete);

  return new Promise<string>((resolve, reject) => {
    query.on('row', (row) => batch.push(row as TextRow) === BATCH_ROWS && void deliver());
    query.on(
      'end',
      () =>
        void deliver().then(() =>
          isCopy ? reject(unsupported('COPY TO STDOUT in bulti sql', { hint: 'Use --format csv.' })) : resolve(tag),
        ),
    );
    query.on('error', (error) => void deliver().then(() => reject(toSqlError(error))));
    client.query(query);
  }).finally(() =>
    connection
      .off('copyOutResponse', onCopy)
      .off('rowDescription', onColumns)
      .off('notice', onNotice)
      .off('commandComplete', onComplete),
  );
}

/** As in libpq, `require` alone encrypts without asking who the server is. */
function sslOf(mode: string | null, ca: Buffer | undefined): pg.ClientConfig['ssl'] {
  if (mode !== null && !['disable', 'require', 'verify-full'].includes(mode)) {
    throw new UsageError(`sslmode must be disable, require or verify-full, not "${mode}"`);
  }
  if (ca && mode === 'disable') throw new UsageError('--tls-ca does not go with sslmode=disable');
  if (ca || mode === 'verify-full') return { ca };
  return mode === null ? undefined : mode === 'require' && { rejectUnauthorized: false };
}

export async function postgresClient(
  url: URL,
  { user, password = '', ca }: Credentials,
  wantsProgress: boolean,
): Promise<SqlClient> {
  const complete = new URL(url);
  complete.port ||= DEFAULT_PORT;
  complete.username = encodeURIComponent(user);
  complete.password = encodeURIComponent(password);
  const ssl = sslOf(url.searchParams.get('sslmode'), ca);
  complete.searchParams.delete('sslmode');
  const options = url.searchParams.get('options') ?? process.env.PGOPTIONS ?? '';
  if (wantsProgress) complete.searchParams.set('options', `-c ${PROGRESS_SETTING}=true ${options}`.trim());
  const types = { getTypeParser: () => (text: string) => text } as pg.CustomTypesConfig;
  const client = new pg.Client({
    connectionString: complete.href,
    types,
    ssl,
    enableChannelBinding: true,
  }) as KeyedClient;
  // A lost connection also fails the statement in hand, or the next one.
  client.on('error', () => {});
  try {
    await client.connect();
  } catch (error) {
    client.connection.stream.destroy();
    const { message, code } = error as NodeJS.ErrnoException;
    const reason = message.startsWith('SASL') && !password ? 'it asks for a password' : message || code;
    throw new Error(`cannot connect to ${complete.host}: ${reason}`, { cause: error });
  }
  return {
    async run(sql, sink, signal) {
      let cancelling: Promise<unknown> | undefined;
      const cancel = () => (cancelling = requestCancel(client));
      signal.addEventListener('abort', cancel);
      return stream(client, sql, sink).finally(() => {
        signal.removeEventListener('abort', cancel);
        return cancelling;
      });
    },
    close: () => client.end(),
  };
}

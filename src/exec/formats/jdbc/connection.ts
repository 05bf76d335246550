// A connection to a remote PostgreSQL, made from a source's options and nothing else.
import { readFile } from 'node:fs/promises';
import { connect } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import pg from 'pg';
import { SqlError } from '../../../catalog/errors.js';
import { badOption, type Remote } from './options.js';

export type TextRow = (string | null)[];

/** Values stay in the remote's text. */
export const AS_TEXT = { rowMode: 'array', types: { getTypeParser: () => (text: string) => text } } as const;

const CANCEL_REQUEST = 80877102;
const CANCEL_MILLISECONDS = 5000;
const KEEP_ALIVE_MILLISECONDS = 30_000;

/** These make values print in a form that loses nothing, whatever the remote's defaults are. */
const BEGIN = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
  SET LOCAL TimeZone = 'UTC'; SET LOCAL DateStyle = 'ISO'; SET LOCAL IntervalStyle = 'postgres';
  SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = 'hex'`;

/** Whether to use TLS, in the order that it is tried. */
const ENCRYPTION = { disable: [false], allow: [false, true], prefer: [true, false] };

async function tlsOptions({ sslMode, sslFiles }: Remote): Promise<ConnectionOptions> {
  const read = async (path?: string) =>
    path && readFile(path).catch(({ code }) => Promise.reject(badOption(`could not read "${path}": ${code}`)));
  return {
    ca: await read(sslFiles.ca),
    cert: await read(sslFiles.cert),
    key: await read(sslFiles.key),
    rejectUnauthorized: sslMode.startsWith('verify'),
    ...(sslMode === 'verify-ca' && { checkServerIdentity: () => undefined }),
  };
}

function newClient(remote: Remote, ssl: ConnectionOptions | false): pg.Client {
  const { host, port, database, user, password } = remote;
  const config = {
    host,
    port,
    database,
    user,
    ssl,
    application_name: remote.applicationName,
    // As a function, it keeps `pg` from PGPASSWORD and ~/.pgpass.
    password(): string {
      if (password) return password;
      throw new Error('it asks for a password, and none was given');
    },
    client_encoding: 'utf8',
    sslnegotiation: 'postgres' as const,
    connectionTimeoutMillis: remote.connectTimeout * 1000,
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEP_ALIVE_MILLISECONDS,
  };
  const client = new pg.Client(config);
  // `pg` fills what is left out from PGOPTIONS and the like, and has no way to turn that off.
  const startup = { user, database, application_name: remote.applicationName, client_encoding: 'UTF8' };
  return Object.assign(client, { getStartupConf: () => startup });
}

export class RemoteConnection {
  private isBusy = false;
  private isClosed = false;
  /** What ended it while it was idle. */
  private loss?: Error;

  private constructor(
    private readonly remote: Remote,
    readonly client: pg.Client,
  ) {
    client.on('error', (error) => (this.loss ??= error));
  }

  static async open(remote: Remote, signal: AbortSignal): Promise<RemoteConnection> {
    const attempts = ENCRYPTION[remote.sslMode as keyof typeof ENCRYPTION] ?? [true];
    let failure: Error | undefined;
    for (const isEncrypted of attempts) {
      const connection = new RemoteConnection(remote, newClient(remote, isEncrypted && (await tlsOptions(remote))));
      try {
        await connection.abortable(signal, 0, () => connection.client.connect());
        return connection;
      } catch (thrown) {
        connection.close();
        signal.throwIfAborted();
        const error = thrown as NodeJS.ErrnoException;
        const lacksTls = error.message.includes('does not support SSL');
        if (!failure || !lacksTls) failure = error;
        if (!lacksTls && error.code !== '28000') break;
      }
    }
    const { code, message } = failure as NodeJS.ErrnoException;
    const state = failure instanceof pg.DatabaseError && code ? code : '08001';
    throw new SqlError(state, `could not connect to PostgreSQL at ${remote.host}:${remote.port}: ${message || code}`);
  }

  /** Starts a read-only transaction that has not taken its snapshot yet, unless a search path is set. */
  async begin(signal: AbortSignal, snapshot?: string): Promise<void> {
    const { searchPath } = this.remote;
    const adopt = snapshot === undefined ? '' : `; SET TRANSACTION SNAPSHOT ${pg.escapeLiteral(snapshot)}`;
    await this.run(signal, () => this.client.query(BEGIN + adopt));
    if (searchPath) await this.query(signal, "SELECT pg_catalog.set_config('search_path', $1, true)", [searchPath]);
  }

  /** By the extended protocol, which takes no more than one statement. */
  query(signal: AbortSignal, text: string, values: string[] = []): Promise<pg.QueryArrayResult<TextRow>> {
    const config = { ...AS_TEXT, text, values, queryMode: 'extended' };
    return this.run(signal, () => this.client.query<TextRow>(config));
  }

  /** Makes one request. An abort or a timeout cancels it on the remote, and closes the connection. */
  async run<Result>(signal: AbortSignal, request: () => Promise<Result>): Promise<Result> {
    try {
      if (this.loss) throw this.loss;
      return await this.abortable(signal, this.remote.queryTimeout, request);
    } catch (error) {
      signal.throwIfAborted();
      throw this.explained(error as Error);
    }
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    if (this.isBusy) this.sendCancel();
    this.client.end().catch(() => undefined);
    // It says goodbye first, but does not wait for a remote that has gone silent.
    const { stream } = this.client.connection;
    stream.end(() => stream.destroy());
    setTimeout(() => stream.destroy(), CANCEL_MILLISECONDS).unref();
  }

  private abortable<Result>(signal: AbortSignal, seconds: number, request: () => Promise<Result>): Promise<Result> {
    signal.throwIfAborted();
    return new Promise((resolve, reject) => {
      const stop = (reason: unknown): void => {
        this.close();
        settle(() => reject(reason));
      };
      const abort = (): void => stop(signal.reason);
      const timeOut = (): void =>
        stop(new SqlError('57014', `${this.name} did not answer within queryTimeout (${seconds}s)`));
      const timer = seconds > 0 ? setTimeout(timeOut, seconds * 1000) : undefined;
      const settle = (finish: () => void): void => {
        this.isBusy = false;
        clearTimeout(timer);
        signal.removeEventListener('abort', abort);
        finish();
      };
      this.isBusy = true;
      signal.addEventListener('abort', abort);
      request().then(
        (result) => settle(() => resolve(result)),
        (error) => settle(() => reject(error)),
      );
    });
  }

  private get name(): string {
    return `PostgreSQL at ${this.remote.host}:${this.remote.port}`;
  }

  private explained(error: Error): SqlError {
    if (error instanceof SqlError) return error;
    if (!(error instanceof pg.DatabaseError) || error.severity === 'FATAL') {
      return new SqlError('08006', `the connection to ${this.name} was lost: ${error.message}`);
    }
    const { code = '58000', message, detail, hint } = error;
    return new SqlError(code, `${this.name}: ${message}`, { detail, hint });
  }

  /** A remote that is working does not notice a closed socket until it has something to send. */
  private sendCancel(): void {
    const { processID, secretKey } = this.client as unknown as Record<string, number | null>;
    if (processID === null || secretKey === null) return;
    const request = Buffer.alloc(16);
    [request.length, CANCEL_REQUEST, processID, secretKey].forEach((word, i) => request.writeInt32BE(word, i * 4));
    const socket = connect({ host: this.remote.host, port: this.remote.port, timeout: CANCEL_MILLISECONDS });
    socket.on('error', () => undefined).on('timeout', () => socket.destroy());
    socket.end(request).resume().unref();
  }
}

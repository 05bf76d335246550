import { once } from 'node:events';
import { type IncomingMessage, request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { decoderOf, type Field, jsonOf, type Value } from './values.js';

export interface Notice {
  readonly severity: string;
  readonly code: string;
  readonly message: string;
}

export interface ConnectOptions {
  /** Of the server's HTTP port. */
  readonly url?: string;
  readonly user?: string;
  readonly password?: string;
  /** A bearer token, in place of a password. */
  readonly token?: string;
  /** The certificate to trust, as PEM text. */
  readonly ca?: string;
  readonly settings?: Readonly<Record<string, string>>;
  readonly onNotice?: (notice: Notice) => void;
}

export interface RunOptions {
  /** Cancels the statement on the server. */
  readonly signal?: AbortSignal;
}

export interface Result {
  readonly columns: readonly Field[];
  readonly rows: Value[][];
  /** The command tag, such as `INSERT 0 2`. */
  readonly command: string;
}

/** An error from the server. `code` is its SQLSTATE. */
export class BultiError extends Error {
  override readonly name = 'BultiError';
  readonly code: string;
  readonly detail?: string;
  readonly hint?: string;

  constructor(
    { message, code, detail, hint }: Pick<BultiError, 'message' | 'code' | 'detail' | 'hint'>,
    /** The statement that was sent. */
    readonly sql?: string,
  ) {
    super(message);
    this.code = code;
    this.detail = detail;
    this.hint = hint;
  }
}

const ERROR_START = '{"error":';

/** A failure is the whole body, or the last thing in a body that was cut short. */
function errorIn(body: Buffer, fallback: string, sql?: string): BultiError {
  try {
    return new BultiError(JSON.parse(body.toString('utf8', body.lastIndexOf(ERROR_START))).error, sql);
  } catch {
    return new BultiError({ code: '08006', message: fallback }, sql);
  }
}

async function bodyOf(response: IncomingMessage, sql?: string): Promise<Buffer> {
  if (response.statusCode! >= 300)
    throw errorIn(await buffer(response), `the server answered with status ${response.statusCode}`, sql);
  const chunks: Buffer[] = [];
  response.on('data', (chunk) => chunks.push(chunk)).on('error', () => undefined);
  await new Promise((closed) => response.on('close', closed));
  if (response.complete) return Buffer.concat(chunks);
  throw errorIn(Buffer.concat(chunks.slice(-2)), 'the connection was lost before the result was complete', sql);
}

/** One session on the server. Its statements run one after another, in the order in which they were given. */
export class Connection {
  private readonly url: URL;
  private sessionId?: string;
  private last: Promise<unknown> = Promise.resolve();

  private constructor(private readonly options: ConnectOptions) {
    this.url = new URL(options.url ?? 'http://127.0.0.1:4040');
  }

  static async open(options: ConnectOptions): Promise<Connection> {
    const connection = new Connection(options);
    const body = await connection.send('POST', '/v1/sessions', { settings: options.settings });
    connection.sessionId = JSON.parse(body.toString()).id;
    return connection;
  }

  async run(sql: string, params?: readonly Value[], options?: RunOptions): Promise<Result> {
    const body = await this.fetch(sql, params, 'application/json', options);
    const { columns, rows, command, notices = [] }: Result & { notices?: Notice[] } = JSON.parse(body.toString());
    for (const notice of notices) this.options.onNotice?.(notice);
    const decoders = columns.map(({ type }) => decoderOf(type));
    for (const row of rows) decoders.forEach((decode, i) => (row[i] = decode(row[i])));
    return { columns, rows, command };
  }

  fetch(
    sql: string,
    params: readonly Value[] | undefined,
    accept: string,
    { signal }: RunOptions = {},
  ): Promise<Buffer> {
    return this.inTurn(() => {
      if (!this.sessionId) throw new BultiError({ code: '08003', message: 'the session has been closed' }, sql);
      return this.send('POST', '/v1/query', { sql, params, session: this.sessionId }, accept, signal);
    });
  }

  close(): Promise<void> {
    return this.inTurn(async () => {
      const id = this.sessionId;
      this.sessionId = undefined;
      if (id) await this.send('DELETE', `/v1/sessions/${id}`);
    });
  }

  private inTurn<Outcome>(work: () => Promise<Outcome>): Promise<Outcome> {
    const outcome = this.last.then(work);
    this.last = outcome.catch(() => undefined);
    return outcome;
  }

  private get authorization(): { authorization?: string } {
    const {
      token,
      user = decodeURIComponent(this.url.username) || 'bulti',
      password = decodeURIComponent(this.url.password),
    } = this.options;
    if (token) return { authorization: `Bearer ${token}` };
    return password ? { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` } : {};
  }

  /** By node:http, since `fetch` gives up on a query that takes five minutes. */
  private async send(
    method: string,
    path: string,
    body?: { readonly sql?: string; readonly [field: string]: unknown },
    accept = 'application/json',
    signal?: AbortSignal,
  ): Promise<Buffer> {
    signal?.throwIfAborted();
    const { origin, pathname, protocol } = this.url;
    const headers = { accept, ...this.authorization, ...(body && { 'content-type': 'application/json' }) };
    const open = protocol === 'https:' ? httpsRequest : httpRequest;
    const request = open(origin + pathname.replace(/\/$/, '') + path, { method, headers, signal, ca: this.options.ca });
    request.on('error', () => undefined).end(body && jsonOf(body));
    try {
      const [response] = await once(request, 'response');
      return await bodyOf(response, body?.sql);
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof BultiError) throw error;
      throw new BultiError(
        { code: '08001', message: `cannot reach ${origin}: ${(error as Error).message}` },
        body?.sql,
      );
    }
  }
}

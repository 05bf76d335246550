import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { json } from 'node:stream/consumers';
import { type ErrorData, SqlError } from '../../../catalog/errors.js';
import type { QueryList } from '../../http/monitoring/shapes.js';
import type { TaskProgress } from '../../task-progress.js';
import type { Credentials } from './client.js';

const DEFAULT_PORT = '4040';
const CLOSE_MILLISECONDS = 2000;

interface Opened {
  readonly id: string;
  readonly processId: number;
  readonly idleTimeoutMs: number;
}

/** A session on the HTTP port. It is opened by its first statement, and kept from expiring until it is closed. */
export class HttpSession {
  private opened?: Opened;
  private keepAlive?: NodeJS.Timeout;

  constructor(
    private readonly url: URL,
    private readonly credentials: Credentials,
  ) {}

  async query(sql: string, signal: AbortSignal): Promise<IncomingMessage> {
    const { id } = (this.opened ??= await this.open(signal));
    return this.send('POST', '/v1/query', signal, { sql, session: id });
  }

  /** Undefined unless a statement is running tasks, and the server keeps a history. */
  async progress(signal: AbortSignal): Promise<TaskProgress | undefined> {
    if (!this.opened) return undefined;
    const path = `/v1/history/queries?state=running&hasStages=true&limit=1&sessionId=${this.opened.processId}`;
    const query = (await this.ask<QueryList>('GET', path, signal)).queries.at(0);
    return query && { stage: query.stageCount, tasks: query.tasks };
  }

  /** If the server cannot be told, the session expires there. */
  async close(): Promise<void> {
    clearInterval(this.keepAlive);
    if (this.opened) await this.touch('DELETE', this.opened.id, AbortSignal.timeout(CLOSE_MILLISECONDS));
  }

  private async open(signal: AbortSignal): Promise<Opened> {
    const opened = await this.ask<Opened>('POST', '/v1/sessions', signal, {});
    const interval = Math.ceil(opened.idleTimeoutMs / 3);
    this.keepAlive = setInterval(
      () => void this.touch('GET', opened.id, AbortSignal.timeout(interval)),
      interval,
    ).unref();
    return opened;
  }

  private async touch(method: string, id: string, signal: AbortSignal): Promise<void> {
    const response = await this.send(method, `/v1/sessions/${encodeURIComponent(id)}`, signal).catch(() => undefined);
    response?.on('error', () => {}).resume();
  }

  private async ask<Answer>(method: string, path: string, signal: AbortSignal, body?: object): Promise<Answer> {
    const response = await this.send(method, path, signal, body);
    const answer = (await json(response).catch(() => undefined)) as { error?: ErrorData } | undefined;
    if (answer?.error?.code) throw SqlError.fromData(answer.error);
    if (answer && (response.statusCode ?? 0) < 300) return answer as Answer;
    throw new Error(`the answer (HTTP status ${response.statusCode}) is not one of Bulti's`);
  }

  private async send(method: string, path: string, signal: AbortSignal, body?: object): Promise<IncomingMessage> {
    const { user, password, ca } = this.credentials;
    const endpoint = new URL(path, this.url.origin);
    endpoint.port ||= DEFAULT_PORT;
    const auth = password === undefined ? undefined : `${user}:${password}`;
    const headers = body && { 'content-type': 'application/json' };
    const { request } = endpoint.protocol === 'https:' ? https : http;
    const outgoing = request(endpoint, { method, headers, auth, ca, signal, agent: false });
    // After the response has begun, its own end tells of a failure.
    outgoing.on('error', () => {}).end(JSON.stringify(body));
    const [response] = await once(outgoing, 'response').catch(({ message, code }: NodeJS.ErrnoException) => {
      throw new Error(`cannot connect to ${endpoint.host}: ${message || code}`);
    });
    return response as IncomingMessage;
  }
}

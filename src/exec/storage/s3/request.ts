// Sends one S3 request: addressed, signed, and sent again while its failure may pass.
import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import aws4 from 'aws4';
import { addressOf } from './address.js';
import type { Keys, S3Config } from './config.js';
import { failure, mayPass, type Purpose, reasonOf, type Refusal, refused } from './errors.js';
import { exchange, type HttpRequest, type HttpResponse, textOf } from './http.js';
import { instanceKeys } from './instance-keys.js';
import { parseXml, type XmlElement } from './xml.js';

export type Signal = AbortSignal | undefined;

export interface S3Request extends Purpose {
  readonly method: string;
  /** It goes to the path's bucket, and not to its object. */
  readonly toBucket?: boolean;
  readonly query?: Readonly<Record<string, string | undefined>>;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Uint8Array;
  /** The root element of a successful answer. S3 may report a failure with status 200. */
  readonly document?: string;
  /** Statuses other than success that the caller deals with. */
  readonly accepts?: readonly number[];
  readonly maxBytes?: number;
}

interface S3Response extends HttpResponse {
  readonly document?: XmlElement;
}

const MAX_DOCUMENT_BYTES = 32 << 20;
const MAX_WAIT_MILLISECONDS = 20_000;
const PASSING_FAULT = /^(ECONN(RESET|REFUSED|ABORTED)|EPIPE|ETIMEDOUT|EAI_AGAIN|E(HOST|NET)UNREACH|HPE_|ERR_STREAM_)/;

const escaped = (text: string): string =>
  encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

export const escapedKey = (key: string): string => key.split('/').map(escaped).join('/');

export function httpRequest(config: S3Config, request: S3Request, keys?: Keys): HttpRequest {
  const { method, query = {}, body } = request;
  const { bucket, key } = addressOf(request.path);
  const server = new URL(config.endpoint);
  // A wildcard certificate does not cover a name with dots, and a host has no upper case.
  const isInHost = !config.isPathStyle && /^[a-z0-9][a-z0-9-]{1,61}[a-z0-9]$/.test(bucket);
  if (isInHost) server.hostname = `${bucket}.${server.hostname}`;
  const steps = [...(isInHost ? [] : [bucket]), ...(request.toBucket ? [] : [escapedKey(key)])];
  const search = Object.entries(query).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${escaped(value)}`,
  );
  const path = `${server.pathname.replace(/\/$/, '')}/${steps.join('/')}${search.length > 0 ? '?' : ''}${search.join('&')}`;
  let headers: HttpRequest['headers'] = { ...request.headers, Host: server.host };
  if (method === 'PUT' || method === 'POST') headers['Content-Length'] = String(body?.length ?? 0);
  if (keys) {
    headers['X-Amz-Content-Sha256'] = createHash('sha256')
      .update(body ?? '')
      .digest('hex');
    const unsigned = { service: 's3', region: config.region, host: server.host, method, path, headers };
    headers = aws4.sign(unsigned, keys).headers ?? {};
  }
  const maxBytes = Math.max(request.maxBytes ?? MAX_DOCUMENT_BYTES, 1 << 16);
  return { server, method, path, headers, body, maxBytes, timeout: config.timeout };
}

function judge(request: S3Request, response: HttpResponse): S3Response | { refusal: Refusal } {
  const { status, headers } = response;
  const isSuccess = status >= 200 && status < 300;
  if (request.accepts?.includes(status) || (isSuccess && !request.document)) return response;
  const document = parseXml(textOf(response));
  if (isSuccess && document?.name === request.document) return { ...response, document };
  if (isSuccess && document?.name !== 'Error') {
    // With no document at all, it was most likely cut short.
    return { refusal: { status, code: document ? undefined : 'InternalError', message: "the answer is not S3's" } };
  }
  const region = (headers['x-amz-bucket-region'] as string | undefined) ?? document?.textOf('Region');
  return { refusal: { status, code: document?.textOf('Code'), message: document?.textOf('Message'), region } };
}

export async function send(signal: AbortSignal | undefined, config: S3Config, request: S3Request): Promise<S3Response> {
  const { credentials } = config;
  for (let attempt = 0; ; attempt++) {
    const keys =
      credentials && 'metadataEndpoint' in credentials ? await instanceKeys(credentials.metadataEndpoint) : credentials;
    const prepared = httpRequest(config, request, keys);
    const outcome = await exchange(signal, prepared).then(
      (response) => judge(request, response),
      (fault: NodeJS.ErrnoException) => ({ fault }),
    );
    signal?.throwIfAborted();
    if ('status' in outcome) return outcome;
    let reason: string;
    if ('refusal' in outcome) {
      if (!mayPass(outcome.refusal)) throw refused(request, outcome.refusal, config, keys);
      reason = reasonOf(outcome.refusal, keys);
    } else {
      const { code = '', message } = outcome.fault;
      reason = `the connection to ${prepared.server.host} failed: ${message || code}`;
      if (!PASSING_FAULT.test(code)) throw failure(request, '58030', reason);
    }
    if (attempt >= config.retries)
      throw failure(request, '58030', attempt ? `${reason}, after ${attempt + 1} attempts` : reason);
    // The jitter keeps tasks that were throttled together from coming back together.
    const wait = Math.min(config.retryInterval * 2 ** attempt, MAX_WAIT_MILLISECONDS) * (0.5 + Math.random() / 2);
    await sleep(wait, undefined, { signal });
  }
}

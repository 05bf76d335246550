import * as http from 'node:http';
import * as https from 'node:https';

export interface HttpRequest {
  /** Only its scheme, host and port are used. */
  readonly server: URL;
  readonly method: string;
  /** Sent exactly as it is. */
  readonly path: string;
  readonly headers: http.OutgoingHttpHeaders;
  readonly body?: Uint8Array;
  readonly maxBytes: number;
  /** Milliseconds of silence. */
  readonly timeout: number;
}

export interface HttpResponse {
  readonly status: number;
  readonly headers: http.IncomingHttpHeaders;
  /** It fills its buffer. Absent when it is longer than `maxBytes`. */
  readonly body?: Uint8Array<ArrayBuffer>;
}

const AGENT_OPTIONS = { keepAlive: true, maxSockets: 16, timeout: 4000 };
const AGENTS = { http: new http.Agent(AGENT_OPTIONS), https: new https.Agent(AGENT_OPTIONS) };

async function bodyOf(response: http.IncomingMessage, maxBytes: number): Promise<HttpResponse['body']> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    if ((bytes += chunk.length) > maxBytes) return undefined;
    chunks.push(chunk);
  }
  const body = new Uint8Array(bytes);
  chunks.reduce((offset, chunk) => offset + chunk.copy(body, offset), 0);
  return body;
}

/** One request and its whole response. Redirects are not followed. */
export function exchange(signal: AbortSignal | undefined, given: HttpRequest): Promise<HttpResponse> {
  const { server, method, path, headers, body, maxBytes, timeout } = given;
  const [{ request }, agent] = server.protocol === 'https:' ? [https, AGENTS.https] : [http, AGENTS.http];
  return new Promise((resolve, reject) => {
    const sent = request(server.origin, { method, path, headers, agent, signal, timeout }, (response) => {
      const { statusCode: status = 0, headers } = response;
      bodyOf(response, maxBytes).then((body) => resolve({ status, headers, body }), reject);
    });
    sent.on('error', reject).on('timeout', () => {
      if (timeout > 0) sent.destroy(Object.assign(new Error(`no answer in ${timeout} ms`), { code: 'ETIMEDOUT' }));
    });
    sent.end(body);
  });
}

export const textOf = ({ body }: HttpResponse): string => new TextDecoder().decode(body);

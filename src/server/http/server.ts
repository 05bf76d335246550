import type { AddressInfo } from 'node:net';
import Fastify, { type FastifyError, type FastifyReply } from 'fastify';
import { OWNER } from '../../catalog/access/roles.js';
import { SqlError } from '../../catalog/errors.js';
import { logIfInternal } from '../faults.js';
import type { Listener, ListenOptions } from '../listener.js';
import { errorBody, JSON_TYPE, statusOf } from './errors.js';
import { authenticate } from './guards.js';
import { parseQueryRequest } from './query-request.js';
import { answerQuery } from './query.js';

declare module 'fastify' {
  interface FastifyRequest {
    user: string;
  }
}

const MAX_BODY_BYTES = 64 * 2 ** 20;
/** For a request to arrive. Its answer may take any time. */
const REQUEST_MILLISECONDS = 120_000;

const BODY_ERRORS: Partial<Record<string, [code: string, message: string]>> = {
  FST_ERR_CTP_BODY_TOO_LARGE: ['54000', `the body is over the limit of ${MAX_BODY_BYTES} bytes`],
  FST_ERR_CTP_INVALID_MEDIA_TYPE: ['08P01', 'the Content-Type header must be application/json'],
};

function refuse(reply: FastifyReply, error: SqlError, status = statusOf(error)): void {
  if (status === 401) reply.header('www-authenticate', 'Basic realm="bulti", charset="UTF-8"');
  reply.code(status).type(JSON_TYPE).send(errorBody(error));
}

function onError(thrown: FastifyError, _request: unknown, reply: FastifyReply): void {
  if (thrown.statusCode !== undefined && thrown.statusCode < 500) {
    const [code, message] = BODY_ERRORS[thrown.code] ?? ['08P01', thrown.message];
    return refuse(reply, new SqlError(code, message), thrown.statusCode);
  }
  const error = SqlError.from(thrown);
  logIfInternal(error);
  refuse(reply, error);
}

export async function listenHttp({ database, host, port }: ListenOptions): Promise<Listener> {
  const app = Fastify({
    bodyLimit: MAX_BODY_BYTES,
    requestTimeout: REQUEST_MILLISECONDS,
    forceCloseConnections: true,
    frameworkErrors: onError,
  });
  app.decorateRequest('user', '');
  app.addHook('onRequest', async (request) => {
    request.user = await authenticate(request.headers, database.accounts);
  });
  // As bytes, since fastify's own parser would turn invalid UTF-8 into replacement characters.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/json', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
  app.setErrorHandler(onError);
  app.setNotFoundHandler(({ method, url }, reply) =>
    refuse(reply, new SqlError('42704', `there is no ${method} ${url}; send queries by POST /v1/query`), 404),
  );

  app.post<{ Body: Buffer | undefined }>('/v1/query', async ({ user, body = Buffer.alloc(0) }, reply) => {
    const request = parseQueryRequest(body);
    const session = database.connect({ user, database: OWNER });
    reply.hijack();
    await answerQuery(session, request, reply.raw);
  });

  await app.listen({ host, port });
  return { port: (app.server.address() as AddressInfo).port, close: () => app.close() };
}

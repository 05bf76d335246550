import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import Fastify, { type FastifyError, type FastifyReply, type FastifyRequest } from 'fastify';
import { OWNER } from '../../catalog/access/roles.js';
import { SqlError } from '../../catalog/errors.js';
import { logIfInternal } from '../faults.js';
import { linkOf, type Listener, type ListenOptions, maxSocketsOf } from '../listener.js';
import { uiRoutes } from '../ui/routes.js';
import { onClientError } from './client-errors.js';
import { errorBody, JSON_TYPE, statusOf } from './errors.js';
import { authenticate } from './guards.js';
import { monitoringRoutes } from './monitoring/index.js';
import { parseQueryRequest } from './query-request.js';
import { answerQuery } from './query.js';

/** For a request's body to arrive. Its answer may take any time. */
const REQUEST_MILLISECONDS = 120_000;
const KEEP_ALIVE_MILLISECONDS = 72_000;
const DEADLINE_CHECK_MILLISECONDS = 250;

function bodyError({ code, message }: FastifyError, request: FastifyRequest): SqlError {
  if (code === 'FST_ERR_CTP_INVALID_MEDIA_TYPE')
    return new SqlError('08P01', 'the Content-Type header must be application/json');
  if (code !== 'FST_ERR_CTP_BODY_TOO_LARGE') return new SqlError('08P01', message);
  return new SqlError('54000', `the body is over the limit of ${request.routeOptions.bodyLimit} bytes`);
}

function refuse(reply: FastifyReply, error: SqlError, status = statusOf(error)): void {
  if (status === 401) reply.header('www-authenticate', 'Basic realm="bulti", charset="UTF-8"');
  reply.code(status).type(JSON_TYPE).send(errorBody(error));
}

function onError(thrown: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
  if (thrown.statusCode !== undefined && thrown.statusCode < 500) {
    return refuse(reply, bodyError(thrown, request), thrown.statusCode);
  }
  const error = SqlError.from(thrown);
  logIfInternal(error);
  refuse(reply, error);
}

export async function listenHttp({ database, host, port, tls }: ListenOptions): Promise<Listener> {
  const { max_message_size, authentication_timeout } = database.settings;
  const timeouts = {
    headersTimeout: authentication_timeout,
    requestTimeout: Math.max(REQUEST_MILLISECONDS, authentication_timeout),
    connectionsCheckingInterval: DEADLINE_CHECK_MILLISECONDS,
    keepAliveTimeout: KEEP_ALIVE_MILLISECONDS,
  };
  const app = Fastify({
    bodyLimit: max_message_size,
    serverFactory: (handler) =>
      tls
        ? createSecureServer({ ...timeouts, ...tls, handshakeTimeout: authentication_timeout }, handler)
        : createServer(timeouts, handler),
    clientErrorHandler: onClientError,
    forceCloseConnections: true,
    frameworkErrors: onError,
  });
  app.server.maxConnections = maxSocketsOf(database);
  app.decorateRequest('user', '');
  app.addHook('onRequest', async (request) => {
    request.user = await authenticate(request.headers, tls ? 'https' : 'http', database.accounts);
  });
  // As bytes, since fastify's own parser would turn invalid UTF-8 into replacement characters.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/json', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
  app.setErrorHandler(onError);
  app.setNotFoundHandler(({ method, url }, reply) =>
    refuse(reply, new SqlError('42704', `there is no ${method} ${url}; send queries by POST /v1/query`), 404),
  );

  app.post<{ Body: Buffer | undefined }>('/v1/query', async ({ user, socket, body = Buffer.alloc(0) }, reply) => {
    const request = parseQueryRequest(body);
    const session = database.connect({ user, database: OWNER, link: linkOf(socket) });
    reply.hijack();
    await answerQuery(session, request, reply.raw);
  });

  await app.register(monitoringRoutes, { database });
  await app.register(uiRoutes, { database });

  await app.listen({ host, port });
  return { port: (app.server.address() as AddressInfo).port, close: () => app.close() };
}

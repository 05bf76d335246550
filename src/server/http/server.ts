import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import Fastify, { type FastifyError, type FastifyReply, type FastifyRequest, type FastifyServerOptions } from 'fastify';
import { SqlError } from '../../catalog/errors.js';
import { logIfInternal, logIfRefusedLogin } from '../faults.js';
import { type Listener, type ListenOptions, maxSocketsOf } from '../net/listener.js';
import { uiRoutes } from '../ui/routes.js';
import { authenticate } from './access/authenticate.js';
import { checkLocal, checkOrigin, checkSite, needsPreflight } from './access/guards.js';
import { Tokens } from './access/tokens.js';
import { onClientError } from './client-errors.js';
import { errorBody, JSON_TYPE, statusOf } from './errors.js';
import { monitoringRoutes } from './monitoring/index.js';
import { serveOpenApi } from './openapi.js';
import type { Routes } from './plugin.js';
import { AsyncQueries } from './queries/async-queries.js';
import { accountRoutes } from './routes/accounts.js';
import { catalogRoutes } from './routes/catalog.js';
import { queryRoutes } from './routes/queries.js';
import { sessionRoutes } from './routes/sessions.js';
import { tableRoutes } from './routes/tables.js';
import { HttpSessions } from './sessions/http-sessions.js';

const KEEP_ALIVE_MILLISECONDS = 72_000;
const DEADLINE_CHECK_MILLISECONDS = 250;
/** Enough for any name, so that one that is too long gets an error that says so. */
const MAX_PATH_SEGMENT = 4096;

/** Schemas only describe the routes, which check their own fields. Loading and running the compilers would slow the start. */
const NO_COMPILERS = {
  buildValidator: () => () => () => true,
  buildSerializer: () => () => (data: unknown) => JSON.stringify(data),
} as unknown as NonNullable<FastifyServerOptions['schemaController']>['compilersFactory'];

function bodyError({ code, message }: FastifyError, request: FastifyRequest): SqlError {
  if (code === 'FST_ERR_CTP_INVALID_MEDIA_TYPE')
    return new SqlError('08P01', 'the Content-Type header must be application/json');
  if (code !== 'FST_ERR_CTP_BODY_TOO_LARGE') return new SqlError('08P01', message);
  return new SqlError('54000', `the body is over the limit of ${request.routeOptions.bodyLimit} bytes`);
}

function refuse(reply: FastifyReply, error: SqlError, status = statusOf(error)): void {
  if (status === 401) {
    // A browser answers a Basic challenge with a dialog, which a page that has its own form does not want.
    const basic = 'x-requested-with' in reply.request.headers ? [] : ['Basic realm="bulti", charset="UTF-8"'];
    reply.header('www-authenticate', [...basic, 'Bearer realm="bulti"']);
  }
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
  const { max_message_size, authentication_timeout, http_body_timeout, http_token_lifetime } = database.settings;
  const timeouts = {
    headersTimeout: authentication_timeout,
    requestTimeout: Math.max(http_body_timeout, authentication_timeout),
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
    routerOptions: { maxParamLength: MAX_PATH_SEGMENT },
    schemaController: { compilersFactory: NO_COMPILERS },
  });
  app.server.maxConnections = maxSocketsOf(database);
  let openRequests = 0;
  app.server.on('request', (_request, response) => {
    openRequests++;
    response.once('close', () => openRequests--);
  });
  app.decorateRequest('user', '');
  app.decorateRequest('caller');
  const { accounts } = database;
  const tokens = new Tokens(accounts, http_token_lifetime);
  app.addHook('onRequest', async (request, { raw }) => {
    const { headers, routeOptions } = request;
    raw.setHeader('x-content-type-options', 'nosniff');
    const mayBeForeign = accounts.needPassword && needsPreflight(headers);
    if (!accounts.needPassword) checkLocal(headers, tls ? 'https' : 'http');
    else if (!mayBeForeign) checkOrigin(headers);
    if (routeOptions.config.isOpen) return;
    if (!mayBeForeign) checkSite(headers);
    raw.setHeader('cache-control', 'no-store');
    request.caller = await authenticate(headers.authorization, accounts, tokens).catch((thrown: unknown) => {
      if (headers.authorization) logIfRefusedLogin(SqlError.from(thrown), 'http', request.socket.remoteAddress);
      throw thrown;
    });
    request.user = request.caller.user;
  });
  // As bytes, since fastify's own parser would turn invalid UTF-8 into replacement characters.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/json', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
  app.setErrorHandler(onError);
  app.setNotFoundHandler(({ method, url }, reply) =>
    refuse(reply, new SqlError('42704', `there is no ${method} ${url}; /openapi.json lists the routes`), 404),
  );

  const sessions = new HttpSessions(database);
  app.addHook('onClose', () => sessions.close());
  serveOpenApi(app);
  const shared = { sessions, tokens, queries: new AsyncQueries(database) };
  for (const routes of [queryRoutes, sessionRoutes, tableRoutes, catalogRoutes, accountRoutes]) {
    await app.register(routes as Routes<typeof shared>, { database, ...shared });
  }
  await app.register(monitoringRoutes, { database });
  await app.register(uiRoutes, { database });

  await app.listen({ host, port });
  return {
    port: (app.server.address() as AddressInfo).port,
    isBusy: () => openRequests > 0 || shared.queries.isBusy,
    close: () => app.close(),
  };
}

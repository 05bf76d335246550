import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import Fastify, { type FastifyServerOptions } from 'fastify';
import { type Listener, type ListenOptions, maxSocketsOf } from '../net/listener.js';
import { uiRoutes } from '../ui/routes.js';
import { admitRequests } from './access/admission.js';
import { Tokens } from './access/tokens.js';
import { onClientError } from './client-errors.js';
import { monitoringRoutes } from './monitoring/index.js';
import { serveOpenApi } from './openapi.js';
import type { Routes } from './plugin.js';
import { AsyncQueries } from './queries/async-queries.js';
import { onError, onNotFound } from './refusals.js';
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
  const tokens = new Tokens(database.accounts, http_token_lifetime);
  admitRequests(app, database.accounts, tokens, tls ? 'https' : 'http');
  // As bytes, since fastify's own parser would turn invalid UTF-8 into replacement characters.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/json', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
  app.setErrorHandler(onError);
  app.setNotFoundHandler(onNotFound);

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

import { cancelledByUser } from '../../stop-reasons.js';
import { count, readBody, readQueryString, required, schemaOf, text } from '../fields.js';
import type { Routes } from '../plugin.js';
import type { AsyncQueries } from '../queries/async-queries.js';
import { PARAMETERS } from '../queries/parameters.js';
import { runScript } from '../queries/script.js';
import { formatFor } from '../results/negotiation.js';
import { sendResult, untilClientLeaves } from '../results/response.js';
import type { HttpSessions } from '../sessions/http-sessions.js';
import type { Turn } from '../sessions/shared-session.js';
import { answer, QUERY_STATUS, RESULT } from './schemas.js';
import { type ById, SESSION_ID } from './sessions.js';

const MAX_WAIT_MILLISECONDS = 60_000;

const QUERY = {
  sql: required(text('One or more statements. The last gives the rows.')),
  params: PARAMETERS,
  session: SESSION_ID,
};
const ASYNC_QUERY = { ...QUERY, maxRows: count('Keep no more rows than this.') };
const POLL = { wait: count('Milliseconds to wait for the query to end.', MAX_WAIT_MILLISECONDS) };
const PAGE = { offset: count('The number of rows to skip.'), limit: count('The most rows to send; by default, all.') };

const STATUS = answer('The state of the query.', QUERY_STATUS);

const SCHEMAS = {
  run: { summary: 'Run SQL, and stream its result', body: schemaOf(QUERY), response: { 200: RESULT } },
  start: { summary: 'Start an asynchronous query', body: schemaOf(ASYNC_QUERY), response: { 202: STATUS } },
  poll: { summary: 'Get the state of a query', querystring: schemaOf(POLL), response: { 200: STATUS } },
  page: { summary: 'Get rows of a finished query', querystring: schemaOf(PAGE), response: { 200: RESULT } },
  cancel: { summary: 'Cancel a query, and wait for its end', response: { 200: STATUS } },
  remove: { summary: 'Cancel a query, and free its rows', response: { 204: answer('It is gone.') } },
};

export const queryRoutes: Routes<{ sessions: HttpSessions; queries: AsyncQueries }> = (
  app,
  { sessions, queries },
  done,
) => {
  app.addHook('onClose', () => queries.close());

  app.post('/v1/query', { schema: SCHEMAS.run }, async (request, reply) => {
    const script = readBody(QUERY, request.body);
    const format = await formatFor(request.headers.accept);
    const turn: Turn = { controller: untilClientLeaves(reply), notices: [] };
    const { signal } = turn.controller;
    await sendResult(reply, format, signal, async (sink) => {
      const shared = sessions.forRequest(request, script.session);
      const { tag } = await shared.run(turn, (session) => runScript(session, script, sink, signal));
      return { tag, notices: turn.notices };
    });
  });

  app.post('/v1/queries', { schema: SCHEMAS.start }, async (request, reply) => {
    const script = readBody(ASYNC_QUERY, request.body);
    const query = queries.start(sessions.forRequest(request, script.session), script);
    reply.code(202).header('location', `/v1/queries/${query.id}`);
    return query.status();
  });

  app.get<ById>('/v1/queries/:id', { schema: SCHEMAS.poll }, (request, reply) =>
    queries.use(request.caller, request.params.id, async (query) => {
      const { wait = 0 } = readQueryString(POLL, request.query);
      await query.wait(wait, untilClientLeaves(reply).signal);
      return query.status();
    }),
  );

  app.get<ById>('/v1/queries/:id/rows', { schema: SCHEMAS.page }, (request, reply) =>
    queries.use(request.caller, request.params.id, async (query) => {
      const { offset, limit } = readQueryString(PAGE, request.query);
      const format = await formatFor(request.headers.accept);
      await sendResult(reply, format, untilClientLeaves(reply).signal, (sink) => query.sendPage(sink, offset, limit));
    }),
  );

  app.post<ById>('/v1/queries/:id/cancel', { schema: SCHEMAS.cancel }, (request) =>
    queries.use(request.caller, request.params.id, async (query) => {
      query.stop(cancelledByUser());
      await query.done;
      return query.status();
    }),
  );

  app.delete<ById>('/v1/queries/:id', { schema: SCHEMAS.remove }, async (request, reply) => {
    await queries.use(request.caller, request.params.id, (query) => queries.remove(query));
    return reply.code(204).send();
  });
  done();
};

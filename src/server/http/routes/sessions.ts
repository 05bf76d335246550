import type { FastifyRequest } from 'fastify';
import { checkedText, type Field, invalid, isObject, readBody, schemaOf, text } from '../fields.js';
import type { Routes } from '../plugin.js';
import type { HttpSessions } from '../sessions/http-sessions.js';
import { answer, INTEGER, objectOf, oneOf, STRING } from './schemas.js';

export interface ById {
  Params: { id: string };
}

export const SESSION_ID = text('The id of a session. Without one, the request has a session of its own.');

const SETTING_TYPES = ['string', 'number', 'boolean'];

const SETTINGS: Field<Record<string, string>> = {
  schema: {
    type: 'object',
    additionalProperties: { type: SETTING_TYPES },
    description: 'What the session starts with, and what RESET goes back to.',
  },
  read(settings, place) {
    if (!isObject(settings)) throw invalid(`${place} must be an object`);
    const texts = Object.entries(settings).map(([name, value]) => {
      if (!SETTING_TYPES.includes(typeof value)) throw invalid(`"${name}" must be a string, a number or a boolean`);
      return [checkedText(name, place), checkedText(String(value), place)];
    });
    return Object.fromEntries(texts) as Record<string, string>;
  },
};

const NEW_SESSION = { settings: SETTINGS };

const SESSION = answer(
  'The session.',
  objectOf({
    id: STRING,
    user: STRING,
    processId: { ...INTEGER, description: 'What pg_backend_pid() gives.' },
    transaction: oneOf('idle', 'open', 'failed'),
    requests: { ...INTEGER, description: 'Those that are running or waiting.' },
    idleTimeoutMs: INTEGER,
  }),
);

const SCHEMAS = {
  open: { summary: 'Start a session', body: schemaOf(NEW_SESSION), response: { 201: SESSION } },
  get: { summary: 'Get the state of a session, and keep it alive', response: { 200: SESSION } },
  close: { summary: 'Close a session, and roll back', response: { 204: answer('It is gone.') } },
};

export const sessionRoutes: Routes<{ sessions: HttpSessions }> = (app, { database, sessions }, done) => {
  function describe(request: FastifyRequest, id: string) {
    const { session, requests } = sessions.find(request, id);
    const { id: processId, login, transactionStatus: transaction } = session;
    return {
      id,
      user: login.name,
      processId,
      transaction,
      requests,
      idleTimeoutMs: database.settings.http_session_timeout,
    };
  }

  app.post('/v1/sessions', { schema: SCHEMAS.open }, async (request, reply) => {
    const id = sessions.open(request, readBody(NEW_SESSION, request.body).settings);
    reply.code(201).header('location', `/v1/sessions/${id}`);
    return describe(request, id);
  });

  app.get<ById>('/v1/sessions/:id', { schema: SCHEMAS.get }, async (request) => describe(request, request.params.id));

  app.delete<ById>('/v1/sessions/:id', { schema: SCHEMAS.close }, async (request, reply) => {
    await sessions.find(request, request.params.id).close();
    return reply.code(204).send();
  });
  done();
};

import type { Tokens } from '../access/tokens.js';
import { invalid } from '../fields.js';
import type { Routes } from '../plugin.js';
import { answer, BOOLEAN, INTEGER, objectOf, STRING } from './schemas.js';

const TOKEN = objectOf({ token: STRING, expiresAt: { ...INTEGER, description: 'In milliseconds since 1970.' } });
const USER = objectOf({ user: STRING, isSuperuser: BOOLEAN, seesAllQueries: BOOLEAN, needsPassword: BOOLEAN });

const SCHEMAS = {
  issue: { summary: 'Get a bearer token, by Basic authentication', response: { 201: answer('The token.', TOKEN) } },
  revoke: { summary: 'Revoke the token that the request bears', response: { 204: answer('It is revoked.') } },
  me: { summary: 'Say who the request is from', response: { 200: answer('The user.', USER) } },
};

export const accountRoutes: Routes<{ tokens: Tokens }> = (app, { database: { accounts }, tokens }, done) => {
  app.post('/v1/tokens', { schema: SCHEMAS.issue }, async ({ caller }, reply) => {
    const issued = tokens.issue(caller);
    return reply.code(201).send(issued);
  });

  app.delete('/v1/tokens/current', { schema: SCHEMAS.revoke }, async ({ caller: { token } }, reply) => {
    if (token !== undefined) tokens.revoke(token);
    else if (accounts.needPassword) throw invalid('the request bears no token');
    return reply.code(204).send();
  });

  app.get('/v1/me', { schema: SCHEMAS.me }, async ({ user }) => {
    const rights = accounts.rightsOf(user);
    const seesAllQueries = rights.actsAs('pg_read_all_stats');
    return { user, isSuperuser: rights.isSuperuser, seesAllQueries, needsPassword: accounts.needPassword };
  });
  done();
};

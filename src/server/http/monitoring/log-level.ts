import type { FastifyInstance } from 'fastify';
import { SqlError } from '../../../catalog/errors.js';
import { isLogLevel, log, LOG_LEVELS, type LogLevel } from '../../../exec/log.js';
import type { Database } from '../../session/database.js';
import { described, requireSeesAll } from './request.js';

const PATH = '/v1/status/log-level';
const BODY = { type: 'object', properties: { level: { enum: LOG_LEVELS } }, required: ['level'] };

function levelIn(body: unknown): LogLevel {
  try {
    const { level } = JSON.parse(String(body)) as { level: unknown };
    if (isLogLevel(level)) return level;
  } catch {
    // The one message serves for every kind of mistake.
  }
  throw new SqlError('22023', `the body must be {"level": LEVEL}, where LEVEL is one of "${LOG_LEVELS.join('", "')}"`);
}

export function addLogLevelRoutes(app: FastifyInstance, { accounts }: Database): void {
  app.get(PATH, described("The level of the server's log"), async ({ user }) => {
    requireSeesAll(accounts.rightsOf(user), 'the log level');
    return { level: log.level };
  });
  app.put(PATH, described('Change the level of the log, until the server stops', BODY), async ({ user, body }) => {
    if (!accounts.rightsOf(user).isSuperuser) throw new SqlError('42501', 'only a superuser may change the log level');
    const [from, to] = [log.level, levelIn(body)];
    // Under the more talkative of the two, so that turning the log off leaves a trace.
    if (LOG_LEVELS.indexOf(to) < LOG_LEVELS.indexOf(from)) log.level = to;
    log.write('warn', 'log level changed', { user, from, to });
    log.level = to;
    return { level: to };
  });
}

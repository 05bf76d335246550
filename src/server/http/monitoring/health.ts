import type { FastifyInstance } from 'fastify';
import type { Database } from '../../session/database.js';
import { described } from './request.js';

/** They are open, so they say nothing but yes or no. */
export function addHealthRoutes(app: FastifyInstance, { status }: Database): void {
  const config = { isOpen: true };
  app.get('/healthz', { config, ...described('Whether the server answers') }, async () => ({ status: 'alive' }));
  app.get('/readyz', { config, ...described('Whether a query could run') }, async (_request, reply) => {
    if (status.isDraining) return reply.code(503).send({ status: 'shutting down' });
    return status.pool.isReady ? { status: 'ready' } : reply.code(503).send({ status: 'no executor is running' });
  });
}

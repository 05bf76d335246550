import type { FastifyInstance } from 'fastify';
import type { QuerySummary } from '../../../catalog/history/records.js';
import type { Database } from '../../session/database.js';
import type { Metrics } from './metrics.js';
import { described, requireSeesAll } from './request.js';

/** prom-client is slow to load, so statements wait to be counted until the first scrape, or until there are this many. */
const MAX_UNCOUNTED = 1000;

export function addMetricsRoute(app: FastifyInstance, { accounts, history, status }: Database): void {
  let metrics: Metrics | undefined;
  const uncounted: QuerySummary[] = [];
  async function load(): Promise<Metrics> {
    const { Metrics } = await import('./metrics.js');
    metrics ??= new Metrics(status);
    for (const query of uncounted.splice(0)) metrics.count(query);
    return metrics;
  }
  history.onFinished((query) => {
    if (metrics) metrics.count(query);
    else if (uncounted.push(query) === MAX_UNCOUNTED) void load();
  });

  app.get('/metrics', described("Metrics in Prometheus's text format"), async ({ user }, reply) => {
    requireSeesAll(accounts.rightsOf(user), 'the metrics');
    history.catchUp();
    const { registry } = await load();
    return reply.type(registry.contentType).send(await registry.metrics());
  });
}

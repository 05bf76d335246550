import type { QueryFilter } from '../../../catalog/history/records.js';
import type { Inquiry } from './request.js';
import type { AddRoute } from './route.js';
import type { QueryList } from './shapes.js';

/** More would hold the driver's thread. `before` gives the next page. */
const MAX_LIMIT = 5000;

const filterOf = (inquiry: Inquiry): QueryFilter => ({
  state: inquiry.choice('state', ['queued', 'running', 'finished', 'failed', 'cancelled']),
  user: inquiry.text('user'),
  search: inquiry.text('search'),
  sessionId: inquiry.integer('sessionId'),
  hasStages: inquiry.flag('hasStages', false),
  before: inquiry.integer('before'),
  limit: Math.min(inquiry.integer('limit', 1) ?? 100, MAX_LIMIT),
});

export function addHistoryRoutes(add: AddRoute): void {
  add('/v1/history/queries', 'Running and recent statements, newest first', (inquiry): QueryList => ({
    queries: inquiry.database.history.list(filterOf(inquiry), inquiry.rights),
  }));
  add('/v1/history/queries/:query', 'A statement, with its plan, stages and findings', (inquiry) =>
    inquiry.lookUp('query', (id, rights) => inquiry.database.history.query(id, rights)),
  );
  add('/v1/history/stages/:stage', 'A stage, with its task attempts', (inquiry) =>
    inquiry.lookUp('stage', (id, rights) => inquiry.database.history.stage(id, rights)),
  );
}

import type { QuerySummary } from '../../../catalog/history/records.js';
import { log } from '../../../exec/log.js';

/** A summary's secrets are already hidden. */
export function logEndedQuery({
  id,
  state,
  sessionId,
  user,
  protocol,
  durationMs,
  rows,
  error,
  sql,
}: QuerySummary): void {
  log.write('info', `query ${state}`, {
    queryId: id,
    sessionId,
    user,
    protocol,
    durationMs,
    rows,
    code: error?.code,
    error: error?.message,
    sql,
  });
}

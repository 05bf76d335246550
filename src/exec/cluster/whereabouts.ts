import type { Failure } from './protocol.js';

const MISSING_FILE = '58P01';
/** Missing, forbidden, changed, unreadable, or on a full disk. */
const FILE_ERRORS = new Set([MISSING_FILE, '42501', '55000', '58030', '53100']);
const SHARING_HINT =
  'A local file, and a local warehouse, must be at the same path on every executor as on the driver.';

/** What is wrong with a file may be wrong on one machine alone, so the error says on which. */
export function withWhereabouts(report: Failure, executorId: string, host: string): Failure {
  if (report.kind !== 'failed' || !FILE_ERRORS.has(report.error.code)) return report;
  const { code, message } = report.error;
  const hint = code === MISSING_FILE && !message.includes('s3://') ? SHARING_HINT : undefined;
  return { ...report, error: { hint, ...report.error, message: `${message} (on executor ${executorId} at ${host})` } };
}

// When each version of a Delta table was made, and by what.
import { SqlError } from '../../../catalog/errors.js';
import { identify } from '../../storage/index.js';
import { type Fields, inLogFile, isCount, isFields, jsonActions } from './actions.js';
import { listLog, type LogFiles } from './log-files.js';

export interface DeltaCommit {
  readonly version: number;
  /** Microseconds since 1970. */
  readonly time: bigint;
  readonly operation: string | null;
  /** A JSON object. */
  readonly parameters: string | null;
}

const commitInfoOf = (path: string): Fields =>
  inLogFile(path, () => {
    for (const { commitInfo } of jsonActions(identify(path))) if (isFields(commitInfo)) return commitInfo;
    return {};
  });

/** A commit's time is the one in it, where the table keeps those, and otherwise its file's. None precedes an earlier one. */
function commitsOf({ commits }: LogFiles, infoOf: (path: string) => Fields): DeltaCommit[] {
  let previous = -Infinity;
  return [...commits].map(([version, path]) => {
    const { inCommitTimestamp, operation, operationParameters } = infoOf(path);
    previous = isCount(inCommitTimestamp)
      ? inCommitTimestamp
      : Math.max(previous + 1, Math.floor(identify(path).modified));
    return {
      version,
      time: BigInt(previous) * 1000n,
      operation: typeof operation === 'string' ? operation : null,
      parameters: isFields(operationParameters) ? JSON.stringify(operationParameters) : null,
    };
  });
}

export function versionAt(log: LogFiles, time: bigint): number {
  const newest = log.commits.get(log.latest);
  const keepsTimes = newest !== undefined && isCount(commitInfoOf(newest).inCommitTimestamp);
  const commits = commitsOf(log, keepsTimes ? commitInfoOf : () => ({}));
  const found = commits.findLast((commit) => commit.time <= time);
  if (found) return found.version;
  const [oldest] = commits;
  throw new SqlError('22023', `the Delta table "${log.table}" has no version as old as that time`, {
    ...(oldest && { hint: `The oldest is of ${new Date(Number(oldest.time / 1000n)).toJSON()}.` }),
  });
}

/** Newest first. */
export const historyOf = (table: string): DeltaCommit[] => commitsOf(listLog(table), commitInfoOf).reverse();

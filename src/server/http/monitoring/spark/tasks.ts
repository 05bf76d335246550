import type { AttemptState, Measure, StageDetail, TaskAttempt } from '../../../../catalog/history/records.js';
import { badParameter, type Inquiry } from '../request.js';
import { sparkDate } from './dates.js';

export const TASK_STATUSES = {
  running: 'RUNNING',
  succeeded: 'SUCCESS',
  failed: 'FAILED',
  lost: 'FAILED',
  cancelled: 'KILLED',
} as const satisfies Record<AttemptState, string>;

const MAX_QUANTILES = 101;

export function taskFilter(inquiry: Inquiry, name: string): (attempt: Pick<TaskAttempt, 'state'>) => boolean {
  const hasStatus = inquiry.filter(name, ['RUNNING', 'SUCCESS', 'FAILED', 'KILLED', 'UNKNOWN']);
  return ({ state }) => hasStatus(TASK_STATUSES[state]);
}

const taskMetrics = (attempt: TaskAttempt) => ({
  executorRunTime: Math.round(attempt.durationMs),
  diskBytesSpilled: attempt.spilledBytes,
  inputMetrics: { bytesRead: attempt.inputBytes, recordsRead: attempt.inputRows },
  shuffleReadMetrics: { localBytesRead: attempt.shuffleReadBytes, recordsRead: attempt.shuffleReadRows },
  shuffleWriteMetrics: { bytesWritten: attempt.shuffleWriteBytes, recordsWritten: attempt.shuffleWriteRows },
});

export const taskData = (attempt: TaskAttempt) => ({
  taskId: attempt.id,
  index: attempt.index,
  attempt: attempt.attempt,
  launchTime: sparkDate(attempt.startedAt),
  duration: Math.round(attempt.durationMs),
  executorId: attempt.executor,
  status: TASK_STATUSES[attempt.state],
  speculative: attempt.isSpeculative,
  errorMessage: attempt.error?.message,
  taskMetrics: attempt.state === 'succeeded' ? taskMetrics(attempt) : undefined,
});

const SIGNS = { ID: 0, runtime: 1, INCREASING_RUNTIME: 1, '-runtime': -1, DECREASING_RUNTIME: -1 };

export function taskList(inquiry: Inquiry, { attempts }: StageDetail) {
  const sign = SIGNS[inquiry.choice('sortBy', Object.keys(SIGNS) as (keyof typeof SIGNS)[]) ?? 'ID'];
  const offset = inquiry.integer('offset') ?? 0;
  return attempts
    .filter(taskFilter(inquiry, 'status'))
    .sort((a, b) => sign * (a.durationMs - b.durationMs))
    .slice(offset, offset + (inquiry.integer('length') ?? 20))
    .map(taskData);
}

export function quantilesOf(inquiry: Inquiry, byDefault: string): number[] {
  const text = inquiry.text('quantiles') ?? byDefault;
  const quantiles = text.split(',').map((part) => (part.trim() ? Number(part) : NaN));
  if (quantiles.length <= MAX_QUANTILES && quantiles.every((q) => q >= 0 && q <= 1))
    return quantiles.sort((a, b) => a - b);
  throw badParameter('quantiles', `up to ${MAX_QUANTILES} numbers from 0 to 1, separated by commas`, text);
}

/** Over the attempts that succeeded. Undefined if none is kept. */
export function taskMetricDistributions({ attempts, distributions }: StageDetail, quantiles: readonly number[]) {
  const succeeded = attempts.filter(({ state }) => state === 'succeeded');
  if (succeeded.length === 0 || !distributions) return undefined;
  const of = (measure: Measure): number[] => {
    const sorted = new Float64Array(succeeded.map((attempt) => attempt[measure])).sort();
    // The ends are known even where the attempts are a sample.
    const { min, max } = distributions[measure];
    return quantiles.map((q) => (q === 0 ? min : q === 1 ? max : sorted[Math.floor(q * sorted.length)]));
  };
  const duration = of('durationMs').map(Math.round);
  return {
    quantiles,
    duration,
    executorRunTime: duration,
    diskBytesSpilled: of('spilledBytes'),
    inputMetrics: { bytesRead: of('inputBytes'), recordsRead: of('inputRows') },
    shuffleReadMetrics: { readBytes: of('shuffleReadBytes'), readRecords: of('shuffleReadRows') },
    shuffleWriteMetrics: { writeBytes: of('shuffleWriteBytes'), writeRecords: of('shuffleWriteRows') },
  };
}

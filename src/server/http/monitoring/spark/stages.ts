// A stage has one attempt, numbered 0: tasks that run again are further attempts within it.
import type {
  QuerySummary,
  StageDetail,
  StageState,
  StageSummary,
  TaskAttempt,
} from '../../../../catalog/history/records.js';
import { found, type Inquiry } from '../request.js';
import { streamedArray } from '../route.js';
import { sparkDate } from './dates.js';
import { queriesWithStages } from './jobs.js';
import { quantilesOf, TASK_STATUSES, taskData, taskFilter, taskMetricDistributions } from './tasks.js';

const STAGE_STATUSES = {
  running: 'ACTIVE',
  finished: 'COMPLETE',
  failed: 'FAILED',
  cancelled: 'FAILED',
} as const satisfies Record<StageState, string>;

const stageData = (stage: StageSummary, query: QuerySummary) => ({
  status: STAGE_STATUSES[stage.state],
  stageId: stage.id,
  attemptId: 0,
  numTasks: stage.tasks.total,
  numActiveTasks: stage.tasks.running,
  numCompleteTasks: stage.tasks.succeeded,
  numFailedTasks: stage.tasks.failed,
  numKilledTasks: stage.tasks.cancelled,
  submissionTime: sparkDate(stage.startedAt),
  completionTime: sparkDate(stage.endedAt),
  failureReason: STAGE_STATUSES[stage.state] === 'FAILED' ? (query.error ?? stage.error)?.message : undefined,
  executorRunTime: Math.round(stage.taskMs),
  diskBytesSpilled: stage.spilledBytes,
  inputBytes: stage.inputBytes,
  inputRecords: stage.inputRows,
  shuffleReadBytes: stage.shuffleReadBytes,
  shuffleReadRecords: stage.shuffleReadRows,
  shuffleWriteBytes: stage.shuffleWriteBytes,
  shuffleWriteRecords: stage.shuffleWriteRows,
  name: stage.name,
  description: query.sql,
  schedulingPool: query.pool,
});

function executorStageSummary(attempts: readonly TaskAttempt[]) {
  const sum = (of: (attempt: TaskAttempt) => number) => attempts.reduce((total, attempt) => total + of(attempt), 0);
  const count = (status: string) => attempts.filter(({ state }) => TASK_STATUSES[state] === status).length;
  return {
    taskTime: Math.round(sum(({ durationMs }) => durationMs)),
    failedTasks: count('FAILED'),
    succeededTasks: count('SUCCESS'),
    killedTasks: count('KILLED'),
    inputBytes: sum(({ inputBytes }) => inputBytes),
    inputRecords: sum(({ inputRows }) => inputRows),
    shuffleRead: sum(({ shuffleReadBytes }) => shuffleReadBytes),
    shuffleReadRecords: sum(({ shuffleReadRows }) => shuffleReadRows),
    shuffleWrite: sum(({ shuffleWriteBytes }) => shuffleWriteBytes),
    shuffleWriteRecords: sum(({ shuffleWriteRows }) => shuffleWriteRows),
    diskBytesSpilled: sum(({ spilledBytes }) => spilledBytes),
  };
}

/** Undefined unless every attempt is kept, since sums over a sample would be wrong. */
function summaryByExecutor({ attempts, isSampled }: StageDetail) {
  if (isSampled || attempts.length === 0) return undefined;
  const ids = [...new Set(attempts.map(({ executor }) => executor))];
  return Object.fromEntries(
    ids.map((id) => [id, executorStageSummary(attempts.filter(({ executor }) => executor === id))]),
  );
}

/** Gives a stage as `details`, `taskStatus`, `withSummaries` and `quantiles` ask. */
function presenter(inquiry: Inquiry, hasDetails: boolean) {
  const hasSummaries = inquiry.flag('withSummaries', false);
  const quantiles = quantilesOf(inquiry, '0,0.25,0.5,0.75,1');
  const isWanted = taskFilter(inquiry, 'taskStatus');
  return (summary: StageSummary, query: QuerySummary) => {
    if (!hasDetails && !hasSummaries) return stageData(summary, query);
    const stage = inquiry.database.history.withAttempts(summary);
    const tasks = () => Object.fromEntries(stage.attempts.filter(isWanted).map((each) => [each.id, taskData(each)]));
    return {
      ...stageData(stage, query),
      ...(hasDetails && { tasks: tasks(), executorSummary: summaryByExecutor(stage) }),
      taskMetricsDistributions: hasSummaries ? taskMetricDistributions(stage, quantiles) : undefined,
    };
  };
}

export function stages(inquiry: Inquiry) {
  const hasStatus = inquiry.filter('status', ['ACTIVE', 'COMPLETE', 'FAILED', 'PENDING', 'SKIPPED']);
  const hasDetails = inquiry.flag('details', false);
  const present = presenter(inquiry, hasDetails);
  const isWanted = taskFilter(inquiry, 'taskStatus');
  const states = ['running', 'succeeded', 'failed', 'cancelled'] as const;
  const takesAnyTasks = !hasDetails || states.every((state) => isWanted({ state }));
  const hasTasks = ({ tasks }: StageSummary) => states.some((state) => tasks[state] > 0 && isWanted({ state }));
  return streamedArray(queriesWithStages(inquiry), function* (query) {
    for (const stage of inquiry.database.history.stagesOf(query).toReversed()) {
      if (hasStatus(STAGE_STATUSES[stage.state]) && (takesAnyTasks || hasTasks(stage))) yield present(stage, query);
    }
  });
}

/** The stage that the path names, if the path's attempt is its only one. */
export function stageOf(inquiry: Inquiry): StageDetail {
  const stage = inquiry.lookUp('stage', (id, rights) => inquiry.database.history.stage(id, rights));
  const attempt = inquiry.part('attempt') ?? '0';
  return found(attempt === '0' ? stage : undefined, `attempt "${attempt}" of stage ${stage.id}, only attempt 0`);
}

export function stageAttempt(inquiry: Inquiry) {
  const stage = stageOf(inquiry);
  const query = found(inquiry.database.history.query(stage.queryId, inquiry.rights), `stage "${stage.id}"`);
  return presenter(inquiry, inquiry.flag('details', true))(stage, query);
}

export function taskSummary(inquiry: Inquiry) {
  const stage = stageOf(inquiry);
  const summary = taskMetricDistributions(stage, quantilesOf(inquiry, '0.05,0.25,0.5,0.75,0.95'));
  return found(summary, `record of a task of stage ${stage.id} that succeeded`);
}

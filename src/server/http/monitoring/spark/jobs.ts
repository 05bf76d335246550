// A job is a statement that ran stages, and has the statement's id.
import type { QueryState, QuerySummary, StageState, StageSummary } from '../../../../catalog/history/records.js';
import type { Inquiry } from '../request.js';
import { streamedArray } from '../route.js';
import { sparkDate } from './dates.js';

/** Spark has no word for a cancelled job. */
export const JOB_STATUSES = {
  queued: 'RUNNING',
  running: 'RUNNING',
  finished: 'SUCCEEDED',
  failed: 'FAILED',
  cancelled: 'FAILED',
} as const satisfies Record<QueryState, string>;

const NAME_CHARACTERS = 100;

function jobData(query: QuerySummary, stages: readonly StageSummary[]) {
  const stagesIn = (...states: StageState[]) => stages.filter(({ state }) => states.includes(state)).length;
  return {
    jobId: query.id,
    name: [...query.sql.replace(/\s+/g, ' ').trim()].slice(0, NAME_CHARACTERS).join(''),
    description: query.sql,
    submissionTime: sparkDate(query.startedAt),
    completionTime: sparkDate(query.endedAt),
    stageIds: stages.map(({ id }) => id),
    status: JOB_STATUSES[query.state],
    numTasks: query.tasks.total,
    numActiveTasks: query.tasks.running,
    numCompletedTasks: query.tasks.succeeded,
    numSkippedTasks: 0,
    numFailedTasks: query.tasks.failed,
    numKilledTasks: query.tasks.cancelled,
    numActiveStages: stagesIn('running'),
    numCompletedStages: stagesIn('finished'),
    numSkippedStages: 0,
    numFailedStages: stagesIn('failed', 'cancelled'),
  };
}

/** Newest first. */
export const queriesWithStages = ({ database, rights }: Inquiry): QuerySummary[] =>
  database.history.list({ hasStages: true, limit: Infinity }, rights);

export function jobs(inquiry: Inquiry) {
  const hasStatus = inquiry.filter('status', ['RUNNING', 'SUCCEEDED', 'FAILED', 'UNKNOWN']);
  const queries = queriesWithStages(inquiry).filter(({ state }) => hasStatus(JOB_STATUSES[state]));
  return streamedArray(queries, (query) => [jobData(query, inquiry.database.history.stagesOf(query))]);
}

export const job = (inquiry: Inquiry) =>
  inquiry.lookUp('job', (id, rights) => {
    const query = inquiry.database.history.query(id, rights);
    return query?.stageCount ? jobData(query, query.stages) : undefined;
  });

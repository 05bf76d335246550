// The views of the query history.
import type {
  QuerySummary,
  RecordedError,
  StageDetail,
  StageSummary,
  TaskAttempt,
  Volumes,
} from '../history/records.js';
import { VOLUMES } from '../history/volumes.js';
import { arrayOf, BOOLEAN, FLOAT8, INT4, INT8, TEXT, TIMESTAMPTZ } from '../types/type.js';
import type { Value } from '../types/value.js';
import { type ViewColumns, viewOver } from './system-view.js';

/** Only what the statement's role may see. */
export interface HistoryFacts {
  queries(): readonly QuerySummary[];
  stages(): readonly StageSummary[];
  stagesWithAttempts(): readonly StageDetail[];
}

interface Lifetime {
  readonly state: string;
  readonly startedAt: number;
  readonly endedAt?: number;
  readonly error?: RecordedError;
}

const moment = (milliseconds: number | undefined): Value =>
  milliseconds === undefined ? null : BigInt(milliseconds) * 1000n;

const LIFETIME: ViewColumns<Lifetime> = {
  state: [TEXT, ({ state }) => state],
  started_at: [TIMESTAMPTZ, ({ startedAt }) => moment(startedAt)],
  ended_at: [TIMESTAMPTZ, ({ endedAt }) => moment(endedAt)],
};

const ERROR: ViewColumns<Lifetime> = {
  error_code: [TEXT, ({ error }) => error?.code ?? null],
  error_message: [TEXT, ({ error }) => error?.message ?? null],
};

const MOVED: ViewColumns<Volumes> = Object.fromEntries(
  VOLUMES.map((name) => [
    name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
    [INT8, (volumes: Volumes) => (volumes[name] === 0 ? 0n : BigInt(volumes[name]))],
  ]),
);

const TASKS: ViewColumns<Pick<QuerySummary, 'tasks' | 'taskMs'>> = {
  tasks: [INT4, ({ tasks }) => tasks.total],
  running_tasks: [INT4, ({ tasks }) => tasks.running],
  succeeded_tasks: [INT4, ({ tasks }) => tasks.succeeded],
  failed_tasks: [INT4, ({ tasks }) => tasks.failed],
  cancelled_tasks: [INT4, ({ tasks }) => tasks.cancelled],
  task_ms: [FLOAT8, ({ taskMs }) => taskMs],
};

const queries = viewOver((facts: HistoryFacts) => facts.queries(), {
  id: [INT8, ({ id }) => BigInt(id)],
  session_id: [INT4, ({ sessionId }) => sessionId],
  user_name: [TEXT, ({ user }) => user],
  protocol: [TEXT, ({ protocol }) => protocol],
  application_name: [TEXT, ({ applicationName }) => applicationName],
  pool: [TEXT, ({ pool }) => pool],
  sql: [TEXT, ({ sql }) => sql],
  ...LIFETIME,
  duration_ms: [FLOAT8, ({ durationMs }) => durationMs],
  queued_ms: [FLOAT8, ({ queuedMs }) => queuedMs],
  row_count: [INT8, ({ rows }) => BigInt(rows)],
  tag: [TEXT, ({ tag }) => tag ?? null],
  ...ERROR,
  stages: [INT4, ({ stageCount }) => stageCount],
  ...TASKS,
  ...MOVED,
  findings: [arrayOf(TEXT), ({ findingKinds }) => [...findingKinds]],
});

const stages = viewOver((facts: HistoryFacts) => facts.stages(), {
  id: [INT8, ({ id }) => BigInt(id)],
  query_id: [INT8, ({ queryId }) => BigInt(queryId)],
  number: [INT4, ({ number }) => number],
  name: [TEXT, ({ name }) => name],
  parents: [arrayOf(INT8), ({ parents }) => parents.map(BigInt)],
  ...LIFETIME,
  duration_ms: [FLOAT8, ({ startedAt, endedAt = Date.now() }) => endedAt - startedAt],
  ...TASKS,
  median_task_ms: [FLOAT8, ({ distributions }) => distributions?.durationMs.median ?? null],
  max_task_ms: [FLOAT8, ({ distributions }) => distributions?.durationMs.max ?? null],
  ...MOVED,
  is_sampled: [BOOLEAN, ({ isSampled }) => isSampled],
  ...ERROR,
});

const ATTEMPT: ViewColumns<TaskAttempt> = {
  task: [INT4, ({ index }) => index],
  attempt: [INT4, ({ attempt }) => attempt],
  is_speculative: [BOOLEAN, ({ isSpeculative }) => isSpeculative],
  executor_id: [TEXT, ({ executor }) => executor],
  slot: [TEXT, ({ slot }) => slot],
  ...LIFETIME,
  duration_ms: [FLOAT8, ({ durationMs }) => durationMs],
  ...MOVED,
  ...ERROR,
};

const tasks = viewOver(
  (facts: HistoryFacts) =>
    facts.stagesWithAttempts().flatMap((stage) => stage.attempts.map((attempt) => ({ stage, attempt }))),
  {
    query_id: [INT8, ({ stage }) => BigInt(stage.queryId)],
    stage_id: [INT8, ({ stage }) => BigInt(stage.id)],
    ...Object.fromEntries(
      Object.entries(ATTEMPT).map(([name, [type, value]]) => [
        name,
        [type, ({ attempt }: { attempt: TaskAttempt }) => value(attempt)],
      ]),
    ),
  },
);

export const HISTORY_VIEWS = { queries, stages, tasks };

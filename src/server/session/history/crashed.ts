// What a record that was still running says after the server has died.
import type { QuerySummary, StageSummary, TaskCounts } from '../../../catalog/history/records.js';

const ERROR = { code: '57P02', message: 'the server stopped abruptly while the statement ran' };

const lost = (tasks: TaskCounts): TaskCounts => ({ ...tasks, running: 0, failed: tasks.failed + tasks.running });

/** `aliveAt` is the last moment at which the server is known to have run. */
export function crashedQuery(query: QuerySummary, aliveAt: number): QuerySummary {
  const durationMs = Math.max(query.durationMs, aliveAt - query.startedAt);
  const endedAt = query.startedAt + Math.round(durationMs);
  return { ...query, state: 'failed', error: ERROR, durationMs, endedAt, tasks: lost(query.tasks) };
}

export const crashedStage = (stage: StageSummary, endedAt: number | undefined): StageSummary =>
  stage.state === 'running' ? { ...stage, state: 'failed', error: ERROR, endedAt, tasks: lost(stage.tasks) } : stage;

import type { TaskProgress } from '../../task-progress.js';
import type { LiveQuery } from './live-query.js';

const INTERVAL_MILLISECONDS = 250;

/** Until the query ends, calls `report` whenever its tasks have changed. A short one is never reported. */
export function reportProgress(query: LiveQuery, report: (progress: TaskProgress) => void): void {
  let reported = '';
  const timer = setInterval(() => {
    if (query.hasEnded || query.isAbandoned) return clearInterval(timer);
    const { stages, tasks } = query.progress();
    const counts = JSON.stringify(tasks);
    if (tasks.total > 0 && counts !== reported) report({ stage: stages.total, tasks });
    reported = counts;
  }, INTERVAL_MILLISECONDS).unref();
}

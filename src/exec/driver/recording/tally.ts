import type { AttemptState, TaskAttempt } from '../../../catalog/history/records.js';
import { noVolumes, VOLUMES } from '../../../catalog/history/volumes.js';

const COUNTED_AS = { succeeded: 'succeeded', failed: 'failed', lost: 'failed', cancelled: 'cancelled' } as const;

export type EndedAttempt = TaskAttempt & { readonly state: Exclude<AttemptState, 'running'> };

/** Exact totals of a stage or of a query, however few of its attempts are kept. */
export class Tally {
  readonly tasks = { total: 0, running: 0, succeeded: 0, failed: 0, cancelled: 0 };
  readonly volumes = noVolumes();
  taskMs = 0;

  add(attempt: EndedAttempt): void {
    this.tasks.running--;
    this.tasks[COUNTED_AS[attempt.state]]++;
    this.taskMs += attempt.durationMs;
    for (const name of VOLUMES) this.volumes[name] += attempt[name];
  }
}

/** To the microsecond, so that records stay short. */
export const rounded = (milliseconds: number): number => Math.round(milliseconds * 1000) / 1000;

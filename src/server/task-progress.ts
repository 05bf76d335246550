// How a statement is getting on, as the notice that `spark.ui.showConsoleProgress` asks for.
import type { TaskCounts } from '../catalog/history/records.js';

export interface TaskProgress {
  /** How many stages have started. */
  readonly stage: number;
  /** Of those stages together. */
  readonly tasks: Pick<TaskCounts, 'total' | 'running' | 'succeeded'>;
}

/** In the class of successful completion, and no other notice's. */
export const PROGRESS_CODE = '00P01';

export const progressMessage = ({ stage, tasks }: TaskProgress): string =>
  `stage ${stage}: ${tasks.succeeded} of ${tasks.total} tasks done, ${tasks.running} running`;

export function progressIn(message: string): TaskProgress {
  const [stage = 0, succeeded = 0, total = 0, running = 0] = message.match(/\d+/g)?.map(Number) ?? [];
  return { stage, tasks: { succeeded, total, running } };
}

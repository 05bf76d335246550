import { counted, formatDuration } from '../figures.js';
import type { Rule } from './rule.js';

const LEAST_TASKS = 4;
/** A slot's first task also compiles code, which must not pass for straggling. */
const LEAST_MILLISECONDS = 1500;
const FACTOR = 5;
const WORK = ['inputRows', 'shuffleReadRows', 'shuffleWriteRows', 'spilledBytes'] as const;

/** A task that was slow although it had no more to do than the rest. */
export const straggler: Rule = ({ stages, settings }) =>
  stages.flatMap(({ id, number, slowest, distributions, tasks }) => {
    if (!slowest || !distributions || tasks.succeeded < LEAST_TASKS) return [];
    const { median } = distributions.durationMs;
    if (slowest.durationMs < Math.max(LEAST_MILLISECONDS, FACTOR * median)) return [];
    if (WORK.some((measure) => slowest[measure] > 2 * distributions[measure].median)) return [];
    return {
      kind: 'straggler',
      title: 'One task ran far longer than the rest, on no more input',
      evidence: `In stage ${number}, task ${slowest.index} took ${formatDuration(slowest.durationMs)} on executor ${slowest.executor}. The median of ${counted(tasks.succeeded, 'task')} is ${formatDuration(median)}.`,
      ...('spark.speculation' in settings
        ? {
            remedy: `Look at the load and the log of executor ${slowest.executor}. A second copy of the task needs a free slot on another.`,
          }
        : {
            remedy: 'Have a second copy of such a task started on another executor.',
            sql: 'SET spark.speculation = true',
          }),
      stage: id,
    };
  });

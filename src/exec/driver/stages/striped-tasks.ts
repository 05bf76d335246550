// Cuts tasks finer than a row group or a run, for rows that each meet many others in a nested loop.
import { isVolatile } from '../../../planner/logical/properties.js';
import type { Scan, StageRead } from '../../../planner/physical/plan.js';
import { MAX_TASKS, WORK_PER_TASK } from './source-tasks.js';
import type { LayoutContext, Tasks } from './tasks.js';

const MAX_STRIPE_ROWS = 1024;

/** Tasks can share rows out only if each sees the same rows in the same order, and the user has not fixed their number. */
const canStripe = (leaf: Scan | StageRead): boolean =>
  leaf.kind === 'scan' ? leaf.runtimeFilters.length === 0 && !leaf.filters.some(isVolatile) : leaf.resizing !== 'none';

export function stripedTasks(leaf: Scan | StageRead, pieces: Tasks, fanOut: number, context: LayoutContext): Tasks {
  const pieceRows = leaf.estimate.rows / pieces.count;
  const tasks = Math.floor(Math.min((pieceRows * fanOut) / WORK_PER_TASK, pieceRows, MAX_TASKS / pieces.count));
  if (fanOut === 1 || pieces.count === 0 || tasks < 2 || !canStripe(leaf)) return pieces;
  if (leaf.kind === 'stageRead') context.outputOf(leaf.stage).isReadByRuns = true;
  const rows = Math.min(Math.ceil(pieceRows / tasks), MAX_STRIPE_ROWS);
  return {
    count: pieces.count * tasks,
    inputs: (index) =>
      pieces
        .inputs(Math.floor(index / tasks))
        .map(([node, input]) => [node, { ...input, stripes: { rows, tasks, turn: index % tasks } }]),
  };
}

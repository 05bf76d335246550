// Rows that one task would send to a shuffle are together already. If they are few, that task can do the next step too.
import type { Settings } from '../../catalog/settings/settings.js';
import { transformUp } from '../logical/tree.js';
import { above, opposite } from '../physical/nodes.js';
import type { PhysicalPlan, Scan } from '../physical/plan.js';
import { isSmall } from './partition-sizes.js';

/** For more rows than this, sharing out the next step repays a stage. */
const MAX_ROWS = 2 ** 17;

const isOneTask = ({ source, buckets }: Scan): boolean =>
  !buckets &&
  source !== undefined &&
  source.parts.length <= 1 &&
  source.parts.every(({ file, rowGroups }) => rowGroups.length === 1 && file.rowGroups[rowGroups[0]].rows <= MAX_ROWS);

const asCoalesced = (scan: Scan): PhysicalPlan => ({ kind: 'coalesce', ...above(scan), count: 1 });

/** The same operators as one task, if their sizes are known to be small. */
function asOneTask(plan: PhysicalPlan, settings: Settings, isProbed = false): PhysicalPlan | undefined {
  if (plan.estimate.rows > MAX_ROWS) return undefined;
  switch (plan.kind) {
    case 'stageRead':
      return isSmall(plan, settings) ? { ...plan, gathered: true } : undefined;
    case 'scan':
      // A scan by itself starts before anything is measured, under the plan that EXPLAIN shows.
      return isProbed && isOneTask(plan) ? asCoalesced(plan) : undefined;
    case 'join': {
      const [build, side] = [plan[plan.build], opposite(plan.build)];
      const isKnown = plan.strategy === 'broadcastHash' && build.kind === 'stageRead' && build.measured;
      const streamed = isKnown ? asOneTask(plan[side], settings, true) : undefined;
      return streamed && { ...plan, [side]: streamed };
    }
    case 'filter':
    case 'project':
    case 'expand':
    case 'aggregate':
    case 'window':
    case 'sort':
    case 'topN': {
      const input = asOneTask(plan.input, settings, isProbed);
      return input && { ...plan, input };
    }
    default:
      return undefined;
  }
}

function withoutShuffle(plan: PhysicalPlan, settings: Settings): PhysicalPlan | undefined {
  if (plan.kind === 'sort' && plan.enforced) return withoutShuffle(plan.input, settings);
  if (plan.kind !== 'exchange' || !plan.enforced) return undefined;
  return withoutShuffle(plan.input, settings) ?? asOneTask(plan.input, settings);
}

/** Takes out the exchanges that small stages have made needless. What it changes needs `ensureRequirements` again. */
export const joinSmallPipelines = (root: PhysicalPlan, settings: Settings): PhysicalPlan =>
  transformUp(root, (plan): PhysicalPlan => {
    if (plan.kind !== 'aggregate' && plan.kind !== 'topN' && plan.kind !== 'sort' && plan.kind !== 'window')
      return plan;
    const input = withoutShuffle(plan.input, settings);
    if (!input) return plan;
    const isSplit =
      plan.kind === 'aggregate' && plan.phase === 'final' && input.kind === 'aggregate' && input.phase === 'partial';
    return isSplit ? { ...input, node: plan.node, phase: 'whole' } : { ...plan, input };
  });

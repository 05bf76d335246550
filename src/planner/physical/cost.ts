// A plan's cost in PostgreSQL's units, for the tools that read it from EXPLAIN. No choice of the planner depends on it.
import { childrenOf } from '../logical/tree.js';
import type { PhysicalPlan } from './plan.js';

export interface Cost {
  /** Spent before the first row. */
  readonly startup: number;
  readonly total: number;
}

/** Reading or writing a page costs 1. */
const PAGE_BYTES = 8192;
const ROW_COST = 0.01;
const COMPARISON_COST = 0.005;

function ownCost(plan: PhysicalPlan): number {
  const { rows, bytes } = plan.estimate;
  const inputRows = childrenOf(plan).map(({ estimate }) => estimate.rows);
  const handled = ROW_COST * inputRows.reduce((sum, count) => sum + count, rows);
  switch (plan.kind) {
    case 'scan': {
      const groups = (plan.source?.parts ?? []).flatMap(({ file, rowGroups }) =>
        rowGroups.map((index) => file.rowGroups[index]),
      );
      return groups.reduce((cost, group) => cost + group.bytes / PAGE_BYTES + group.rows * ROW_COST, 0);
    }
    case 'exchange':
    case 'write':
      return handled + bytes / PAGE_BYTES;
    case 'sort':
    case 'topN':
      return handled + COMPARISON_COST * inputRows[0] * Math.log2(Math.max(2, rows));
    case 'join':
      return handled + (plan.keys.length === 0 ? COMPARISON_COST * inputRows[0] * inputRows[1] : 0);
    default:
      return handled;
  }
}

const READS_ALL_FIRST = new Set<PhysicalPlan['kind']>(['aggregate', 'exchange', 'sort', 'topN', 'write']);

export function costOf(plan: PhysicalPlan): Cost {
  const below = childrenOf(plan).map(costOf);
  const total = below.reduce((sum, cost) => sum + cost.total, ownCost(plan));
  if (READS_ALL_FIRST.has(plan.kind)) return { startup: total, total };
  if (plan.kind === 'join') {
    const [built, streamed] = plan.build === 'left' ? below : below.toReversed();
    return { startup: built.total + streamed.startup, total };
  }
  const startup = below.at(0)?.startup ?? 0;
  if (plan.kind !== 'limit') return { startup, total };
  const share = Math.min(1, (plan.offset + plan.count) / Math.max(1, plan.input.estimate.rows));
  return { startup, total: startup + (total - startup) * share };
}

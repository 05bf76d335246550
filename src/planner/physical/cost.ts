// A plan's cost in PostgreSQL's units, for the tools that read it from EXPLAIN. No choice of the planner depends on it.
import { childrenOf } from '../logical/tree.js';
import { traitsOf } from './definition.js';
import type { PhysicalPlan, Sort, TopN } from './plan.js';

export interface Cost {
  /** Spent before the first row. */
  readonly startup: number;
  readonly total: number;
}

/** Reading or writing a page costs 1. */
export const PAGE_BYTES = 8192;
export const ROW_COST = 0.01;
export const COMPARISON_COST = 0.005;

export const costOf = (plan: PhysicalPlan): Cost => traitsOf(plan).cost(plan);

/** Of an operator that gives rows as its first input does. `further` is what it spends besides handling each row once. */
export function streamingCost(plan: PhysicalPlan, further = 0, below = childrenOf(plan).map(costOf)): Cost {
  const handled = childrenOf(plan).reduce((rows, { estimate }) => rows + estimate.rows, plan.estimate.rows);
  const total = below.reduce((sum, cost) => sum + cost.total, ROW_COST * handled + further);
  return { startup: below.at(0)?.startup ?? 0, total };
}

/** Of one that reads all its input first. */
export function blockingCost(plan: PhysicalPlan, further = 0): Cost {
  const { total } = streamingCost(plan, further);
  return { startup: total, total };
}

export function storingCost(plan: PhysicalPlan): Cost {
  return blockingCost(plan, plan.estimate.bytes / PAGE_BYTES);
}

export function sortingCost(plan: Sort | TopN): Cost {
  return blockingCost(plan, COMPARISON_COST * plan.input.estimate.rows * Math.log2(Math.max(2, plan.estimate.rows)));
}

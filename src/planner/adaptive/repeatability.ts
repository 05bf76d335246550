// What may differ when a task runs a second time.
import { nodesOf } from '../logical/tree.js';
import { traitsOf } from '../physical/definition.js';
import type { PhysicalPlan } from '../physical/plan.js';
import { isVolatileNode } from '../physical/properties.js';

/** Whether the same rows in another order could give other rows, or send them to other partitions. */
export const dependsOnOrder = (plan: PhysicalPlan): boolean =>
  nodesOf(plan).some((node) => traitsOf(node).dependsOnOrder(node) || isVolatileNode(node));

/** Whether equal input is sure to give equal batches. Spilling and runtime filters go by the memory and timing of the moment. */
export function keepsOrder(plan: PhysicalPlan): boolean {
  const nodes = nodesOf(plan);
  return !nodes.some((node) => traitsOf(node).mayReorder(node)) && !nodes.some(isVolatileNode);
}

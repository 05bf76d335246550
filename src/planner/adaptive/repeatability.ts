// What may differ when a task runs a second time.
import { isFloat } from '../../catalog/types/type.js';
import { fingerprint } from '../logical/expr.js';
import { newId } from '../logical/ids.js';
import { nodesOf } from '../logical/tree.js';
import { isVolatileNode } from '../physical/nodes.js';
import type { PhysicalPlan } from '../physical/plan.js';
import { tellsPeersApart } from '../rules/analysis/effects.js';

/** A remote database gives its rows in any order, and other rows where it cannot share a snapshot. */
const mayDiffer = (node: PhysicalPlan): boolean =>
  isVolatileNode(node) || (node.kind === 'scan' && node.format?.name === 'jdbc');

/** Whether the same rows in another order could give other rows, or send them to other partitions. */
export const dependsOnOrder = (plan: PhysicalPlan): boolean =>
  nodesOf(plan).some((node) => {
    if (node.kind === 'limit' || node.kind === 'topN' || node.kind === 'groupLimit' || mayDiffer(node)) return true;
    if (node.kind === 'window') return node.calls.some(tellsPeersApart);
    if (node.kind === 'exchange') return node.partitioning.kind === 'roundRobin';
    if (node.kind !== 'aggregate') return false;
    return (
      node.bodies.length > 0 ||
      node.accumulations.some(({ accumulator, column }) => accumulator === 'first' || isFloat(column.type))
    );
  });

/** Whether equal input is sure to give equal batches. Spilling and runtime filters go by the memory and timing of the moment. */
export const keepsOrder = (plan: PhysicalPlan): boolean =>
  !nodesOf(plan).some(mayDiffer) &&
  nodesOf(plan).every((node) =>
    node.kind === 'scan'
      ? node.runtimeFilters.length === 0
      : node.kind !== 'aggregate' && node.kind !== 'join' && node.kind !== 'sort',
  );

const LONG_LIST = 10_000;
const listNames = new WeakMap<object, string>();

/** Spelling a long list of constants out would hold up the driver, so it equals only itself. */
function nameOfList(list: object): string {
  if (!listNames.has(list)) listNames.set(list, `list ${newId()}`);
  return listNames.get(list) as string;
}

/** Cheap, and equal for any two stages whose fingerprints are. */
export const stageOutline = (plan: PhysicalPlan): string =>
  nodesOf(plan)
    .map(
      (node) =>
        (node.kind === 'scan' ? node.tableName : node.kind === 'stageRead' ? node.stage : node.kind) +
        `/${node.output.length}`,
    )
    .join();

/** Equal for two stages that compute the same thing; undefined for one that must not stand in for another. */
export function stageFingerprint(plan: PhysicalPlan): string | undefined {
  if (nodesOf(plan).some(isVolatileNode)) return undefined;
  const numbers = new Map<unknown, number>();
  return JSON.stringify(plan, function (this: PhysicalPlan, key, value: unknown) {
    if (key === 'node' || key === 'estimate' || key === 'reused' || (key === 'name' && !('index' in this)))
      return undefined;
    if ((key === 'values' || key === 'rows') && Array.isArray(value) && value.length > LONG_LIST)
      return nameOfList(value);
    if (key === 'id') return numbers.get(value) ?? numbers.set(value, numbers.size).size - 1;
    if (key === 'source' && this.kind === 'scan')
      return this.source?.parts.map(({ file, rowGroups }) => [file.path, file.modified, file.revision, rowGroups]);
    // As text, since the names in these do matter.
    if ((key === 'format' || key === 'fileColumns') && this.kind === 'scan') return JSON.stringify(value);
    return typeof value === 'bigint' || typeof value === 'number' ? `=${fingerprint(value)}` : value;
  });
}

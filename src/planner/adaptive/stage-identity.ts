// Tells when two stages compute the same thing, so that one can stand in for the other.
import { fingerprint } from '../logical/expr.js';
import { newId } from '../logical/ids.js';
import { nodesOf } from '../logical/tree.js';
import type { PhysicalPlan } from '../physical/plan.js';
import { isVolatileNode } from '../physical/properties.js';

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

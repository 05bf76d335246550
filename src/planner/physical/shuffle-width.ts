import { DEFAULT_SETTINGS, type Settings } from '../../catalog/settings/settings.js';
import { nodesOf } from '../logical/tree.js';
import { traitsOf } from './definition.js';
import type { PhysicalPlan } from './plan.js';

const PARTITIONS = 'spark.sql.shuffle.partitions';

/** About what the processor's caches hold. */
const ROWS_PER_PARTITION = 2 ** 18;

/** With more, a run gives each partition too little to be worth a read. */
const MAX_PARTITIONS = 64;

export const partitionsFor = (rows: number): number => 2 ** Math.ceil(Math.log2(rows / ROWS_PER_PARTITION));

/**
 * Raises the default number of shuffle partitions for a plan with many groups or rows to sort, if coalescing is there to
 * merge those that turn out small. All of a plan's shuffles get one number, so that their outputs can be joined as they are.
 */
export function withPartitionsFor(plan: PhysicalPlan, settings: Settings): Settings {
  if (!settings['spark.sql.adaptive.enabled'] || !settings['spark.sql.adaptive.coalescePartitions.enabled'])
    return settings;
  if (settings[PARTITIONS] !== DEFAULT_SETTINGS[PARTITIONS]) return settings;
  const most = nodesOf(plan).reduce((count, node) => Math.max(count, traitsOf(node).partitionsWanted(node)), 1);
  const wanted = Math.min(most, MAX_PARTITIONS);
  return wanted > settings[PARTITIONS] ? { ...settings, [PARTITIONS]: wanted } : settings;
}

import { DEFAULT_SETTINGS, type Settings } from '../../catalog/settings/settings.js';
import { nodesOf } from '../logical/tree.js';
import { partitionCount } from './nodes.js';
import type { PhysicalPlan } from './plan.js';

const PARTITIONS = 'spark.sql.shuffle.partitions';
/** About what the processor's caches hold. */
const ROWS_PER_PARTITION = 2 ** 18;
/** With more, a run gives each partition too little to be worth a read. */
const MAX_PARTITIONS = 64;

const partitionsFor = (rows: number): number =>
  Math.min(2 ** Math.ceil(Math.log2(rows / ROWS_PER_PARTITION)), MAX_PARTITIONS);

function partitionsWantedBy(plan: PhysicalPlan): number {
  if (plan.kind === 'window' || (plan.kind === 'sort' && plan.global)) return partitionsFor(plan.input.estimate.rows);
  if (plan.kind !== 'aggregate') return 1;
  const { input, estimate } = plan;
  if (plan.phase === 'final' && input.kind === 'stageRead' && input.partitioning.kind === 'hash')
    return Math.min(partitionCount(input.partitioning), MAX_PARTITIONS);
  return partitionsFor(plan.bodies.length > 0 ? input.estimate.rows : estimate.rows);
}

/**
 * Raises the default number of shuffle partitions for a plan with many groups or rows to sort, if coalescing is there to
 * merge those that turn out small. All of a plan's shuffles get one number, so that their outputs can be joined as they are.
 */
export function withPartitionsFor(plan: PhysicalPlan, settings: Settings): Settings {
  if (!settings['spark.sql.adaptive.enabled'] || !settings['spark.sql.adaptive.coalescePartitions.enabled'])
    return settings;
  if (settings[PARTITIONS] !== DEFAULT_SETTINGS[PARTITIONS]) return settings;
  const wanted = nodesOf(plan).reduce((most, node) => Math.max(most, partitionsWantedBy(node)), 1);
  return wanted > settings[PARTITIONS] ? { ...settings, [PARTITIONS]: wanted } : settings;
}

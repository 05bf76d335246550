// Decides where filtering a scan by the keys of a join pays.
import type { Settings } from '../../catalog/settings/settings.js';
import { storageOf, widthOf } from '../../catalog/types/storage.js';
import type { Column } from '../logical/expr.js';
import { isVolatile } from '../logical/properties.js';
import { childrenOf } from '../logical/tree.js';
import { isFarLarger, ROWS_ALWAYS_BROADCAST } from '../physical/joins/cost.js';
import { exchange, opposite, type PlanningContext } from '../physical/nodes.js';
import type { Join, PhysicalPlan, Scan, Side, Size } from '../physical/plan.js';
import { isOnPartitions } from '../physical/scans/create.js';
import { demandsFrom, demandsOnChild, idUnder, type KeyDemand } from './key-demands.js';
import { areKeysStored, storedKeys } from './stored-keys.js';

/** A filter must promise to remove at least the rest. */
const MAX_PASSING_SHARE = 0.75;

/** Every slot reads the whole stage for its keys. This many bytes of that cost what filtering can save on one row. */
const BYTES_READ_PER_ROW = 100;

/** What a slot holds while it makes a set of a stage's keys. */
const keyBytes = ({ type }: Column, { rows, bytes }: Size): number =>
  storageOf(type) === 'slice' ? bytes : rows * widthOf(type);

/** The demands that are allowed, and likely to repay their cost, at a scan. */
export function demandsWorthMeeting(
  scan: Scan,
  demands: readonly KeyDemand[],
  { settings, broadcastLimit, slotCount }: PlanningContext,
): KeyDemand[] {
  const { source } = scan;
  if (!source || demands.length === 0 || scan.filters.some(isVolatile)) return [];
  const seen = new Set<string>();
  return demands.filter(({ expr, distinct, key, source: { estimate, node } }) => {
    const identity = `${idUnder(expr)} ${node} ${key.id}`;
    if (seen.has(identity) || keyBytes(key, estimate) > broadcastLimit) return false;
    seen.add(identity);
    if (isOnPartitions(expr, scan.columns)) return settings['spark.sql.optimizer.dynamicPartitionPruning.enabled'];
    const tableRows = source.table.statistics.rows;
    const isSelective =
      Math.min(distinct, estimate.rows) < MAX_PASSING_SHARE * (source.distinct.get(idUnder(expr)) ?? 0);
    return (
      settings['spark.sql.optimizer.runtime.bloomFilter.enabled'] &&
      isSelective &&
      estimate.rows < tableRows / 2 &&
      estimate.bytes * slotCount <= Math.max(broadcastLimit, tableRows * BYTES_READ_PER_ROW)
    );
  });
}

/** Whether the keys of a join's other side, if that ran first, would come to a scan on this side that passes a test. */
function reachesScan(join: Join, side: Side, test: (scan: Scan, demands: readonly KeyDemand[]) => boolean): boolean {
  const source = exchange(join[opposite(side)], { kind: 'any' });
  const reaches = (plan: PhysicalPlan, demands: readonly KeyDemand[]): boolean => {
    const ours = demands.filter((demand) => demand.source === source);
    if (ours.length === 0) return false;
    if (plan.kind === 'scan') return test(plan, ours);
    return childrenOf(plan).some((child, i) => reaches(child, demandsOnChild(plan, i, ours)));
  };
  return reaches(join[side], demandsFrom(source, join, side));
}

/** Whether the other side is the smaller, and its keys could skip table partitions on this side if it ran first. */
export const couldPrune = (join: Join, side: Side, settings: Settings): boolean =>
  settings['spark.sql.optimizer.dynamicPartitionPruning.enabled'] &&
  join[opposite(side)].estimate.bytes < join[side].estimate.bytes &&
  reachesScan(join, side, (scan, demands) => demands.some(({ expr }) => isOnPartitions(expr, scan.columns)));

/** Whether a scan on this side would wait for the other side's keys, if that ran first. */
export const couldFilter = (join: Join, side: Side, context: PlanningContext): boolean =>
  reachesScan(join, side, (scan, demands) => demandsWorthMeeting(scan, demands, context).length > 0);

/**
 * Whether to store a side that lies where a shuffled join needs it, since only stored keys can filter the other side.
 * That pays if they prune it, or spare most of its shuffle where the keys of the stage below are too many to do so.
 */
export function lendsKeys(join: Join, side: Side, isOtherShuffled: boolean, settings: Settings): boolean {
  const other = opposite(side);
  if (couldPrune(join, other, settings)) return true;
  if (!isOtherShuffled || join[other].estimate.rows <= ROWS_ALWAYS_BROADCAST || !isFarLarger(join, other)) return false;
  const anySlots = { settings, broadcastLimit: Infinity, slotCount: 1 };
  const hasStage = join.keys.some((key) => storedKeys(join[side], key[side]));
  return hasStage && !areKeysStored(join, side) && couldFilter(join, other, anySlots);
}

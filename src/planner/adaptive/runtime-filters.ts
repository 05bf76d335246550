// Carries the keys of one side of a join down to the scans of the other side.
import type { Settings } from '../../catalog/settings/settings.js';
import { storageOf, widthOf } from '../../catalog/types/storage.js';
import { type Column, type Expr, ref } from '../logical/expr.js';
import { canFail, isVolatile } from '../logical/properties.js';
import { childrenOf } from '../logical/tree.js';
import { isFarLarger, ROWS_ALWAYS_BROADCAST, weightOf } from '../physical/join-cost.js';
import {
  exchange,
  exprsIn,
  isBroadcast,
  isVolatileNode,
  opposite,
  type PlanningContext,
  SIDES,
  withoutEnforcedSort,
} from '../physical/nodes.js';
import type { Join, PhysicalPlan, Scan, Side, Size } from '../physical/plan.js';
import { isOnPartitions } from '../physical/scan.js';
import { areKeysStored, type StoredKeys, storedKeys } from './stored-keys.js';

/** Rows whose `expr` is not among the source's keys cannot reach the result. */
export interface KeyDemand extends StoredKeys {
  /** A column, or casts of one that cannot fail. */
  readonly expr: Expr;
  readonly distinct: number;
  /** On their way to the join, rows pass something that can fail. So they may be dropped, but none may be made up. */
  readonly meetsFailure?: boolean;
  readonly wholeKeys?: boolean;
}

/** A filter must promise to remove at least the rest. */
const MAX_PASSING_SHARE = 0.75;
/** Every slot reads the whole stage for its keys. This many bytes of that cost what filtering can save on one row. */
const BYTES_READ_PER_ROW = 100;

const columnUnder = (expr: Expr): Expr => (expr.kind === 'cast' ? columnUnder(expr.args[0]) : expr);
const idUnder = (expr: Expr): number => (columnUnder(expr) as Column).id;
const over = (expr: Expr, column: Expr): Expr =>
  expr.kind === 'cast' ? { ...expr, args: [over(expr.args[0], column)] } : column;

/** Restates each demand over what `origin` gives for its column, and drops those that it cannot. */
function restated(demands: readonly KeyDemand[], origin: (id: number) => readonly Expr[]): KeyDemand[] {
  return demands.flatMap((demand) =>
    origin(idUnder(demand.expr))
      .filter((expr) => columnUnder(expr).kind === 'column' && !canFail(expr))
      .map((expr) => ({ ...demand, expr: over(demand.expr, expr) })),
  );
}

const among = (columns: readonly Column[]) => (id: number) => columns.filter((column) => column.id === id).map(ref);

/** The side that runs first, and whose keys may filter the other. */
export function leadingSide(join: Join): Side {
  if (isBroadcast(join)) return join.probeLeads ? opposite(join.build) : join.build;
  const [left, right] = [withoutEnforcedSort(join.left), withoutEnforcedSort(join.right)];
  if ((left.kind === 'stageRead') !== (right.kind === 'stageRead')) return left.kind === 'stageRead' ? 'left' : 'right';
  return weightOf(left.estimate) < weightOf(right.estimate) ? 'left' : 'right';
}

const dropsUnmatched = ({ type, nullAware }: Join, side: Side): boolean =>
  !nullAware && (side === 'right' ? type !== 'full' : type === 'inner' || type === 'semi');

/** What the other side, once stored as `other`, can ask of this one. */
function demandsFrom(other: PhysicalPlan, join: Join, side: Side): KeyDemand[] {
  const leading = opposite(side);
  if (!dropsUnmatched(join, side)) return [];
  return join.keys.flatMap((key) => {
    const stored = key.nullSafe ? undefined : storedKeys(other, key[leading]);
    return stored ? [{ ...stored, expr: ref(key[side]), distinct: key.estimate[leading] }] : [];
  });
}

const ownDemands = (join: Join, side: Side): KeyDemand[] =>
  leadingSide(join) === side ? [] : demandsFrom(join[opposite(side)], join, side);

/** Part of a group would give a made-up total, which matters if something that can fail sees it before the join does. */
const throughGroups = (demands: readonly KeyDemand[], keys: readonly Column[]): KeyDemand[] =>
  restated(demands, among(keys)).map((demand) => ({ ...demand, wholeKeys: demand.meetsFailure }));

function throughJoin(join: Join, side: Side, demands: readonly KeyDemand[]): KeyDemand[] {
  if (join.type === 'full' || (join.residual && isVolatile(join.residual))) return [];
  const other = opposite(side);
  const holdsItsOwn = side === 'left' || join.type === 'inner';
  const equalsTheOther = !join.nullAware && (side === 'right' || join.type === 'inner');
  // A left row that loses its matches is kept as unmatched, until the join that made the demand drops it.
  const makesUpRows = side === 'right' && join.type !== 'inner' && join.type !== 'semi';
  const safe = demands.filter(({ meetsFailure }) => !(makesUpRows && meetsFailure));
  const inherited = restated(safe, (id) => {
    const own = holdsItsOwn ? among(join[side].output)(id) : [];
    return [...own, ...join.keys.filter((key) => equalsTheOther && key[other].id === id).map((key) => ref(key[side]))];
  });
  return [...ownDemands(join, side), ...inherited];
}

/** The demands that hold for one child of a node, given those that hold for the node. */
export function demandsOnChild(plan: PhysicalPlan, index: number, demands: readonly KeyDemand[]): readonly KeyDemand[] {
  if (demands.length === 0 && plan.kind !== 'join') return demands;
  const passed = passedDown(plan, index, demands);
  if (passed.every(({ meetsFailure }) => meetsFailure)) return passed;
  const mayFail =
    (plan.kind === 'join' && plan.type === 'single') || exprsIn(plan).some((expr) => expr && canFail(expr));
  return mayFail ? passed.map((demand) => ({ ...demand, meetsFailure: true })) : passed;
}

function passedDown(plan: PhysicalPlan, index: number, demands: readonly KeyDemand[]): readonly KeyDemand[] {
  const byPosition = (exprs: readonly Expr[]) => (id: number) => exprs.filter((_, i) => plan.output[i].id === id);
  switch (plan.kind) {
    case 'join':
      return throughJoin(plan, SIDES[index], demands);
    case 'project':
      return plan.exprs.some(isVolatile) ? [] : restated(demands, byPosition(plan.exprs));
    case 'union':
      return restated(
        demands.filter(({ wholeKeys }) => !wholeKeys),
        byPosition(plan.inputs[index].output.map(ref)),
      );
    case 'aggregate':
      return throughGroups(demands, plan.groups);
    case 'window':
      return isVolatileNode(plan) ? [] : throughGroups(demands, plan.partitionBy);
    case 'generate':
      return isVolatileNode(plan) ? [] : restated(demands, among(plan.input.output));
    case 'filter':
      return isVolatile(plan.predicate) ? [] : demands;
    case 'exchange':
      return plan.sharedKey ? [] : demands;
    case 'sort':
    case 'groupLimit':
    case 'coalesce':
      return demands;
    default:
      return [];
  }
}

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

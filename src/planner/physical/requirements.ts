// The one pass that inserts exchanges and sorts: each operator says what it needs of its inputs.
import type { Settings } from '../../catalog/settings/settings.js';
import { storageOf } from '../../catalog/types/storage.js';
import type { Column } from '../logical/expr.js';
import { transformUp } from '../logical/tree.js';
import { isSmall } from '../adaptive/partition-sizes.js';
import { lendsKeys } from '../adaptive/runtime-filters.js';
import { withStoredKeys } from '../adaptive/stored-keys.js';
import { canReplicate } from './join-selection.js';
import { ascending, exchange, isShuffled, localSort, merging, newNode, opposite, SIDES } from './nodes.js';
import type {
  Aggregate,
  Hashing,
  Join,
  Limit,
  OrderKey,
  PhysicalPlan,
  Side,
  Sort,
  TopN,
  Window,
  Write,
} from './plan.js';
import { cutsRanges, distributionOf, hashedKeyOrder, isSingle, orderingOf, startsWith } from './properties.js';
import { withPartitionsFor } from './shuffle-width.js';

/** Fewer rows are sorted about as fast as they are grouped. */
const MIN_GROUPED_ROWS = 10_000;
/** One task sorts fewer rows in less time than two more shuffles take. */
const MIN_SHARED_SORT_ROWS = 2 ** 23;

const hashed = (input: PhysicalPlan, keys: readonly Column[], { count, hash }: Hashing) =>
  exchange(input, { kind: 'hash', keys, count, hash });

const ownHashing = (settings: Settings): Hashing => ({ count: settings['spark.sql.shuffle.partitions'], hash: 'own' });

const single = (input: PhysicalPlan): PhysicalPlan => (isSingle(input) ? input : exchange(input, { kind: 'single' }));

const sorted = (input: PhysicalPlan, keys: readonly OrderKey[]): PhysicalPlan =>
  startsWith(orderingOf(input), keys) ? input : localSort(input, keys);

/** Keys that bring equal values together. For text, that takes less than ordering it. */
const grouping = ({ estimate }: PhysicalPlan, columns: readonly Column[]): OrderKey[] =>
  columns.map((column) =>
    storageOf(column.type) === 'slice' && estimate.rows >= MIN_GROUPED_ROWS
      ? { ...ascending(column), grouped: true }
      : ascending(column),
  );

function isClustered(input: PhysicalPlan, keys: readonly Column[]): boolean {
  const distribution = distributionOf(input);
  if (distribution.kind !== 'hash') return distribution.kind === 'single';
  return distribution.keys.every((ids) => keys.some(({ id }) => ids.has(id)));
}

function isHashedBy(input: PhysicalPlan, keys: readonly Column[], { count, hash }: Hashing): boolean {
  const has = distributionOf(input);
  return (
    has.kind === 'hash' &&
    has.count === count &&
    has.hash === hash &&
    has.keys.length === keys.length &&
    keys.every(({ id }, i) => has.keys[i].has(id))
  );
}

/** Puts rows with equal keys in one task. */
function clustered(input: PhysicalPlan, keys: readonly Column[], settings: Settings): PhysicalPlan {
  if (isClustered(input, keys)) return input;
  return keys.length === 0 ? single(input) : hashed(input, keys, ownHashing(settings));
}

/** The same plan as one task, if it only trims a finished stage that is small. That saves the next stages. */
function gathered(plan: PhysicalPlan, settings: Settings): PhysicalPlan | undefined {
  if (isSingle(plan)) return plan;
  if (plan.kind === 'stageRead') return isSmall(plan, settings) ? { ...plan, gathered: true } : undefined;
  if (plan.kind !== 'project' && plan.kind !== 'filter' && plan.kind !== 'aggregate') return undefined;
  const input = gathered(plan.input, settings);
  return input && { ...plan, input };
}

function forAggregate(plan: Aggregate, settings: Settings): PhysicalPlan {
  const { input, groups, accumulations } = plan;
  if (plan.phase === 'partial') return plan;
  if (plan.bodies.length > 0)
    return { ...plan, input: sorted(clustered(input, groups, settings), grouping(input, groups)) };
  if (plan.phase === 'final' || isClustered(input, groups))
    return { ...plan, input: clustered(input, groups, settings) };
  const partial: Aggregate = { ...plan, node: newNode(), phase: 'partial' };
  return {
    ...plan,
    phase: 'final',
    accumulations: accumulations.map(merging),
    input: clustered(partial, groups, settings),
  };
}

/** Many rows are first sorted by ranges, so that the one task need not sort them alone. */
function inOneTask(input: PhysicalPlan, order: readonly OrderKey[], settings: Settings): PhysicalPlan {
  const isLarge = input.estimate.rows >= MIN_SHARED_SORT_ROWS && input.kind !== 'groupLimit';
  if (order.length === 0 || !isLarge || isSingle(input)) return single(input);
  return exchange(forSort({ ...localSort(input, order), global: true }, settings), { kind: 'single', order });
}

/** Partitions may come in any order, so an order that starts with their keys serves, whatever its directions. */
function forWindow(plan: Window, settings: Settings): Window {
  const { partitionBy, orderBy } = plan;
  const input =
    partitionBy.length > 0 ? clustered(plan.input, partitionBy, settings) : inOneTask(plan.input, orderBy, settings);
  const start = orderingOf(input).slice(0, partitionBy.length);
  const isGrouped = partitionBy.every(({ id }) => start.some(({ column }) => column.id === id));
  return { ...plan, input: sorted(input, [...(isGrouped ? start : grouping(input, partitionBy)), ...orderBy]) };
}

function forSort(plan: Sort, settings: Settings): PhysicalPlan {
  const { input, keys } = plan;
  const distribution = distributionOf(input);
  if (!plan.global || (distribution.kind === 'range' && startsWith(keys, distribution.keys))) return plan;
  const whole = gathered(input, settings);
  if (whole) return { ...plan, input: whole };
  const isSampled =
    input.kind === 'presampled' || (input.kind === 'stageRead' && input.partitioning.kind === 'sampled');
  const source = isSampled ? input : exchange(input, { kind: 'sampled' });
  return { ...plan, input: exchange(source, { kind: 'range', keys, count: settings['spark.sql.shuffle.partitions'] }) };
}

/** Each task keeps what could be wanted, and one task picks from that. */
function forLimit(plan: Limit | TopN, settings: Settings): PhysicalPlan {
  if (plan.phase === 'partial' || plan.phase === 'collect' || isSingle(plan.input)) return plan;
  if (plan.kind === 'limit' && cutsRanges(plan)) return plan;
  if (plan.phase === 'final') return { ...plan, input: single(unsplit(plan.input, settings)) };
  const partial: Limit | TopN =
    plan.kind === 'topN'
      ? { ...plan, phase: 'partial' }
      : { ...plan, phase: 'partial', count: plan.count + plan.offset, offset: 0 };
  return { ...plan, phase: 'final', input: single({ ...partial, node: newNode() }) };
}

/** A partial limit has no use once its input fits one task. */
const unsplit = (plan: PhysicalPlan, settings: Settings): PhysicalPlan =>
  ((plan.kind === 'topN' || plan.kind === 'limit') && plan.phase === 'partial' && gathered(plan.input, settings)) ||
  plan;

const isMaterialized = ({ kind }: PhysicalPlan): boolean => kind === 'exchange' || kind === 'stageRead';

function coPartitioned(join: Join, settings: Settings): Join {
  if (isSingle(join.left) && isSingle(join.right)) return join;
  const largerFirst = SIDES.toSorted((a, b) => join[b].estimate.bytes - join[a].estimate.bytes);
  const { order, ...hashing } = largerFirst.flatMap((side) => hashedKeyOrder(join, side) ?? [])[0] ?? {
    order: join.keys.map((_, i) => i),
    ...ownHashing(settings),
  };
  const keysOf = (side: Side): Column[] => order.map((i) => join.keys[i][side]);
  const isInPlace = (side: Side): boolean => isHashedBy(join[side], keysOf(side), hashing);
  const [left, right] = SIDES.map((side) => {
    const stays =
      isInPlace(side) && (isMaterialized(join[side]) || !lendsKeys(join, side, !isInPlace(opposite(side)), settings));
    return stays ? join[side] : hashed(join[side], keysOf(side), hashing);
  });
  return { ...join, left, right };
}

function forJoin(plan: Join, settings: Settings): Join {
  if (isShuffled(plan)) {
    const join = coPartitioned(plan, settings);
    if (plan.strategy === 'shuffledHash') return join;
    const [left, right] = SIDES.map((side) =>
      sorted(
        join[side],
        join.keys.map((key) => ascending(key[side])),
      ),
    );
    return { ...join, left, right };
  }
  if (isSingle(plan.left) && isSingle(plan.right)) return plan;
  const stored = (input: PhysicalPlan, kind: 'any' | 'broadcast') =>
    isMaterialized(input) ? input : exchange(input, { kind });
  if (plan.strategy === 'cartesian')
    return { ...plan, left: stored(plan.left, 'any'), right: stored(plan.right, 'any') };
  const streamed = opposite(plan.build);
  const probe = plan.probeLeads ? withStoredKeys(plan, streamed) : plan[streamed];
  return {
    ...plan,
    [plan.build]: stored(plan[plan.build], 'broadcast'),
    [streamed]: canReplicate(plan, plan.build) ? probe : single(probe),
  };
}

/** A task writes one bucket, and one partition folder after another, so files are few and one is open at a time. */
function forWrite(plan: Write, settings: Settings): Write {
  if (plan.target.isOneFile) return { ...plan, input: single(plan.input) };
  const { partitionBy, bucketing } = plan.target.layout;
  const columns = (indexes: readonly number[]): Column[] => indexes.map((index) => plan.input.output[index]);
  const isShuffledAlready =
    plan.input.kind === 'stageRead' && plan.input.resizing === (bucketing ? 'none' : 'rebalance');
  let { input } = plan;
  if (bucketing) {
    const keys = columns(bucketing.columns);
    const hashing: Hashing = { count: bucketing.count, hash: 'spark' };
    const inBuckets = isShuffledAlready && isHashedBy(input, keys, hashing);
    if (!inBuckets) input = { ...hashed(input, keys, hashing), resizing: 'none' };
  } else if (partitionBy.length > 0 && !isShuffledAlready && !isClustered(input, columns(partitionBy))) {
    input = { ...hashed(input, columns(partitionBy), ownHashing(settings)), resizing: 'rebalance' };
  }
  return { ...plan, input: sorted(input, columns([...partitionBy, ...(bucketing?.sortBy ?? [])]).map(ascending)) };
}

function satisfy(plan: PhysicalPlan, settings: Settings): PhysicalPlan {
  switch (plan.kind) {
    case 'aggregate':
      return forAggregate(plan, settings);
    case 'join':
      return forJoin(plan, settings);
    case 'sort':
      return forSort(plan, settings);
    case 'limit':
    case 'topN':
      return forLimit(plan, settings);
    case 'window':
      return forWindow(plan, settings);
    case 'recursive':
      return { ...plan, inputs: [single(plan.inputs[0]), plan.inputs[1]] };
    case 'write':
      return forWrite(plan, settings);
    default:
      return plan;
  }
}

export function ensureRequirements(plan: PhysicalPlan, given: Settings): PhysicalPlan {
  const settings = withPartitionsFor(plan, given);
  return transformUp(plan, (node) => satisfy(node, settings));
}

/** Undoes `ensureRequirements`, as far as no stage has started. */
export const withoutEnforced = (plan: PhysicalPlan): PhysicalPlan =>
  transformUp(plan, (node) =>
    (node.kind === 'exchange' || node.kind === 'sort') && node.enforced ? node.input : node,
  );

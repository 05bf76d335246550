// Where the rows of a join's sides must lie, and where its own then do.
import type { Settings } from '../../../catalog/settings/settings.js';
import { lendsKeys } from '../../adaptive/runtime-filters.js';
import { withStoredKeys } from '../../adaptive/stored-keys.js';
import type { Column } from '../../logical/expr.js';
import { ascending, exchange, isBroadcast, isMaterialized, isShuffled, opposite, SIDES } from '../nodes.js';
import type { Hashing, Join, OrderKey, PhysicalPlan, Side } from '../plan.js';
import { type Distribution, distributionOf, isSingle, SINGLE, UNKNOWN } from '../properties.js';
import { hashed, isHashedBy, ownHashing, single, sorted } from '../requirements.js';
import { canReplicate } from './strategies.js';

/** The side that is built is the quicker to ask. */
const areBothSingle = (join: Join): boolean => isSingle(join[join.build]) && isSingle(join[opposite(join.build)]);

export function joinedDistribution(join: Join): Distribution {
  if (join.strategy === 'cartesian') return areBothSingle(join) ? SINGLE : UNKNOWN;
  const kept = distributionOf(join[isBroadcast(join) ? opposite(join.build) : 'left']);
  if (kept.kind === 'single') return kept;
  if (kept.kind !== 'hash' || join.type === 'full' || (isShuffled(join) && join.skewed)) return UNKNOWN;
  if (join.type !== 'inner') return kept;
  const widen = (ids: ReadonlySet<number>): Set<number> =>
    new Set([
      ...ids,
      ...join.keys.flatMap(({ left, right }) => (ids.has(left.id) || ids.has(right.id) ? [left.id, right.id] : [])),
    ]);
  return { ...kept, keys: kept.keys.map(widen) };
}

/** If a side is hashed by exactly its join keys: which key stands at each place of the hash. */
export function hashedKeyOrder(join: Join, side: Side): ({ order: number[] } & Hashing) | undefined {
  const distribution = distributionOf(join[side]);
  if (distribution.kind !== 'hash' || distribution.keys.length !== join.keys.length) return undefined;
  const order: number[] = [];
  for (const ids of distribution.keys)
    order.push(join.keys.findIndex((key, i) => ids.has(key[side].id) && !order.includes(i)));
  return order.includes(-1) ? undefined : { order, count: distribution.count, hash: distribution.hash };
}

const withSides = (join: Join, left: PhysicalPlan, right: PhysicalPlan): Join =>
  left === join.left && right === join.right ? join : { ...join, left, right };

function coPartitioned(join: Join, settings: Settings): Join {
  if (areBothSingle(join)) return join;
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
  return withSides(join, left, right);
}

const stored = (input: PhysicalPlan, kind: 'any' | 'broadcast'): PhysicalPlan =>
  isMaterialized(input) ? input : exchange(input, { kind });

export function withSidesPlaced(plan: Join, settings: Settings): Join {
  if (isShuffled(plan)) {
    const join = coPartitioned(plan, settings);
    if (plan.strategy === 'shuffledHash') return join;
    const order = (side: Side): OrderKey[] => join.keys.map((key) => ascending(key[side]));
    return withSides(join, sorted(join.left, order('left')), sorted(join.right, order('right')));
  }
  if (areBothSingle(plan)) return plan;
  if (plan.strategy === 'cartesian') return withSides(plan, stored(plan.left, 'any'), stored(plan.right, 'any'));
  const { build } = plan;
  const probe = plan.probeLeads ? withStoredKeys(plan, opposite(build)) : plan[opposite(build)];
  const streamed = canReplicate(plan, build) ? probe : single(probe);
  const built = stored(plan[build], 'broadcast');
  return build === 'left' ? withSides(plan, built, streamed) : withSides(plan, streamed, built);
}

// How the rows of a plan are spread over its tasks, and ordered within each.
import { isBroadcast, isShuffled, opposite } from './nodes.js';
import type { Exchange, Hashing, Join, Limit, OrderKey, PhysicalPlan, Project, Side, StageRead } from './plan.js';

export type Distribution =
  | { readonly kind: 'single' | 'unknown' }
  /** Each key is a set of column ids that hold equal values. */
  | ({ readonly kind: 'hash'; readonly keys: readonly ReadonlySet<number>[] } & Hashing)
  | { readonly kind: 'range'; readonly keys: readonly OrderKey[] };

const SINGLE: Distribution = { kind: 'single' };
const UNKNOWN: Distribution = { kind: 'unknown' };

export const isSingle = (plan: PhysicalPlan): boolean => distributionOf(plan).kind === 'single';

/** The output columns that are copies of an input column. */
const copiesOf = ({ exprs, output }: Project, id: number) =>
  output.filter((_, i) => exprs[i].kind === 'column' && exprs[i].id === id);

/** The longest start of the order that the projection keeps. */
function projectOrder(plan: Project, keys: readonly OrderKey[]): OrderKey[] {
  const kept = keys.map((key) => ({ ...key, column: copiesOf(plan, key.column.id)[0] }));
  const lost = kept.findIndex(({ column }) => !column);
  return lost < 0 ? kept : kept.slice(0, lost);
}

function ofExchange(plan: Exchange | StageRead): Distribution {
  const { partitioning } = plan;
  if (partitioning.kind === 'single' || (plan.kind === 'stageRead' && plan.gathered)) return SINGLE;
  if (plan.resizing === 'rebalance') return UNKNOWN;
  if (partitioning.kind === 'hash') return { ...partitioning, keys: partitioning.keys.map(({ id }) => new Set([id])) };
  return partitioning.kind === 'range' ? partitioning : UNKNOWN;
}

function ofJoin(join: Join): Distribution {
  if (join.strategy === 'cartesian') return isSingle(join.left) && isSingle(join.right) ? SINGLE : UNKNOWN;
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

export function distributionOf(plan: PhysicalPlan): Distribution {
  switch (plan.kind) {
    case 'values':
    case 'recursive':
    case 'workTable':
      return SINGLE;
    case 'range':
    case 'fetch':
    case 'presampled':
      return UNKNOWN;
    case 'scan':
      return plan.buckets
        ? {
            kind: 'hash',
            hash: 'spark',
            count: plan.buckets.count,
            keys: plan.buckets.keys.map(({ id }) => new Set([id])),
          }
        : UNKNOWN;
    case 'exchange':
    case 'stageRead':
      return ofExchange(plan);
    case 'join':
      return ofJoin(plan);
    case 'union':
      return plan.inputs.every(isSingle) ? SINGLE : UNKNOWN;
    case 'coalesce':
      return plan.count === 1 || isSingle(plan.input) ? SINGLE : UNKNOWN;
    case 'expand':
    case 'write':
      return isSingle(plan.input) ? SINGLE : UNKNOWN;
    case 'project': {
      const below = distributionOf(plan.input);
      if (below.kind === 'range') return UNKNOWN;
      if (below.kind !== 'hash') return below;
      const copies = (ids: ReadonlySet<number>) =>
        new Set([...ids].flatMap((id) => copiesOf(plan, id).map((copy) => copy.id)));
      return { ...below, keys: below.keys.map(copies) };
    }
    case 'filter':
    case 'aggregate':
    case 'sort':
    case 'topN':
    case 'limit':
    case 'groupLimit':
    case 'window':
    case 'generate':
      return distributionOf(plan.input);
  }
}

export function orderingOf(plan: PhysicalPlan): readonly OrderKey[] {
  switch (plan.kind) {
    case 'sort':
    case 'topN':
      return plan.keys;
    case 'exchange':
    case 'stageRead':
      return (plan.partitioning.kind === 'single' && plan.partitioning.order) || [];
    case 'project':
      return projectOrder(plan, orderingOf(plan.input));
    case 'filter':
    case 'limit':
    case 'groupLimit':
    case 'window':
    case 'generate':
      return orderingOf(plan.input);
    default:
      return [];
  }
}

export const startsWith = (order: readonly OrderKey[], start: readonly OrderKey[]): boolean =>
  start.every(({ column, descending, nullsFirst, grouped }, i) => {
    const key = order[i] as OrderKey | undefined;
    if (key?.column.id !== column.id) return false;
    return grouped === true || (!key.grouped && key.descending === descending && key.nullsFirst === nullsFirst);
  });

/** Whether it cuts a sort by ranges. Their sizes then tell each task which of its own rows are wanted. */
export function cutsRanges({ phase, input }: Limit): boolean {
  const source = phase === 'whole' && input.kind === 'sort' ? input.input : undefined;
  return (source?.kind === 'exchange' || source?.kind === 'stageRead') && distributionOf(source).kind === 'range';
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

// The one pass that inserts exchanges and sorts, and the means by which an operator gets what it needs of its inputs.
import type { Settings } from '../../catalog/settings/settings.js';
import { storageOf } from '../../catalog/types/storage.js';
import type { Column } from '../logical/expr.js';
import { transformUp } from '../logical/tree.js';
import { traitsOf } from './definition.js';
import { ascending, exchange, localSort } from './nodes.js';
import type { Hashing, OrderKey, PhysicalPlan, Resizing } from './plan.js';
import { distributionOf, isSingle, orderingOf, startsWith } from './properties.js';
import { withPartitionsFor } from './shuffle-width.js';

/** Fewer rows are sorted about as fast as they are grouped. */
const MIN_GROUPED_ROWS = 10_000;

export const hashed = (input: PhysicalPlan, keys: readonly Column[], { count, hash }: Hashing, resizing?: Resizing) =>
  exchange(input, { kind: 'hash', keys, count, hash }, resizing);

export const ownHashing = (settings: Settings): Hashing => ({
  count: settings['spark.sql.shuffle.partitions'],
  hash: 'own',
});

export const single = (input: PhysicalPlan): PhysicalPlan =>
  isSingle(input) ? input : exchange(input, { kind: 'single' });

export const sorted = (input: PhysicalPlan, keys: readonly OrderKey[]): PhysicalPlan =>
  startsWith(orderingOf(input), keys) ? input : localSort(input, keys);

/** Keys that bring equal values together. For text, that takes less than ordering it. */
export const grouping = ({ estimate }: PhysicalPlan, columns: readonly Column[]): OrderKey[] =>
  columns.map((column) =>
    storageOf(column.type) === 'slice' && estimate.rows >= MIN_GROUPED_ROWS
      ? { ...ascending(column), grouped: true }
      : ascending(column),
  );

export function isClustered(input: PhysicalPlan, keys: readonly Column[]): boolean {
  const distribution = distributionOf(input);
  if (distribution.kind !== 'hash') return distribution.kind === 'single';
  return distribution.keys.every((ids) => keys.some(({ id }) => ids.has(id)));
}

export function isHashedBy(input: PhysicalPlan, keys: readonly Column[], { count, hash }: Hashing): boolean {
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
export function clustered(input: PhysicalPlan, keys: readonly Column[], settings: Settings): PhysicalPlan {
  if (isClustered(input, keys)) return input;
  return keys.length === 0 ? single(input) : hashed(input, keys, ownHashing(settings));
}

/** Gives each task a range of the keys. */
export function ranged(input: PhysicalPlan, keys: readonly OrderKey[], settings: Settings): PhysicalPlan {
  const distribution = distributionOf(input);
  if (distribution.kind === 'single' || (distribution.kind === 'range' && startsWith(keys, distribution.keys)))
    return input;
  const isSampled =
    input.kind === 'presampled' || (input.kind === 'stageRead' && input.partitioning.kind === 'sampled');
  const source = isSampled ? input : exchange(input, { kind: 'sampled' });
  return exchange(source, { kind: 'range', keys, count: settings['spark.sql.shuffle.partitions'] });
}

export function ensureRequirements(plan: PhysicalPlan, given: Settings): PhysicalPlan {
  const settings = withPartitionsFor(plan, given);
  return transformUp(plan, (node) => traitsOf(node).satisfy(node, settings));
}

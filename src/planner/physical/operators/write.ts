import type { Settings } from '../../../catalog/settings/settings.js';
import type { Column } from '../../logical/expr.js';
import type { WriteTarget } from '../../logical/plan.js';
import { storingCost } from '../cost.js';
import type { Definition } from '../definition.js';
import { above, ascending, fieldsOf } from '../nodes.js';
import type { Hashing, Unary } from '../plan.js';
import { hashed, isClustered, isHashedBy, ownHashing, single, sorted } from '../requirements.js';

export interface Write extends Unary<'write'> {
  readonly target: WriteTarget;
}

/** A task writes one bucket, and one partition folder after another, so files are few and one is open at a time. */
function satisfy(plan: Write, settings: Settings): Write {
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
    if (!inBuckets) input = hashed(input, keys, hashing, 'none');
  } else if (partitionBy.length > 0 && !isShuffledAlready && !isClustered(input, columns(partitionBy))) {
    input = hashed(input, columns(partitionBy), ownHashing(settings), 'rebalance');
  }
  return { ...plan, input: sorted(input, columns([...partitionBy, ...(bucketing?.sortBy ?? [])]).map(ascending)) };
}

export const write: Definition<Write> = {
  create: ({ input, target, columns }, _needed, _estimate, creator) => ({
    kind: 'write',
    ...above(creator.exactly(input)),
    output: fieldsOf(columns, () => false),
    target,
  }),
  describe: ({ target }) => `WriteFiles ${target.format?.name ?? 'parquet'} ${target.name}`,
  cost: storingCost,
  satisfy,
  withoutEmpty: (plan) => plan,
};

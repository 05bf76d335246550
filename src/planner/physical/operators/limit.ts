import { overOneTask } from '../../adaptive/small-pipelines.js';
import type * as Logical from '../../logical/plan.js';
import { sortingCost, streamingCost } from '../cost.js';
import type { Creator } from '../create.js';
import type { Definition } from '../definition.js';
import { list, orderKeys } from '../describe.js';
import { above, type Needed, newNode } from '../nodes.js';
import type { OrderKey, Phase, PhysicalPlan, Size, Unary } from '../plan.js';
import { cutsRanges, distributionOf, isSingle, orderingOf } from '../properties.js';
import { single } from '../requirements.js';
import { withLateColumns } from '../scans/late-columns.js';

/** In the `collect` phase it is the root, and the driver cuts the stream of results. */
export interface Limit extends Unary<'limit'> {
  readonly phase: Phase | 'collect';
  readonly count: number;
  readonly offset: number;
}

export interface TopN extends Unary<'topN'> {
  readonly phase: Phase;
  readonly keys: readonly OrderKey[];
  readonly count: number;
}

/** Beyond this, a top-N would hold too much, and a full sort can spill. */
const MAX_TOP_N = 50_000;

const NAMES = { partial: 'LocalLimit', collect: 'CollectLimit', whole: 'GlobalLimit', final: 'GlobalLimit' };

function create(plan: Logical.Limit, needed: Needed, estimate: Size, creator: Creator): PhysicalPlan {
  const { input: below, count, offset } = plan;
  const limited = (input: PhysicalPlan): Limit => ({
    kind: 'limit',
    ...above(input),
    estimate,
    phase: 'whole',
    count,
    offset,
  });
  if (below.kind === 'project') return creator.create({ ...below, input: { ...plan, input: below.input } }, needed);
  if (below.kind !== 'sort' || !below.global || count + offset > MAX_TOP_N)
    return limited(creator.create(below, needed));
  const topOf = (columns: Needed): TopN => {
    const { input, keys } = creator.withOrder(below.input, columns, below.keys);
    return { kind: 'topN', ...above(input), estimate, phase: 'whole', keys, count: count + offset };
  };
  const top = withLateColumns(topOf(needed), () => topOf(new Set()));
  return offset > 0 ? limited(top) : top;
}

/** Each task keeps what could be wanted, and one task picks from that. */
function satisfy(plan: Limit | TopN): PhysicalPlan {
  const { phase, input } = plan;
  if (phase === 'partial' || phase === 'collect') return plan;
  if (isSingle(input)) {
    // Planning again may have brought the two phases into one task.
    const isSplit = (input.kind === 'limit' || input.kind === 'topN') && input.phase === 'partial';
    return isSplit ? { ...plan, input: input.input } : plan;
  }
  if (plan.kind === 'limit' && cutsRanges(plan)) return plan;
  if (phase === 'final') return { ...plan, input: single(input) };
  const partial: Limit | TopN =
    plan.kind === 'topN'
      ? { ...plan, node: newNode(), phase: 'partial' }
      : { ...plan, node: newNode(), phase: 'partial', count: plan.count + plan.offset, offset: 0 };
  return { ...plan, phase: 'final', input: single(partial) };
}

export const limit: Definition<Limit> = {
  create,
  describe: ({ phase, count, offset }) =>
    `${NAMES[phase]} ${count === Infinity ? 'all' : count}${offset > 0 ? `, offset: ${offset}` : ''}`,
  cost(plan) {
    const { startup, total } = streamingCost(plan);
    const share = Math.min(1, (plan.offset + plan.count) / Math.max(1, plan.input.estimate.rows));
    return { startup, total: startup + (total - startup) * share };
  },
  satisfy,
  distribution: ({ input }) => distributionOf(input),
  ordering: ({ input }) => orderingOf(input),
  dependsOnOrder: () => true,
  asOneTask: (plan, settings, isProbed) =>
    plan.phase === 'partial' ? overOneTask(plan, settings, isProbed) : undefined,
};

export const topN: Definition<TopN> = {
  describe: ({ count, keys }) => `TakeOrdered limit: ${count}, order: ${list(orderKeys(keys))}`,
  cost: sortingCost,
  satisfy,
  distribution: ({ input }) => distributionOf(input),
  ordering: ({ keys }) => keys,
  dependsOnOrder: () => true,
  asOneTask: overOneTask,
};

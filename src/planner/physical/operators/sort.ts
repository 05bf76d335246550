import { overOneTask } from '../../adaptive/small-pipelines.js';
import { storedKeys } from '../../adaptive/stored-keys.js';
import { withField } from '../../logical/immutable.js';
import { sortingCost } from '../cost.js';
import type { Definition } from '../definition.js';
import { list, orderKeys } from '../describe.js';
import { above } from '../nodes.js';
import type { OrderKey, Unary } from '../plan.js';
import { distributionOf } from '../properties.js';
import { ranged } from '../requirements.js';
import { withSample } from '../scans/presample.js';
import { partitionsFor } from '../shuffle-width.js';

/** An `enforced` node is there only for its parent's sake. Re-planning takes it out, and puts it back if need be. */
export interface Sort extends Unary<'sort'> {
  readonly keys: readonly OrderKey[];
  readonly global: boolean;
  readonly enforced: boolean;
}

export const sort: Definition<Sort> = {
  create(plan, needed, _, creator) {
    const { input, keys } = creator.withOrder(plan.input, needed, plan.keys);
    const planKeysAlone = () => creator.withOrder(plan.input, new Set(), plan.keys);
    const source = plan.global ? withSample(input, planKeysAlone, creator.settings) : input;
    return { kind: 'sort', ...above(source), keys, global: plan.global, enforced: false };
  },
  describe: ({ keys }) => `Sort ${list(orderKeys(keys))}`,
  cost: sortingCost,
  satisfy: (plan, settings) => (plan.global ? withField(plan, 'input', ranged(plan.input, plan.keys, settings)) : plan),
  partitionsWanted: ({ global, input }) => (global ? partitionsFor(input.estimate.rows) : 1),
  distribution: ({ input }) => distributionOf(input),
  ordering: ({ keys }) => keys,
  mayReorder: () => true,
  asOneTask: overOneTask,
  demandsOnInput: (_, demands) => demands,
  storedKeys: ({ input }, column) => storedKeys(input, column),
};

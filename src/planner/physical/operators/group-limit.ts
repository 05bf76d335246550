import type { Column } from '../../logical/expr.js';
import type { Definition } from '../definition.js';
import { windowClauses } from '../describe.js';
import type { OrderKey, Unary } from '../plan.js';
import { distributionOf, orderingOf } from '../properties.js';

/** Drops rows whose place in their group is sure to be past `count`. It may let any of them pass. */
export interface GroupLimit extends Unary<'groupLimit'> {
  readonly partitionBy: readonly Column[];
  readonly orderBy: readonly OrderKey[];
  readonly fn: 'row_number' | 'rank' | 'dense_rank';
  readonly count: number;
}

export const groupLimit: Definition<GroupLimit> = {
  describe: (plan) => [`WindowGroupLimit ${plan.fn}() <= ${plan.count}`, ...windowClauses(plan)].join(', '),
  distribution: ({ input }) => distributionOf(input),
  ordering: ({ input }) => orderingOf(input),
  dependsOnOrder: () => true,
  demandsOnInput: (_, demands) => demands,
};

import { isSystemSnapshot } from '../../../catalog/system/relation.js';
import { overOneTask } from '../../adaptive/small-pipelines.js';
import { storedKeys } from '../../adaptive/stored-keys.js';
import { conjuncts, type Expr } from '../../logical/expr.js';
import { formatExpr } from '../../logical/format-expr.js';
import { isVolatile } from '../../logical/properties.js';
import type { Definition } from '../definition.js';
import { withGroupLimit } from '../rank-filters.js';
import { also, newNode } from '../nodes.js';
import type { Unary } from '../plan.js';
import { distributionOf, orderingOf } from '../properties.js';
import { planScan } from '../scans/create.js';

export interface Filter extends Unary<'filter'> {
  readonly predicate: Expr;
  /** Of the input's rows, as first estimated. */
  readonly share: number;
}

export const filter: Definition<Filter> = {
  create({ input: below, predicate }, needed, estimate, creator) {
    if (below.kind === 'scan' && !isSystemSnapshot(below.table))
      return planScan(below, conjuncts(predicate), needed, estimate, creator);
    const input = creator.create(below, also(needed, [predicate]));
    return {
      kind: 'filter',
      node: newNode(),
      input: input.kind === 'window' ? withGroupLimit(input, predicate) : input,
      output: input.output.filter(({ id }) => needed.has(id)),
      estimate,
      predicate,
      share: estimate.rows / Math.max(1, input.estimate.rows),
    };
  },
  describe: ({ predicate }) => `Filter ${formatExpr(predicate)}`,
  exprs: ({ predicate }) => [predicate],
  distribution: ({ input }) => distributionOf(input),
  ordering: ({ input }) => orderingOf(input),
  revisedRows: ({ input, share }) => input.estimate.rows * share,
  asOneTask: overOneTask,
  demandsOnInput: ({ predicate }, demands) => (isVolatile(predicate) ? [] : demands),
  storedKeys: ({ input }, column) => storedKeys(input, column),
};

import { overOneTask } from '../../adaptive/small-pipelines.js';
import type { Expr } from '../../logical/expr.js';
import type { Definition } from '../definition.js';
import { exprTexts, list } from '../describe.js';
import { also, canBeNull, fieldsOf, newNode } from '../nodes.js';
import type { Unary } from '../plan.js';

export interface Expand extends Unary<'expand'> {
  readonly projections: readonly (readonly Expr[])[];
}

export const expand: Definition<Expand> = {
  create({ input: below, columns, projections }, _, estimate, creator) {
    const input = creator.create(below, also([], projections.flat()));
    const output = fieldsOf(columns, (i) => projections.some((exprs) => canBeNull(exprs[i], input.output)));
    return { kind: 'expand', node: newNode(), input, output, estimate, projections };
  },
  describe: ({ projections }) => `Expand ${list(projections.map((exprs) => list(exprTexts(exprs))))}`,
  exprs: ({ projections }) => projections.flat(),
  asOneTask: overOneTask,
};

import { among, restated } from '../../adaptive/key-demands.js';
import type { Column } from '../../logical/expr.js';
import type { GenerateCall } from '../../logical/plan.js';
import { exprsOf, generatedColumns } from '../../logical/tree.js';
import type { Definition } from '../definition.js';
import { callText, list } from '../describe.js';
import { also, fieldsOf, newNode } from '../nodes.js';
import type { Unary } from '../plan.js';
import { distributionOf, isVolatileNode, orderingOf } from '../properties.js';

/** Outputs some of the input's columns, then all those of the calls, and then the ordinality. */
export interface Generate extends Unary<'generate'> {
  readonly calls: readonly GenerateCall[];
  readonly ordinality?: Column;
  readonly outer: boolean;
}

export const generate: Definition<Generate> = {
  create(plan, needed, estimate, creator) {
    const input = creator.create(plan.input, also(needed, exprsOf(plan)));
    const passed = input.output.filter(({ id }) => needed.has(id));
    const output = [...passed, ...fieldsOf(generatedColumns(plan), () => true)];
    return { ...plan, node: newNode(), input, output, estimate };
  },
  describe: ({ calls, ordinality, outer }) =>
    [
      `Generate ${list(calls.map(({ fn, args }) => callText(fn, args)))}`,
      ...(ordinality ? ['with ordinality'] : []),
      ...(outer ? ['outer'] : []),
    ].join(', '),
  exprs: ({ calls }) => calls.flatMap(({ args }) => args),
  distribution: ({ input }) => distributionOf(input),
  ordering: ({ input }) => orderingOf(input),
  demandsOnInput: (plan, demands) => (isVolatileNode(plan) ? [] : restated(demands, among(plan.input.output))),
};

import { byPosition, restated } from '../../adaptive/key-demands.js';
import { overOneTask } from '../../adaptive/small-pipelines.js';
import { storedKeys } from '../../adaptive/stored-keys.js';
import type { Expr } from '../../logical/expr.js';
import { hasEffect, isVolatile } from '../../logical/properties.js';
import type { Definition } from '../definition.js';
import { exprTexts, list } from '../describe.js';
import { also, positionOf, projection } from '../nodes.js';
import type { OrderKey, Unary } from '../plan.js';
import { type Distribution, distributionOf, orderingOf, UNKNOWN } from '../properties.js';

export interface Project extends Unary<'project'> {
  readonly exprs: readonly Expr[];
}

/** The output columns that are copies of an input column. */
const copiesOf = ({ exprs, output }: Project, id: number) =>
  output.filter((_, i) => exprs[i].kind === 'column' && exprs[i].id === id);

function distribution(plan: Project): Distribution {
  const below = distributionOf(plan.input);
  if (below.kind === 'range') return UNKNOWN;
  if (below.kind !== 'hash') return below;
  const copies = (ids: ReadonlySet<number>) =>
    new Set([...ids].flatMap((id) => copiesOf(plan, id).map((copy) => copy.id)));
  return { ...below, keys: below.keys.map(copies) };
}

/** The longest start of the input's order that it keeps. */
function ordering(plan: Project): OrderKey[] {
  const kept = orderingOf(plan.input).map((key) => ({ ...key, column: copiesOf(plan, key.column.id)[0] }));
  const lost = kept.findIndex(({ column }) => !column);
  return lost < 0 ? kept : kept.slice(0, lost);
}

export const project: Definition<Project> = {
  create(plan, needed, estimate, creator) {
    const items = plan.items.filter(({ column, expr }) => needed.has(column.id) || hasEffect(expr));
    const exprs = items.map(({ expr }) => expr);
    return projection(creator.create(plan.input, also([], exprs)), items, estimate);
  },
  describe({ exprs, output }) {
    const items = exprTexts(exprs).map((text, i) => (text === output[i].name ? text : `${text} AS ${output[i].name}`));
    return `Project ${list(items)}`;
  },
  exprs: ({ exprs }) => exprs,
  distribution,
  ordering,
  revisedRows: ({ input }) => input.estimate.rows,
  asOneTask: overOneTask,
  demandsOnInput: ({ exprs, output }, demands) =>
    exprs.some(isVolatile) ? [] : restated(demands, byPosition(output, exprs)),
  storedKeys({ input, exprs, output }, column) {
    const expr = exprs[positionOf(output, column)];
    return expr.kind === 'column' ? storedKeys(input, expr) : undefined;
  },
};

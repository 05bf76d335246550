// Which column of which relation a result's column shows, for clients that look it up in the catalog.
import type { LogicalPlan, NamedExpr } from '../../logical/plan.js';
import { nodesOf, outputOf } from '../../logical/tree.js';
import type { Binding } from '../binding.js';

export interface ColumnOrigin {
  readonly relation: number;
  /** Among the relation's columns, from 0. */
  readonly place: number;
}

/** By statement, and then by column id. */
const ORIGINS = new WeakMap<Binding['statement'], Map<number, ColumnOrigin>>();

/** `plan` gives the relation's columns in order. A view is noted after what it reads, and so hides that. */
export function noteOrigins(plan: LogicalPlan, relation: number, { statement }: Binding): LogicalPlan {
  const origins = ORIGINS.get(statement) ?? new Map<number, ColumnOrigin>();
  ORIGINS.set(statement, origins);
  outputOf(plan).forEach(({ id }, place) => origins.set(id, { relation, place }));
  return plan;
}

export const definitionsIn = (node: LogicalPlan): readonly NamedExpr[] =>
  node.kind === 'project' ? node.items : node.kind === 'aggregate' ? node.groups : [];

/** One for each output column; undefined where the value is computed. */
export function originsOf(plan: LogicalPlan, { statement }: Binding): (ColumnOrigin | undefined)[] {
  const origins = ORIGINS.get(statement);
  if (!origins) return [];
  const sources = new Map<number, number>();
  for (const { column, expr } of nodesOf(plan).flatMap(definitionsIn)) {
    if (expr.kind === 'column' && expr.id !== column.id) sources.set(column.id, expr.id);
  }
  return outputOf(plan).map(({ id }) => {
    let at: number | undefined = id;
    while (at !== undefined && !origins.has(at)) at = sources.get(at);
    return at === undefined ? undefined : origins.get(at);
  });
}

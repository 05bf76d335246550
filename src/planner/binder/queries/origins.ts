// Which column of which relation a result's column shows, for clients that look it up in the catalog.
import type { Column } from '../../logical/expr.js';
import type { LogicalPlan, NamedExpr } from '../../logical/plan.js';
import { nodesOf, outputOf } from '../../logical/tree.js';
import type { Binding } from '../binding.js';

export interface ColumnOrigin {
  readonly relation: number;
  /** Among the relation's columns, from 0. */
  readonly place: number;
}

/** By statement, in the order in which they were read. */
const READS = new WeakMap<Binding['statement'], { readonly relation: number; readonly columns: readonly Column[] }[]>();

/** `plan` gives the relation's columns in order. A view is noted after what it reads, and so hides that. */
export function noteOrigins(plan: LogicalPlan, relation: number, { statement }: Binding): LogicalPlan {
  const reads = READS.get(statement) ?? [];
  if (reads.push({ relation, columns: outputOf(plan) }) === 1) READS.set(statement, reads);
  return plan;
}

export const definitionsIn = (node: LogicalPlan): readonly NamedExpr[] =>
  node.kind === 'project' ? node.items : node.kind === 'aggregate' ? node.groups : [];

/** One for each output column; undefined where the value is computed. */
export function originsOf(plan: LogicalPlan, { statement }: Binding): (ColumnOrigin | undefined)[] {
  const reads = READS.get(statement);
  if (!reads) return [];
  const origins = new Map<number, ColumnOrigin>();
  for (const { relation, columns } of reads) columns.forEach(({ id }, place) => origins.set(id, { relation, place }));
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

import { and, columnsIn, conjuncts, type Expr, newColumn, ref, rewriteExpr, sameExpr } from '../../logical/expr.js';
import type { Aggregate, AggregateCall, Expand, LogicalPlan, NamedExpr, Values } from '../../logical/plan.js';
import { isVolatile } from '../../logical/properties.js';
import { outputOf } from '../../logical/tree.js';
import { isPassThrough, renewed, select } from '../build.js';
import { countGroups, estimate } from '../estimate.js';
import { everywhere } from '../rule.js';
import { isMergeable, mergeOf } from './partial.js';

/** Where no set has all the keys, grouping by them all must leave at most this share of the rows. */
const MAX_SHARE_LEFT = 0.1;

/** The input of grouping sets: each row once for each set, and a row that no call counts for each empty set. */
interface Sets {
  readonly expand: Expand;
  readonly seeds?: Values;
  /** Where a column of the input lies in the projections and in the seeds. */
  placeOf(id: number): number;
}

function setsOf(input: LogicalPlan): Sets | undefined {
  const [expand, seeds, more] = input.kind === 'union' ? input.inputs : [input];
  if (expand.kind !== 'expand' || (seeds && seeds.kind !== 'values') || more) return undefined;
  const columns = outputOf(input);
  return { expand, seeds, placeOf: (id) => columns.findIndex((column) => column.id === id) };
}

/** The call over the rows that are expanded, if it reads the same in every set and nothing in the seeds. */
function beforeExpanding(call: AggregateCall, { expand, seeds, placeOf }: Sets): AggregateCall | undefined {
  const [first] = expand.projections;
  const tests = call.filter ? conjuncts(call.filter) : [];
  const isTheSame = [...columnsIn([...call.args, ...tests]).keys()]
    .map(placeOf)
    .every((place) => place >= 0 && expand.projections.every((row) => sameExpr(row[place], first[place])));
  const rejectsSeeds = (test: Expr) =>
    test.kind === 'column' && seeds?.rows.every((row) => row[placeOf(test.id)] === false);
  if (!isMergeable(call) || !isTheSame || (seeds && !tests.some(rejectsSeeds))) return undefined;
  const below = (expr: Expr): Expr =>
    rewriteExpr(expr, (node) => (node.kind === 'column' ? first[placeOf(node.id)] : node));
  const kept = tests.map(below).filter((test) => test.kind !== 'literal' || test.value !== true);
  return {
    ...call,
    column: newColumn(call.column.name, call.column.type),
    args: call.args.map(below),
    filter: kept.length > 0 ? and(kept) : undefined,
  };
}

function groupedFirst(plan: Aggregate, sets: Sets, partials: readonly AggregateCall[]): LogicalPlan | undefined {
  const { expand, seeds, placeOf } = sets;
  const places = plan.groups.map(({ column }) => placeOf(column.id));
  const rows = expand.projections.map((row) => places.map((place) => row[place]));
  const keys: NamedExpr[] = [];
  const keyOf = (expr: Expr): NamedExpr | undefined => keys.find((key) => sameExpr(key.expr, expr));
  for (const row of rows)
    for (const [i, expr] of row.entries())
      if (expr.kind !== 'literal' && !keyOf(expr))
        keys.push({ column: newColumn(plan.groups[i].column.name, expr.type), expr });
  if (keys.length === 0) return undefined;
  if (!rows.some((row) => new Set(row.flatMap((expr) => keyOf(expr) ?? [])).size === keys.length)) {
    const below = estimate(expand.input);
    const exprs = keys.map(({ expr }) => expr);
    if (countGroups(exprs, below) > below.rows * MAX_SHARE_LEFT) return undefined;
  }

  const states = renewed(partials.map(({ column }) => column));
  const columns = [...plan.groups.map(({ column }) => column), ...states];
  const expanded: Expand = {
    kind: 'expand',
    input: { kind: 'aggregate', input: expand.input, groups: keys, calls: partials },
    columns: seeds ? renewed(columns) : columns,
    projections: rows.map((row) => [
      ...row.map((expr) => (expr.kind === 'literal' ? expr : ref((keyOf(expr) as NamedExpr).column))),
      ...partials.map(({ column }) => ref(column)),
    ]),
  };
  const seedRows = seeds?.rows.map((row) => [...places.map((place) => row[place]), ...states.map(() => null)]);
  const input: LogicalPlan = seedRows
    ? { kind: 'union', columns, inputs: [expanded, { kind: 'values', columns: renewed(columns), rows: seedRows }] }
    : expanded;
  const merges = plan.calls.map((call, i) => mergeOf(call, ref(states[i])));
  const values = new Map(plan.calls.map(({ column }, i) => [column.id, merges[i].value]));
  return select({ ...plan, input, calls: merges.map(({ merge }) => merge) }, outputOf(plan), values);
}

/** Grouping sets group by all their keys first, so that what is repeated for each set is groups rather than rows. */
export const aggregateBeforeExpand = everywhere((plan) => {
  if (plan.kind !== 'aggregate' || !plan.groups.every(isPassThrough)) return plan;
  const sets = setsOf(plan.input);
  if (!sets || sets.expand.projections.some((row) => row.some(isVolatile))) return plan;
  const partials = plan.calls.flatMap((call) => beforeExpanding(call, sets) ?? []);
  return (partials.length === plan.calls.length && groupedFirst(plan, sets, partials)) || plan;
});

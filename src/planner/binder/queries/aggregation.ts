import { BOOLEAN, INT4 } from '../../../catalog/types/type.js';
import {
  and,
  type Column,
  type ColumnRef,
  compare,
  type Expr,
  FALSE,
  literal,
  mapArgs,
  newColumn,
  ref,
  sameExpr,
  TRUE,
} from '../../logical/expr.js';
import type { Aggregate, AggregateCall, LogicalPlan, NamedExpr } from '../../logical/plan.js';
import { columnsNeededBy } from '../../logical/scope.js';
import { mapExprs, passThrough, project } from '../../logical/tree.js';
import { mapColumns, mapColumnsInPlan } from '../deep-rewrite.js';
import { inputsOf } from '../expressions/aggregates.js';
import { addComputedOnce } from '../expressions/operands.js';
import type { Level, Scope } from '../scope.js';
import type { Grouping } from './grouping-sets.js';
import { columnsDecidedBy } from './system-columns.js';

export interface Aggregation {
  readonly plan: LogicalPlan;
  /** Rewrites an expression over the input into one over the groups. */
  readonly regroup: (expr: Expr) => Expr;
}

const nameOf = (key: Expr): string => (key.kind === 'column' ? key.name : 'key');
const renewed = ({ name, type }: Column): Column => newColumn(name, type);

function aggregateOnce(input: LogicalPlan, { keys }: Grouping, level: Level): Aggregate {
  const groups = keys.map((key) =>
    key.kind === 'column' && level.inputs.has(key.id)
      ? passThrough({ id: key.id, name: key.name, type: key.type })
      : { column: newColumn(nameOf(key), key.type), expr: key },
  );
  return { kind: 'aggregate', input, groups, calls: level.aggregates };
}

/** An empty set has a group even with no input. A seed row, which no call counts, makes sure of it. */
function seedEmptySets(aggregate: Aggregate, expand: LogicalPlan & { kind: 'expand' }, seeded: number[]): Aggregate {
  const isReal = newColumn('is_real', BOOLEAN);
  const columns = [...expand.columns, isReal];
  const real = {
    ...expand,
    columns: columns.map(renewed),
    projections: expand.projections.map((row) => [...row, TRUE]),
  };
  const rows = seeded.map((set) => [...expand.columns.slice(1).map(() => null), set, FALSE.value]);
  const seeds: LogicalPlan = { kind: 'values', columns: columns.map(renewed), rows };
  const calls = aggregate.calls.map((call): AggregateCall => ({
    ...call,
    filter: and([ref(isReal), call.filter ?? TRUE]),
  }));
  return { ...aggregate, input: { kind: 'union', inputs: [real, seeds], columns }, calls };
}

/** Repeats each row for every set, with the keys outside the set made NULL. The last group is the set's number. */
function aggregateSets(input: LogicalPlan, { keys, sets }: Grouping, level: Level): Aggregate {
  const needed = level.aggregates.flatMap(inputsOf).flatMap(columnsNeededBy);
  const carried = [...new Map(needed.filter(({ id }) => level.owns(id)).map((column) => [column.id, column])).values()];
  const computed: NamedExpr[] = [...carried, ...keys].map((expr) => ({
    column: newColumn(nameOf(expr), expr.type),
    expr,
  }));
  const columns = [...computed.map(({ column }) => renewed(column)), newColumn('grouping_set', INT4)];
  const projections = sets.map((set, number) => [
    ...computed.map(({ column }, i) =>
      i < carried.length || set.includes(i - carried.length) ? ref(column) : literal(null, column.type),
    ),
    literal(number, INT4),
  ]);
  const expand = { kind: 'expand', input: project(input, computed), columns, projections } as const;

  const copies = new Map(carried.map(({ id }, i) => [id, ref(columns[i])]));
  const groups = columns.slice(carried.length).map(passThrough);
  const aggregate = mapExprs({ kind: 'aggregate', input: expand, groups, calls: level.aggregates }, (expr) =>
    mapColumns(expr, (column) => copies.get(column.id) ?? column),
  ) as Aggregate;
  const emptySets = sets.flatMap((set, number) => (set.length === 0 ? [number] : []));
  return emptySets.length > 0 ? seedEmptySets(aggregate, expand, emptySets) : aggregate;
}

/** GROUPING(a, b) has a bit for each argument that the row's set leaves out. */
function groupingValue(args: readonly Expr[], { keys, sets }: Grouping, plan: Aggregate, { binding }: Scope): Expr {
  const places = args.map((arg) => {
    const place = keys.findIndex((key) => sameExpr(key, arg));
    if (place >= 0) return place;
    throw binding.error(
      '42803',
      'arguments to GROUPING must be grouping expressions of the associated query level',
      arg,
    );
  });
  const masks = sets.map((set) => places.reduce((mask, place) => mask * 2 + Number(!set.includes(place)), 0));
  const branches = masks.flatMap((mask, number) =>
    mask === 0 ? [] : [compare('=', ref(plan.groups[keys.length].column), literal(number, INT4)), literal(mask, INT4)],
  );
  return branches.length > 0 ? { kind: 'case', type: INT4, args: [...branches, literal(0, INT4)] } : literal(0, INT4);
}

/** Grouping by a catalog table's primary key makes its other columns usable, as keys that split no group. */
function withDependentKeys(grouping: Grouping, { binding, level }: Scope): Grouping {
  if (grouping.sets.length > 1) return grouping;
  const added = grouping.keys
    .flatMap((key) => columnsDecidedBy(key, binding).map(ref))
    .filter((column) => level.inputs.has(column.id) && !grouping.keys.some((key) => sameExpr(key, column)));
  const keys = [...grouping.keys, ...added];
  return added.length === 0 ? grouping : { keys, sets: [keys.map((_, place) => place)] };
}

export function planAggregation(source: LogicalPlan, written: Grouping, scope: Scope): Aggregation {
  const { binding, level } = scope;
  const grouping = withDependentKeys(written, scope);
  const { keys, sets } = grouping;
  const input = addComputedOnce(source, [...keys, ...level.aggregates.flatMap(inputsOf)], level);
  const plan = (sets.length === 1 ? aggregateOnce : aggregateSets)(input, grouping, level);
  const groupings = new Map(
    level.groupings.map(({ column, args }) => [column.id, groupingValue(args, grouping, plan, scope)]),
  );

  function asKey(expr: Expr): Expr | undefined {
    // A constant that merely equals a key is still that constant in the rows where the key is NULL.
    const place = keys.findIndex((key) => key === expr || (key.kind !== 'literal' && sameExpr(key, expr)));
    return place < 0 ? undefined : ref(plan.groups[place].column);
  }

  function ungrouped(column: ColumnRef, isInSubquery: boolean): Expr {
    const name = level.inputs.get(column.id);
    if (name === undefined) return groupings.get(column.id) ?? column;
    const message = isInSubquery
      ? `subquery uses ungrouped column "${name}" from outer query`
      : `column "${name}" must appear in the GROUP BY clause or be used in an aggregate function`;
    throw binding.error('42803', message, column);
  }

  function regroup(expr: Expr): Expr {
    const key = asKey(expr);
    if (key) return key;
    if (expr.kind === 'column') return ungrouped(expr, false);
    if (expr.kind !== 'subquery') return mapArgs(expr, regroup);
    const inner = mapColumnsInPlan(expr.plan, (column) => asKey(column) ?? ungrouped(column, true));
    return mapArgs({ ...expr, plan: inner }, regroup);
  }

  return { plan, regroup };
}

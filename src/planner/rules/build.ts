import { functionId } from '../../catalog/functions/definition.js';
import { aggregateById } from '../../catalog/functions/registry.js';
import type { SqlType } from '../../catalog/types/type.js';
import { and, type Column, type Expr, ifElse, literal, newColumn, ref } from '../logical/expr.js';
import type { AggregateCall, Join, JoinType, LogicalPlan, NamedExpr } from '../logical/plan.js';
import { filter, outputOf, passThrough, project } from '../logical/tree.js';

export const nullOf = (type: SqlType): Expr => literal(null, type);
export const coalesce = (first: Expr, second: Expr): Expr => ({
  kind: 'coalesce',
  type: first.type,
  args: [first, second],
});
export const onlyIf = (condition: Expr, value: Expr): Expr => ifElse(condition, value, nullOf(value.type));

/** A new column for an expression, unless it is one already. */
export const named = (expr: Expr, name: string): NamedExpr =>
  expr.kind === 'column'
    ? passThrough({ id: expr.id, name: expr.name, type: expr.type })
    : { column: newColumn(name, expr.type), expr };

export const isPassThrough = ({ column, expr }: NamedExpr): boolean => expr.kind === 'column' && expr.id === column.id;

export function definitionsOf(items: readonly NamedExpr[]): Map<number, Expr> {
  const definitions = new Map<number, Expr>();
  for (let i = 0; i < items.length; i++) definitions.set(items[i].column.id, items[i].expr);
  return definitions;
}

/** Columns of the same names and types, under new ids. */
export const renewed = (columns: readonly Column[]): Column[] => columns.map(({ name, type }) => newColumn(name, type));

/** What lies below the projections that only drop or reorder columns. */
export const underSelections = (plan: LogicalPlan): LogicalPlan =>
  plan.kind === 'project' && plan.items.every(isPassThrough) ? underSelections(plan.input) : plan;

export const sameColumns = (a: readonly Column[], b: readonly Column[]): boolean =>
  a.length === b.length && a.every((column, i) => column.id === b[i].id);

export function givesAlready(plan: LogicalPlan, items: readonly NamedExpr[]): boolean {
  if (!items.every(isPassThrough)) return false;
  const output = outputOf(plan);
  return output.length === items.length && items.every(({ column }, i) => column.id === output[i].id);
}

/** A projection, unless the plan gives these items already. */
export function projectIfNeeded(plan: LogicalPlan, items: readonly NamedExpr[]): LogicalPlan {
  return givesAlready(plan, items) ? plan : project(plan, items);
}

/** The plan with exactly these columns: its own, or computed from its own as `values` says. */
export function select(plan: LogicalPlan, columns: readonly Column[], values?: ReadonlyMap<number, Expr>): LogicalPlan {
  if (!values?.size) return sameColumns(outputOf(plan), columns) ? plan : project(plan, columns.map(passThrough));
  const items = columns.map((column) => ({ column, expr: values.get(column.id) ?? ref(column) }));
  return projectIfNeeded(plan, items);
}

/** Appends the items whose columns are not in the list yet. */
export function withItems(items: readonly NamedExpr[], more: readonly NamedExpr[]): NamedExpr[] {
  const ids = new Set(items.map(({ column }) => column.id));
  return [...items, ...more.filter(({ column }) => !ids.has(column.id) && ids.add(column.id))];
}

/** The plan with further columns. */
export const extend = (plan: LogicalPlan, items: readonly NamedExpr[]): LogicalPlan =>
  projectIfNeeded(plan, withItems(outputOf(plan).map(passThrough), items));

/** The projections and filters at the top of `written`, over an input that has their columns. None of its own is lost. */
export function stackedOn(written: LogicalPlan, input: LogicalPlan): LogicalPlan {
  if (written.kind === 'filter') return filter(stackedOn(written.input, input), [written.predicate]);
  return written.kind === 'project' ? extend(stackedOn(written.input, input), written.items) : input;
}

export const join = (
  type: JoinType,
  left: LogicalPlan,
  right: LogicalPlan,
  predicates: readonly Expr[] = [],
): Join => ({
  kind: 'join',
  type,
  left,
  right,
  condition: and(predicates),
});

export const emptyRelation = (columns: readonly Column[]): LogicalPlan => ({ kind: 'values', columns, rows: [] });

/** A call of an aggregate whose one parameter is `any`, or else is the argument's own type. */
export function aggregateCall(
  name: 'count' | 'min' | 'max' | 'any_value' | 'sum',
  arg: Expr,
  wanted?: Expr,
): AggregateCall {
  const kind = arg.type.kind;
  const fn = functionId({ name, params: [name === 'sum' && kind !== 'unknown' ? kind : 'any'] });
  const { returns } = aggregateById(fn);
  const type = typeof returns === 'function' ? returns([{ type: arg.type }]) : returns;
  return { column: newColumn(name, type), fn, args: [arg], distinct: false, orderBy: [], filter: wanted };
}

/** Splits a list into the items that pass a test and the rest. */
export function partition<Item>(
  items: readonly Item[],
  test: (item: Item, index: number) => boolean,
): [Item[], Item[]] {
  const parts: [Item[], Item[]] = [[], []];
  for (let i = 0; i < items.length; i++) parts[test(items[i], i) ? 0 : 1].push(items[i]);
  return parts;
}

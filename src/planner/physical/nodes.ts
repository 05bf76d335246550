// Constructors and small readers of physical plans.
import type { Settings } from '../../catalog/settings/settings.js';
import { type Column, columnsIn, type Expr, newColumn, ref } from '../logical/expr.js';
import { newId } from '../logical/ids.js';
import type { NamedExpr } from '../logical/plan.js';
import { isNullable } from '../logical/properties.js';
import { passThrough } from '../logical/tree.js';
import type {
  Accumulation,
  Exchange,
  Field,
  Join,
  OrderKey,
  Partitioning,
  PhysicalPlan,
  Resizing,
  Side,
  Size,
  Sort,
  StageRead,
  Values,
} from './plan.js';

export interface PlanningContext {
  readonly settings: Settings;
  /** The most bytes that a slot is asked to hold for one broadcast or runtime filter. */
  readonly broadcastLimit: number;
  readonly slotCount: number;
}

/** The ids of the columns that the parent reads. A node may give more. */
export type Needed = ReadonlySet<number>;

export function also(needed: Iterable<number>, exprs: readonly Expr[]): Needed {
  const ids = new Set(needed);
  for (const id of columnsIn(exprs).keys()) ids.add(id);
  return ids;
}

export const named = (expr: Expr): NamedExpr =>
  expr.kind === 'column' ? passThrough(expr) : { column: newColumn('key', expr.type), expr };

export const newNode = newId;

/** The common part of a node that gives the columns of its input. */
export const above = (input: PhysicalPlan) => ({
  node: newNode(),
  input,
  output: input.output,
  estimate: input.estimate,
});

export const field = ({ id, name, type }: Column, nullable: boolean): Field => ({ id, name, type, nullable });

export const fieldsOf = (columns: readonly Column[], nullable: (index: number) => boolean): Field[] =>
  columns.map((column, index) => field(column, nullable(index)));

export const isAmong = (columns: readonly Column[], { id }: Column): boolean =>
  columns.some((column) => column.id === id);

export function positionOf(fields: readonly Column[], { id, name }: Pick<Column, 'id' | 'name'>): number {
  for (let position = 0; position < fields.length; position++) if (fields[position].id === id) return position;
  throw new Error(`column ${name} is not among an operator's inputs`);
}

export const fieldOf = (fields: readonly Field[], column: Column): Field => fields[positionOf(fields, column)];

export const canBeNull = (expr: Expr, fields: readonly Field[]): boolean =>
  isNullable(expr, (id) => fields[positionOf(fields, { id, name: `#${id}` })].nullable);

/** Adds nothing when the input gives exactly these columns. */
export function projection(
  input: PhysicalPlan,
  items: readonly NamedExpr[],
  estimate: Size = input.estimate,
): PhysicalPlan {
  const unchanged = ({ column, expr }: NamedExpr, i: number): boolean =>
    expr.kind === 'column' && expr.id === column.id && input.output[i].id === column.id;
  if (items.length === input.output.length && items.every(unchanged)) return input;
  const output = items.map(({ column, expr }) => field(column, canBeNull(expr, input.output)));
  return { kind: 'project', node: newNode(), input, output, estimate, exprs: items.map(({ expr }) => expr) };
}

export const exchange = (
  input: PhysicalPlan,
  partitioning: Partitioning,
  resizing: Resizing = 'coalesce',
  enforced = true,
): Exchange => ({
  kind: 'exchange',
  node: newNode(),
  input,
  output: input.output,
  estimate: input.estimate,
  partitioning,
  resizing,
  enforced,
});

/** One that re-planning leaves in place. */
export const fixedExchange = (input: PhysicalPlan, partitioning: Partitioning, resizing?: Resizing): Exchange =>
  exchange(input, partitioning, resizing, false);

export const localSort = (input: PhysicalPlan, keys: readonly OrderKey[]): Sort => ({
  kind: 'sort',
  ...above(input),
  keys,
  global: false,
  enforced: true,
});

export const emptyRelation = (output: readonly Field[]): Values => ({
  kind: 'values',
  node: newNode(),
  output,
  estimate: { rows: 0, bytes: 0 },
  rows: [],
});

export const ascending = (column: Column): OrderKey => ({ column, descending: false, nullsFirst: true });

/** What combines the partial results of an accumulation. */
export const merging = ({ column, accumulator }: Accumulation): Accumulation => ({
  column,
  accumulator: accumulator === 'count' || accumulator === 'countRows' ? 'sumCounts' : accumulator,
  arg: ref(column),
});

export const SIDES = ['left', 'right'] as const;

export const opposite = (side: Side): Side => (side === 'left' ? 'right' : 'left');
export const isShuffled = ({ strategy }: Join): boolean => strategy === 'shuffledHash' || strategy === 'sortMerge';
export const isBroadcast = ({ strategy }: Join): boolean =>
  strategy === 'broadcastHash' || strategy === 'broadcastNestedLoop';

export const isMaterialized = (plan: PhysicalPlan): plan is Exchange | StageRead =>
  plan.kind === 'exchange' || plan.kind === 'stageRead';

export const isFinished = (plan: PhysicalPlan): plan is StageRead & { measured: true } =>
  plan.kind === 'stageRead' && plan.measured;

export const isEnforced = (plan: PhysicalPlan): plan is (Exchange | Sort) & { enforced: true } =>
  (plan.kind === 'exchange' || plan.kind === 'sort') && plan.enforced;

export const withoutEnforcedSort = (plan: PhysicalPlan): PhysicalPlan =>
  plan.kind === 'sort' && plan.enforced ? plan.input : plan;

export function partitionCount(partitioning: Partitioning): number {
  return 'count' in partitioning ? partitioning.count : 1;
}

// Constructors and small readers of physical plans.
import type { Settings } from '../../catalog/settings/settings.js';
import { type Column, type Expr, ref } from '../logical/expr.js';
import { newId } from '../logical/ids.js';
import type { NamedExpr } from '../logical/plan.js';
import { canFail, isNullable, isVolatile } from '../logical/properties.js';
import { exprsOfCall } from '../logical/window.js';
import type {
  Accumulation,
  Exchange,
  Field,
  Join,
  OrderKey,
  Partitioning,
  PhysicalPlan,
  Side,
  Size,
  Sort,
  Values,
} from './plan.js';

export interface PlanningContext {
  readonly settings: Settings;
  /** The most bytes that a slot is asked to hold for one broadcast or runtime filter. */
  readonly broadcastLimit: number;
  readonly slotCount: number;
}

export const newNode = newId;

/** The common part of a node that gives the columns of its input. */
export const above = (input: PhysicalPlan) => ({
  node: newNode(),
  input,
  output: input.output,
  estimate: input.estimate,
});

export const field = ({ id, name, type }: Column, nullable: boolean): Field => ({ id, name, type, nullable });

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

export const exchange = (input: PhysicalPlan, partitioning: Partitioning): Exchange => ({
  kind: 'exchange',
  ...above(input),
  partitioning,
  resizing: 'coalesce',
  enforced: true,
});

export const localSort = (input: PhysicalPlan, keys: readonly OrderKey[]): Sort => ({
  ...above(input),
  kind: 'sort',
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

export const withoutEnforcedSort = (plan: PhysicalPlan): PhysicalPlan =>
  plan.kind === 'sort' && plan.enforced ? plan.input : plan;

export function partitionCount(partitioning: Partitioning): number {
  return 'count' in partitioning ? partitioning.count : 1;
}

/** What the operator itself evaluates. */
export function exprsIn(node: PhysicalPlan): readonly (Expr | undefined)[] {
  switch (node.kind) {
    case 'scan':
      return node.filters;
    case 'filter':
      return [node.predicate];
    case 'project':
      return node.exprs;
    case 'expand':
      return node.projections.flat();
    case 'window':
      return node.calls.flatMap(exprsOfCall);
    case 'generate':
      return node.calls.flatMap(({ args }) => args);
    case 'join':
      return [node.residual];
    case 'aggregate':
      return [
        ...node.accumulations.flatMap(({ arg, filter }) => [arg, filter]),
        ...node.bodies.flatMap(({ args, filter, orderBy }) => [...args, filter, ...orderBy.map(({ expr }) => expr)]),
      ];
    default:
      return [];
  }
}

/** Whether it may be spared a row with no other change than that row's absence: no error is missed, and no draw. */
export const isInert = (node: PhysicalPlan): boolean =>
  exprsIn(node).every((expr) => !expr || !(canFail(expr) || isVolatile(expr)));

export const isVolatileNode = (node: PhysicalPlan): boolean => exprsIn(node).some((expr) => expr && isVolatile(expr));

// The pieces of the queries that statements make for themselves.
import type { ColumnDefinition, TableSnapshot } from '../../../catalog/tables/table.js';
import { INT8 } from '../../../catalog/types/type.js';
import type { Value } from '../../../catalog/types/value.js';
import { type Expr, newColumn } from '../../../planner/logical/expr.js';
import type { AggregateCall, LogicalPlan, Scan } from '../../../planner/logical/plan.js';

export type Rows = readonly (readonly Value[])[];

export const valuesPlan = (columns: readonly ColumnDefinition[], rows: Rows): LogicalPlan => ({
  kind: 'values',
  columns: columns.map(({ name, type }) => newColumn(name, type)),
  rows,
});

export const scanOf = (table: TableSnapshot): Scan => ({
  kind: 'scan',
  table,
  columns: table.columns.map(({ name, type }, index) => ({ ...newColumn(name, type), index })),
});

export const call = (fn: string, args: readonly Expr[], type = INT8): AggregateCall => ({
  column: newColumn(fn, type),
  fn,
  args,
  distinct: false,
  orderBy: [],
});

export const totals = (input: LogicalPlan, calls: readonly AggregateCall[]): LogicalPlan => ({
  kind: 'aggregate',
  input,
  groups: [],
  calls,
});

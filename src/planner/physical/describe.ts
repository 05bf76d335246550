// The pieces of an operator's line of EXPLAIN.
import type { Column, Expr } from '../logical/expr.js';
import { formatExpr } from '../logical/format-expr.js';
import { traitsOf } from './definition.js';
import type { GroupLimit, OrderKey, Partitioning, PhysicalPlan, Window } from './plan.js';

export const describeOperator = (plan: PhysicalPlan): string => traitsOf(plan).describe(plan);

export const list = (items: readonly string[]): string => `[${items.join(', ')}]`;
export const names = (columns: readonly Column[]): string[] => columns.map(({ name }) => name);
export const exprTexts = (items: readonly Expr[]): string[] => items.map((expr) => formatExpr(expr));

export const labelled = (label: string, items: readonly string[]): string[] =>
  items.length > 0 ? [`${label}: ${list(items)}`] : [];

export const filterClause = (filter?: Expr): string => (filter ? ` FILTER (WHERE ${formatExpr(filter)})` : '');

export const callText = (fn: string, args: readonly Expr[]): string =>
  `${fn.split('(')[0]}(${exprTexts(args).join(', ')})`;

export const orderKeys = (keys: readonly OrderKey[]): string[] =>
  keys.map(({ column, descending, nullsFirst, grouped }) => {
    if (grouped) return `${column.name} GROUPED`;
    const nulls = nullsFirst === descending ? '' : ` NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
    return `${column.name} ${descending ? 'DESC' : 'ASC'}${nulls}`;
  });

export const windowClauses = ({ partitionBy, orderBy }: Window | GroupLimit): string[] => [
  ...labelled('partition', names(partitionBy)),
  ...labelled('order', orderKeys(orderBy)),
];

export function describeExchange(partitioning: Partitioning): string {
  switch (partitioning.kind) {
    case 'broadcast':
      return 'BroadcastExchange';
    case 'single':
      return 'Exchange SinglePartition';
    case 'any':
      return 'Exchange materialized';
    case 'sampled':
      return 'Exchange sampled';
    case 'hash':
      return `Exchange hashpartitioning(${[...names(partitioning.keys), partitioning.count].join(', ')})`;
    case 'range':
      return `Exchange rangepartitioning(${[...orderKeys(partitioning.keys), partitioning.count].join(', ')})`;
    case 'roundRobin':
      return `Exchange RoundRobinPartitioning(${partitioning.count})`;
  }
}

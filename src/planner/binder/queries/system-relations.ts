import type { SystemRelation } from '../../../catalog/system/relation.js';
import { newColumn } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';

export const readSystemRelation = ({ columns, rows }: SystemRelation): LogicalPlan => ({
  kind: 'values',
  columns: columns.map(({ name, type }) => newColumn(name, type)),
  rows,
});

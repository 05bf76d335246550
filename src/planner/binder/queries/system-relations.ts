import { contentsOf, sampledSummary, sourceOf } from '../../../catalog/system/contents.js';
import type { SystemRelation, SystemSnapshot } from '../../../catalog/system/relation.js';
import type { ColumnSummary } from '../../../catalog/tables/table.js';
import { newColumn } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import type { Binding } from '../binding.js';
import type { QualifiedName } from '../statement.js';
import { noteSystemTable } from './system-columns.js';

export function readSystemRelation(relation: SystemRelation & QualifiedName, binding: Binding): LogicalPlan {
  const { environment } = binding;
  const system = sourceOf(relation, environment);
  const contents = contentsOf(system, environment);
  const columns = relation.columns.map(({ name, type }) => newColumn(name, type));
  if (relation.columns[0].notNull) noteSystemTable({ oid: relation.oid, columns }, binding);
  // Tools join many relations that are empty here, and the optimizer drops what needs them.
  if (contents.items.length === 0) return { kind: 'values', columns, rows: [] };

  const summaries = columns.map((_, index) => {
    let summary: ColumnSummary | undefined;
    return {
      get distinct() {
        return (summary ??= sampledSummary(contents, index)).distinct;
      },
    };
  });
  const table: SystemSnapshot = {
    name: relation.name,
    columns: relation.columns,
    layout: { partitionBy: [] },
    files: [],
    system,
    statistics: { rows: contents.items.length, columns: summaries },
  };
  return { kind: 'scan', table, columns: columns.map((column, index) => ({ ...column, index })) };
}

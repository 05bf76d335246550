import type { Node } from 'libpg-query';
import type { Value } from '../../../catalog/types/value.js';
import { type Column, type Expr, newColumn } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { project } from '../../logical/tree.js';
import type { Binding } from '../binding.js';
import { isConstant, unify, valueOf } from '../expressions/coerce.js';
import { bindExpr } from '../expressions/expression.js';
import { newScope, type Surroundings } from '../scope.js';
import { itemsOf } from '../syntax.js';

export const ONE_ROW: LogicalPlan = { kind: 'values', columns: [], rows: [[]] };

export function rowsOf(lists: readonly Node[], binding: Binding): Node[][] {
  const rows = lists.map(itemsOf);
  const uneven = rows.find((row) => row.length !== rows[0].length);
  if (uneven) throw binding.error('42601', 'VALUES lists must all be the same length', uneven[0]);
  return rows;
}

/** Runs of constant rows are folded into `values` nodes. Any other row is computed on its own. */
export function planRows(binding: Binding, names: readonly string[], rows: readonly (readonly Expr[])[]): LogicalPlan {
  const newColumns = (): Column[] => names.map((name, i) => newColumn(name, rows[0][i].type));
  const inputs: LogicalPlan[] = [];
  let run: Value[][] | undefined;
  for (const row of rows) {
    if (row.every(isConstant)) {
      if (!run) inputs.push({ kind: 'values', columns: newColumns(), rows: (run = []) });
      run.push(row.map((expr) => valueOf(binding, expr)));
    } else {
      run = undefined;
      const items = newColumns().map((column, i) => ({ column, expr: row[i] }));
      inputs.push(project(ONE_ROW, items));
    }
  }
  return inputs.length === 1 ? inputs[0] : { kind: 'union', inputs, columns: newColumns() };
}

export function bindValues(lists: readonly Node[], around: Surroundings): LogicalPlan {
  const { binding } = around;
  const scope = newScope(around, 'VALUES');
  const rows = rowsOf(lists, binding).map((row) => row.map((node) => bindExpr(node, scope)));
  const columns = rows[0].map((_, i) =>
    unify(
      binding,
      rows.map((row) => row[i]),
      'VALUES',
    ),
  );
  const names = columns.map((_, i) => `column${i + 1}`);
  const typedRows = rows.map((_, row) => columns.map((column) => column[row]));
  return planRows(binding, names, typedRows);
}

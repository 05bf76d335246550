// What the statements that change a table's rows have in common.
import type { Node, RangeVar, WithClause } from 'libpg-query';
import { type Column, type Expr, newColumn, ref } from '../../../logical/expr.js';
import type { LogicalPlan } from '../../../logical/plan.js';
import { columnsNeededBy } from '../../../logical/scope.js';
import { outputOf, passThrough, project } from '../../../logical/tree.js';
import type { Binding } from '../../binding.js';
import { orText } from '../../expressions/coerce.js';
import { addComputedOnce } from '../../expressions/operands.js';
import { addRowMarks } from '../../expressions/whole-rows.js';
import { declareCtes, dropNeedlessSharing } from '../../queries/ctes.js';
import { fromItemOf, mergeNames } from '../../queries/from.js';
import { findRelation, qualifiedNameOf, writtenNameOf } from '../../queries/relations.js';
import { SelectList } from '../../queries/select-list.js';
import { type Namespace, newScope, NO_NAMES, type Scope, type VisibleColumn } from '../../scope.js';
import type { Relation } from '../../statement.js';
import { listOf } from '../../syntax.js';
import { type IdentifiedScan, type RowId, scanWithRowIds } from './row-ids.js';

export type TableRelation = Relation & { readonly kind: 'table' };

/** `action` is as in `INSERT into`. */
function findTable(written: RangeVar, action: string, binding: Binding): TableRelation {
  const relation = findRelation(writtenNameOf(written, binding), binding, written.location);
  if (relation.kind === 'table') return relation;
  const noun = relation.kind === 'view' ? 'view' : 'system table';
  throw binding.refusal(`${action} the ${noun} "${relation.name}"`, written.location);
}

/** The table that a statement changes, under the name that the statement gives it. */
export class Target {
  readonly relation: TableRelation;
  readonly scope: Scope;

  constructor(
    private readonly written: RangeVar,
    action: string,
    withClause: WithClause | undefined,
    binding: Binding,
  ) {
    this.scope = newScope(declareCtes(withClause, { binding, ctes: new Map() }), 'UPDATE');
    this.relation = findTable(written, action, binding);
  }

  get alias(): string {
    return this.written.alias?.aliasname ?? this.relation.name;
  }

  /** Makes these columns stand for the table's. */
  namesOver(columns: readonly Column[], scope = this.scope): Namespace {
    const plan: LogicalPlan = { kind: 'values', columns, rows: [] };
    return fromItemOf({ ...qualifiedNameOf(this.relation), plan }, this.written.alias, scope).names;
  }

  read(): IdentifiedScan & { readonly names: Namespace } {
    const rows = scanWithRowIds(this.relation.table);
    return { ...rows, names: this.namesOver(rows.columns) };
  }

  /** As in PostgreSQL, only a statement that looks at the table's values needs SELECT. */
  checkReadBy(exprs: readonly Expr[], columns: readonly Column[]): void {
    const ids = new Set(columns.map(({ id }) => id));
    const hidden = [...this.scope.level.computedOnce.values()].map(({ expr }) => expr);
    if (![...exprs, ...hidden].flatMap(columnsNeededBy).some(({ id }) => ids.has(id))) return;
    this.scope.binding.catalog.checkRead(qualifiedNameOf(this.relation));
  }

  /** The statement's whole plan: the `leading` values, and then RETURNING, in which `row` stands for the table. */
  finish(
    input: LogicalPlan,
    leading: readonly VisibleColumn[],
    returning: { readonly list?: Node[]; readonly row: readonly Column[]; readonly others?: Namespace },
  ): LogicalPlan {
    const { list, row, others = NO_NAMES } = returning;
    const scope = newScope(this.scope, 'RETURNING');
    const { binding, level } = scope;
    for (const [id, name] of this.scope.level.inputs) level.inputs.set(id, name);
    const names = mergeNames(this.namesOver(row, scope), others, scope);
    const { shown } = new SelectList(listOf(list, 'ResTarget'), { ...scope, names });
    const returned = shown.map(({ name, expr }) => ({ name, expr: orText(binding, expr) }));
    const exprs = returned.map(({ expr }) => expr);
    this.checkReadBy([...exprs, ...[...level.computedOnce.values()].map(({ expr }) => expr)], row);
    const items = [...leading, ...returned].map(({ name, expr }) => ({ column: newColumn(name, expr.type), expr }));
    return dropNeedlessSharing(project(addComputedOnce(addRowMarks(input, level), exprs, level), items), binding);
  }
}

/** The plan with a further column for each of the values. */
export function withValues(
  input: LogicalPlan,
  values: readonly VisibleColumn[],
  { level }: Scope,
): { plan: LogicalPlan; columns: Column[] } {
  const items = values.map(({ name, expr }) => ({ column: newColumn(name, expr.type), expr }));
  const below = addComputedOnce(
    input,
    items.map(({ expr }) => expr),
    level,
  );
  const plan = project(below, [...outputOf(below).map(passThrough), ...items]);
  return { plan, columns: items.map(({ column }) => column) };
}

export const shown = (column: Column): VisibleColumn => ({ name: column.name, expr: ref(column) });

/** The columns with which the plan of an `EditRows` begins. */
export const editColumns = ({ file, row }: RowId, deletes: Expr, values: readonly Column[]): VisibleColumn[] => [
  shown(file),
  shown(row),
  { name: 'deletes', expr: deletes },
  ...values.map(shown),
];

// The actions of ALTER TABLE that change columns.
import type { AlterTableCmd, ColumnDef, Node } from 'libpg-query';
import type { CatalogColumn } from '../../../../catalog/state.js';
import { textFormatter } from '../../../../catalog/types/text.js';
import { isNested, sameType, type SqlType } from '../../../../catalog/types/type.js';
import { viewsUsing } from '../../../../catalog/views/sources.js';
import { type Expr, literal, ref, someExpr } from '../../../logical/expr.js';
import { outputOf } from '../../../logical/tree.js';
import { bindValueType } from '../../expressions/casts.js';
import { assign, attempt, isConstant, typeNameOf, valueOf } from '../../expressions/coerce.js';
import { bindExpr } from '../../expressions/expression.js';
import { fromItemOf } from '../../queries/from.js';
import { qualifiedNameOf } from '../../queries/relations.js';
import { newScope } from '../../scope.js';
import { fieldsOf, locationOf } from '../../syntax.js';
import { bindColumn, bindTableConstraint } from '../column-definitions.js';
import { defaultOf, defaultText } from '../defaults.js';
import type { Draft } from './draft.js';
import { checkReshapable, findColumn, missingColumnText } from './targets.js';

function refuseIfExternal({ relation, binding }: Draft, what: string): void {
  if (relation.kind === 'external') throw binding.refusal(`${what} on an external table`);
}

function checkNotInLayout(draft: Draft, column: CatalogColumn, verb: string): void {
  const clause = draft.layoutClauseOf(column);
  if (!clause) return;
  const cause = `it is part of the ${clause} of relation "${draft.relation.name}"`;
  throw draft.binding.error('42P16', `cannot ${verb} column "${column.name}" because ${cause}`);
}

export function addColumn({ def, missing_ok }: AlterTableCmd, draft: Draft): void {
  const { relation, binding } = draft;
  const node = fieldsOf(def, 'ColumnDef') as ColumnDef;
  checkReshapable(relation, binding);
  if (draft.columns.some(({ name }) => name === node.colname)) {
    const message = `column "${node.colname}" of relation "${relation.name}" already exists`;
    if (!missing_ok) throw binding.error('42701', message);
    return binding.notice(`${message}, skipping`);
  }
  const column = bindColumn(node, 'ALTER TABLE', binding);
  if (column.notNull || column.defaultSql) refuseIfExternal(draft, 'adding a column with NOT NULL or DEFAULT');
  if (draft.isInFiles(column.name)) refuseIfExternal(draft, `a second use of the files' column "${column.name}"`);

  const expr = defaultOf(column, binding);
  const value = isConstant(expr) ? valueOf(binding, expr) : undefined;
  if (value === null) return draft.add(column, literal(null, column.type));
  if (value === undefined || isNested(column.type)) {
    draft.needsRewrite = true;
    return draft.add(column, expr);
  }
  const fill = textFormatter(column.type, { ...binding.environment, timeZone: 'UTC' })(value);
  draft.add({ ...column, fill }, literal(value, column.type));
}

export function dropColumn({ name = '', missing_ok, behavior }: AlterTableCmd, draft: Draft): void {
  const { relation, binding } = draft;
  checkReshapable(relation, binding);
  if (missing_ok && !findColumn(draft.columns, name, binding)) {
    return binding.notice(`${missingColumnText(name, relation)}, skipping`);
  }
  const column = draft.column(name);
  checkNotInLayout(draft, column, 'drop');
  draft.columns = draft.columns.filter((other) => other !== column);
  draft.drops.push({ column, cascade: behavior === 'DROP_CASCADE' });
}

export function setDefault({ name = '', def }: AlterTableCmd, draft: Draft): void {
  const column = draft.column(name);
  draft.update(column, { defaultSql: def && defaultText(def, { at: locationOf(def) ?? 0 }, column, draft.binding) });
}

function forbidNull(column: CatalogColumn, draft: Draft): void {
  if (column.notNull) return;
  refuseIfExternal(draft, 'NOT NULL');
  draft.update(column, { notNull: true });
}

export const setNotNull = ({ name = '' }: AlterTableCmd, draft: Draft): void => forbidNull(draft.column(name), draft);

export const dropNotNull = ({ name = '' }: AlterTableCmd, draft: Draft): void =>
  draft.update(draft.column(name), { notNull: undefined });

export function addConstraint({ def }: AlterTableCmd, draft: Draft): void {
  const constraint = fieldsOf(def, 'Constraint') ?? {};
  for (const column of bindTableConstraint(constraint, draft.columns, 'ALTER TABLE', draft.binding))
    forbidNull(column, draft);
}

function bindUsing(node: Node, draft: Draft): Expr {
  const { binding, relation } = draft;
  const scope = newScope({ binding, ctes: new Map() }, 'transform expressions');
  const { names } = fromItemOf({ ...qualifiedNameOf(relation), plan: draft.oldRows() }, undefined, scope);
  const expr = bindExpr(node, { ...scope, names });
  if (someExpr(expr, ({ kind }) => kind === 'subquery')) {
    throw binding.error('0A000', 'cannot use subquery in transform expression', node);
  }
  const { rowMarks, computedOnce } = scope.level;
  binding.refuseAny({
    'a whole row in USING': rowMarks.size > 0,
    'a volatile value that is compared more than once in USING': computedOnce.size > 0,
  });
  return expr;
}

const lengthOf = (type: SqlType): number | undefined =>
  type.kind === 'text' ? Infinity : type.kind === 'varchar' ? (type.length ?? Infinity) : undefined;

/** The files already hold what the new type would store. */
const keepsValues = (from: SqlType, to: SqlType): boolean =>
  sameType(from, to) || (lengthOf(from) ?? NaN) <= (lengthOf(to) ?? NaN);

function checkUnused(column: CatalogColumn, { relation, binding }: Draft): void {
  const state = binding.environment.catalog?.state;
  const [view] = state ? viewsUsing(state, relation, column.id) : [];
  if (!view) return;
  const detail = `rule _RETURN on view ${view.name} depends on column "${column.name}"`;
  throw binding.error('0A000', 'cannot alter type of a column used by a view or rule', undefined, { detail });
}

export function alterType({ name = '', def }: AlterTableCmd, draft: Draft): void {
  const { binding, relation } = draft;
  const { typeName = {}, raw_default: using, collClause } = fieldsOf(def, 'ColumnDef') ?? {};
  binding.refuseAny({ COLLATE: collClause });
  refuseIfExternal(draft, "changing a column's type");
  const column = draft.column(name);
  checkNotInLayout(draft, column, 'alter');
  if (draft.values.has(column.id)) throw binding.error('0A000', `cannot alter type of column "${column.name}" twice`);

  const type = bindValueType(typeName, binding);
  const place = relation.columns.findIndex(({ id }) => id === column.id);
  const value = assign(binding, using ? bindUsing(using, draft) : ref(outputOf(draft.oldRows())[place]), type);
  const uncastable = (subject: string, hint?: string) => {
    const message = `${subject} "${column.name}" cannot be cast automatically to type ${typeNameOf({ type })}`;
    return binding.error('42804', message, undefined, hint ? { hint } : {});
  };
  if (!value && using) throw uncastable('result of USING clause for column', 'You might need to add an explicit cast.');
  if (!value) throw uncastable('column', `You might need to specify "USING ${column.name}::${typeNameOf({ type })}".`);
  if (!attempt(() => defaultOf({ ...column, type }, binding))) throw uncastable('default for column');
  checkUnused(column, draft);

  const needsRewrite = using !== undefined || !keepsValues(column.type, type);
  draft.needsRewrite ||= needsRewrite;
  draft.values.set(column.id, value);
  draft.update(column, { type, ...(needsRewrite && { fill: undefined }) });
}

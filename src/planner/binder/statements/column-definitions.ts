// The columns and constraints that CREATE TABLE and ALTER TABLE declare.
import type { ColumnDef, Constraint, Node, TableLikeClause } from 'libpg-query';
import { withoutAbsent } from '../../../catalog/state.js';
import { type ColumnDefinition, MAX_COLUMNS } from '../../../catalog/tables/table.js';
import { columnTypeFor } from '../../../catalog/types/numbers/derived.js';
import { MARKER_SCHEMA } from '../../parser/markers.js';
import type { Binding } from '../binding.js';
import { bindValueType } from '../expressions/casts.js';
import { findRelation, qualifiedNameOf, writtenNameOf } from '../queries/relations.js';
import type { Relation } from '../statement.js';
import { fieldsOf, listOf, locationOf, stringsOf } from '../syntax.js';
import { defaultText } from './defaults.js';

const KEYS: Partial<Record<string, string>> = {
  CONSTR_PRIMARY: 'PRIMARY KEY',
  CONSTR_UNIQUE: 'UNIQUE',
  CONSTR_FOREIGN: 'FOREIGN KEY',
};
const HONOURED = new Set(['CONSTR_NULL', 'CONSTR_NOTNULL', 'CONSTR_DEFAULT']);

/** PostgreSQL's bits for the options of LIKE. */
const INCLUDING_COMMENTS = 1 << 0;
const INCLUDING_DEFAULTS = 1 << 3;

type Definer = 'CREATE TABLE' | 'ALTER TABLE';

export const columnsOf = (relation: Relation): readonly ColumnDefinition[] =>
  relation.kind === 'table'
    ? relation.table.columns
    : relation.kind === 'view'
      ? relation.view.columns
      : relation.columns;

export function checkColumnNames(columns: readonly ColumnDefinition[], binding: Binding): void {
  if (columns.length > MAX_COLUMNS) throw binding.error('54011', `tables can have at most ${MAX_COLUMNS} columns`);
  const seen = new Set<string>();
  for (const { name } of columns) {
    const key = binding.dialect === 'spark' ? name.toLowerCase() : name;
    if (seen.has(key)) throw binding.error('42701', `column "${name}" specified more than once`);
    seen.add(key);
  }
}

function checkConstraint({ contype = 'CONSTR_NULL', location }: Constraint, definer: Definer, binding: Binding): void {
  const key = KEYS[contype];
  if (key) binding.notice(`${key} is accepted but not enforced`);
  else if (!HONOURED.has(contype)) {
    throw binding.refusal(`${contype.replace(/^CONSTR_(ATTR_)?/, '').replace('_', ' ')} in ${definer}`, location);
  }
}

/** Checks a table's constraint, and gives the columns that it keeps from being NULL. */
export function bindTableConstraint<Column extends ColumnDefinition>(
  constraint: Constraint,
  columns: readonly Column[],
  definer: Definer,
  binding: Binding,
): Column[] {
  const { contype, keys, fk_attrs, indexname, location } = constraint;
  checkConstraint(constraint, definer, binding);
  binding.refuseAny({ 'USING INDEX': indexname }, location);
  const named = stringsOf(keys ?? fk_attrs).map((name) => {
    const [column] = binding.named(columns, name);
    if (!column) throw binding.error('42703', `column "${name}" named in key does not exist`, location);
    return column;
  });
  return contype === 'CONSTR_PRIMARY' || contype === 'CONSTR_NOTNULL' ? named : [];
}

const isComment = ({ conname }: Constraint): boolean => conname === MARKER_SCHEMA;

function declaredDefault(constraints: readonly Constraint[], column: ColumnDefinition, binding: Binding) {
  const [first, second] = constraints.filter(({ contype }) => contype === 'CONSTR_DEFAULT');
  if (second)
    throw binding.error('42601', `multiple default values specified for column "${column.name}"`, second.location);
  if (!first) return undefined;
  const span = { at: locationOf(first.raw_expr) ?? 0, until: constraints[constraints.indexOf(first) + 1]?.location };
  return defaultText(first.raw_expr as Node, span, column, binding);
}

export function bindColumn(node: ColumnDef, definer: Definer, binding: Binding): ColumnDefinition {
  const { colname: name = '', typeName = {}, collClause, compression, storage_name, fdwoptions, location } = node;
  binding.refuseAny(
    { COLLATE: collClause, COMPRESSION: compression, STORAGE: storage_name, OPTIONS: fdwoptions },
    location,
  );
  const type = bindValueType(typeName, binding);
  const constraints = listOf(node.constraints, 'Constraint');
  for (const constraint of constraints) if (!isComment(constraint)) checkConstraint(constraint, definer, binding);
  const notNull = constraints.some(({ contype }) => contype === 'CONSTR_NOTNULL' || contype === 'CONSTR_PRIMARY');
  if (notNull && constraints.some(({ contype }) => contype === 'CONSTR_NULL')) {
    throw binding.error('42601', `conflicting NULL/NOT NULL declarations for column "${name}"`, location);
  }
  return withoutAbsent({
    name,
    type,
    notNull: notNull || undefined,
    defaultSql: declaredDefault(constraints, { name, type }, binding),
    comment: fieldsOf(constraints.findLast(isComment)?.raw_expr, 'A_Const')?.sval?.sval || undefined,
  });
}

export function modelOf({ relation: written = {} }: TableLikeClause, binding: Binding): Relation {
  const relation = findRelation(writtenNameOf(written, binding), binding, written.location);
  binding.catalog.checkRead(qualifiedNameOf(relation));
  return relation;
}

function copiedColumns(clause: TableLikeClause, binding: Binding): ColumnDefinition[] {
  const includes = (option: number): boolean => ((clause.options ?? 0) & option) !== 0;
  return columnsOf(modelOf(clause, binding)).map(({ name, type, notNull, defaultSql, comment }) =>
    withoutAbsent({
      name,
      type: columnTypeFor(type),
      notNull,
      defaultSql: includes(INCLUDING_DEFAULTS) ? defaultSql : undefined,
      comment: includes(INCLUDING_COMMENTS) ? comment : undefined,
    }),
  );
}

export function bindColumns(elements: readonly Node[], binding: Binding): ColumnDefinition[] {
  const columns = elements.flatMap((node) => {
    if ('TableLikeClause' in node) return copiedColumns(node.TableLikeClause, binding);
    return 'ColumnDef' in node ? [bindColumn(node.ColumnDef, 'CREATE TABLE', binding)] : [];
  });
  const required = elements.flatMap((node) =>
    'Constraint' in node ? bindTableConstraint(node.Constraint, columns, 'CREATE TABLE', binding) : [],
  );
  return columns.map((column) => (required.includes(column) ? { ...column, notNull: true } : column));
}

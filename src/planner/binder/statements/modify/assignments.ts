// Gives values to a table's columns, as INSERT and SET do.
import type { MultiAssignRef, Node, ResTarget } from 'libpg-query';
import type { ColumnDefinition } from '../../../../catalog/tables/table.js';
import type { Expr } from '../../../logical/expr.js';
import type { Binding, Place } from '../../binding.js';
import { assign, typeNameOf } from '../../expressions/coerce.js';
import { bindExpr } from '../../expressions/expression.js';
import { bindRowSubquery } from '../../expressions/subqueries.js';
import type { Scope } from '../../scope.js';
import { fieldsOf, stringsOf } from '../../syntax.js';
import { defaultOf } from '../defaults.js';
import type { TableRelation, Target } from './target.js';

/** Undefined stands for DEFAULT. */
type Given = Expr | undefined;

export const bindGiven = (node: Node, scope: Scope): Given =>
  'SetToDefault' in node ? undefined : bindExpr(node, scope);

export function valueFor(column: ColumnDefinition, given: Given, binding: Binding): Expr {
  if (!given) return defaultOf(column, binding);
  const assigned = assign(binding, given, column.type);
  if (assigned) return assigned;
  const message = `column "${column.name}" is of type ${typeNameOf(column)} but expression is of type ${typeNameOf(given)}`;
  throw binding.error('42804', message, given, { hint: 'You will need to rewrite or cast the expression.' });
}

export function placeOfColumn({ name, table }: TableRelation, written: string, binding: Binding, place: Place): number {
  const [column] = binding.named(table.columns, written);
  if (!column) throw binding.error('42703', `column "${written}" of relation "${name}" does not exist`, place);
  return table.columns.indexOf(column);
}

/** Spark lets the table's name come first, as in `SET t.a = 1`. */
function placeOfTarget({ name = '', indirection, location }: ResTarget, target: Target, binding: Binding): number {
  const { relation } = target;
  const [field] = stringsOf(indirection);
  const isQualified =
    indirection?.length === 1 &&
    field !== undefined &&
    binding.named(relation.table.columns, name).length === 0 &&
    binding.named([{ name: target.alias }], name).length > 0;
  const place = placeOfColumn(relation, isQualified ? field : name, binding, location);
  if (indirection && !isQualified) throw binding.refusal('assignment to a subscript or field', location);
  return place;
}

/** Turns the values that an INSERT gives into a whole row of the table. */
export type RowFitter = (values: readonly Given[]) => Expr[];

/** `fixed` has the values of PARTITION, by their places in the table. */
export function rowFitter(
  target: Target,
  listed: readonly ResTarget[],
  fixed: ReadonlyMap<number, Expr> = new Map(),
): RowFitter {
  const { binding } = target.scope;
  const { columns } = target.relation.table;
  const places = listed.length > 0 ? [] : [...columns.keys()].filter((place) => !fixed.has(place));
  for (const item of listed) {
    const place = placeOfTarget(item, target, binding);
    if (places.includes(place) || fixed.has(place)) {
      throw binding.error('42701', `column "${columns[place].name}" specified more than once`, item.location);
    }
    places.push(place);
  }
  const sources = columns.map((_, place) => places.indexOf(place));

  return (values) => {
    if (values.length > places.length) {
      throw binding.error('42601', 'INSERT has more expressions than target columns', values[places.length]);
    }
    if (values.length < listed.length) {
      throw binding.error('42601', 'INSERT has more target columns than expressions', listed[values.length].location);
    }
    return columns.map((column, place) => fixed.get(place) ?? valueFor(column, values[sources[place]], binding));
  };
}

/** The right side of `SET (a, b) = ...`. */
function bindSeveral({ source, ncolumns = 0 }: MultiAssignRef, scope: Scope): Given[] {
  const { binding } = scope;
  const subquery = fieldsOf(source, 'SubLink');
  if (subquery?.subLinkType === 'EXPR_SUBLINK') return bindRowSubquery(subquery, ncolumns, scope);
  const row = fieldsOf(source, 'RowExpr');
  if (!row) {
    const message = 'source for a multiple-column UPDATE item must be a sub-SELECT or ROW() expression';
    throw binding.error('0A000', message, source);
  }
  if (row.args?.length !== ncolumns) {
    throw binding.error('42601', 'number of columns does not match number of values', source);
  }
  return row.args.map((node) => bindGiven(node, scope));
}

/** The values of a SET list, by their places in the table. */
export function bindAssignments(list: readonly ResTarget[], target: Target, scope: Scope): Map<number, Expr> {
  const { binding } = scope;
  const { columns } = target.relation.table;
  const values = new Map<number, Expr>();
  let several: Given[] = [];
  for (const item of list) {
    const multiple = fieldsOf(item.val, 'MultiAssignRef');
    if (multiple?.colno === 1) several = bindSeveral(multiple, scope);
    const given = multiple ? several.shift() : bindGiven(item.val as Node, scope);
    const place = placeOfTarget(item, target, binding);
    if (values.has(place)) throw binding.error('42601', `multiple assignments to same column "${columns[place].name}"`);
    values.set(place, valueFor(columns[place], given, binding));
  }
  return values;
}

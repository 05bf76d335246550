import type { FuncCall, Node } from 'libpg-query';
import { arrayOf, INT4, type SqlType, structOf, type StructType } from '../../../catalog/types/type.js';
import { scalarById } from '../../../catalog/functions/registry.js';
import { type Expr, literal } from '../../logical/expr.js';
import type { Binding } from '../binding.js';
import type { Scope, VisibleColumn } from '../scope.js';
import { stringsOf } from '../syntax.js';
import { callOf } from './calls.js';
import { bindExpr } from './expression.js';
import { expandAnyStar } from './rows.js';

const renamed = (type: SqlType, names: readonly (string | undefined)[]): SqlType =>
  type.kind === 'array'
    ? arrayOf(renamed(type.element, names))
    : structOf((type as StructType).fields.map((field, i) => ({ ...field, field: names[i] ?? field.field })));

/** Names the fields of the struct, or of the structs, that a call makes. Its body knows them only by position. */
export const withFieldNames = (call: Expr, names: readonly (string | undefined)[]): Expr => ({
  ...call,
  type: renamed(call.type, names),
});

export function structFrom(binding: Binding, values: readonly Expr[], names: readonly (string | undefined)[]): Expr {
  return withFieldNames(callOf(binding, scalarById(values.length > 0 ? 'struct(any)' : 'struct()'), values), names);
}

/** The value of ROW(...). */
export function rowFrom(binding: Binding, values: readonly Expr[]): Expr {
  const names = values.map((_, i) => `f${i + 1}`);
  return structFrom(binding, values, names);
}

/** The name that an argument gives its field: that of the column or field that it is. */
export function fieldNameOf(node: Node): string | undefined {
  if ('ColumnRef' in node) return stringsOf(node.ColumnRef.fields).at(-1);
  return 'A_Indirection' in node ? stringsOf(node.A_Indirection.indirection?.slice(-1)).at(0) : undefined;
}

/** Spark's `struct(a, t.*)` and `struct(*)`. */
export function bindStructCall({ args = [], agg_star }: FuncCall, scope: Scope): Expr {
  const fieldsFor = (node: Node): { name?: string; expr: Expr }[] =>
    expandAnyStar(node, scope) ?? [{ name: fieldNameOf(node), expr: bindExpr(node, scope) }];
  const fields = agg_star ? scope.names.columns : args.flatMap(fieldsFor);
  const [values, names] = [fields.map(({ expr }) => expr), fields.map(({ name }) => name)];
  return structFrom(scope.binding, values, names);
}

/** None if the value is no struct. */
export function fieldsIn(struct: Expr): VisibleColumn[] {
  return (struct.type.kind === 'struct' ? struct.type.fields : []).map(({ field, type }, index) => ({
    name: field,
    expr: { kind: 'call', fn: '.(struct,int4)', type, args: [struct, literal(index, INT4)] },
  }));
}

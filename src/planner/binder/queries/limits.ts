// LIMIT, OFFSET and FETCH.
import type { Node, SelectStmt } from 'libpg-query';
import { INT8, TEXT } from '../../../catalog/types/type.js';
import { compare, type Expr, isNull, literal, newColumn, or, ref } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { columnsNeededBy } from '../../logical/scope.js';
import { filter, outputOf, project } from '../../logical/tree.js';
import { counted } from '../../logical/window.js';
import { exposeOrder } from '../../rules/analysis/order.js';
import { coalesce, join, select } from '../../rules/build.js';
import { assign, isConstant, typeNameOf, valueOf } from '../expressions/coerce.js';
import { bindExpr } from '../expressions/expression.js';
import type { Scope } from '../scope.js';
import { ONE_ROW } from './values.js';

const ZERO = literal(0n, INT8);

/** NULL means no bound. A constant comes back as a literal. */
function bindRowCount(node: Node | undefined, scope: Scope): Expr {
  if (!node) return literal(null, INT8);
  const { binding, clause } = scope;
  const written = bindExpr(node, scope);
  const expr = assign(binding, written, INT8);
  if (!expr) {
    throw binding.error('42804', `argument of ${clause} must be type bigint, not type ${typeNameOf(written)}`, node);
  }
  if (columnsNeededBy(expr).some(({ id }) => scope.level.owns(id))) {
    throw binding.error('42P10', `argument of ${clause} must not contain variables`, node);
  }
  const checked: Expr = { kind: 'call', fn: 'row_count(int8,text)', type: INT8, args: [expr, literal(clause, TEXT)] };
  return isConstant(expr) ? literal(valueOf(binding, checked), INT8) : checked;
}

const minus = (a: Expr, b: Expr): Expr => ({ kind: 'call', fn: '-(int8,int8)', type: INT8, args: [a, b] });

/** Numbers all the rows, and keeps those between bounds that are computed once. */
function keepByPlace(source: LogicalPlan, count: Expr, offset: Expr, withTies: boolean): LogicalPlan {
  const { plan, keys } = exposeOrder(source);
  const [place, rank] = [newColumn('row_number', INT8), newColumn('rank', INT8)];
  const calls = [counted('row_number', place), ...(withTies ? [counted('rank', rank)] : [])];
  const bounds = [count, coalesce(offset, ZERO)].map((expr) => ({ column: newColumn('bound', INT8), expr }));
  const [wanted, skipped] = bounds.map(({ column }) => ref(column));
  const numbered: LogicalPlan = { kind: 'window', input: plan, partitionBy: [], orderBy: keys, calls };
  const input = filter(join('inner', numbered, project(ONE_ROW, bounds)), [
    compare('>', ref(place), skipped),
    or([isNull(wanted), compare('<=', minus(ref(withTies ? rank : place), skipped), wanted)]),
    or([isNull(wanted), compare('>', wanted, ZERO)]),
  ]);
  const byPlace = [{ expr: ref(place), descending: false, nullsFirst: false }];
  return select({ kind: 'sort', input, keys: byPlace, global: true }, outputOf(source));
}

export function addLimit(input: LogicalPlan, query: SelectStmt, scope: Scope): LogicalPlan {
  const { limitCount, limitOffset } = query;
  if (!limitCount && !limitOffset) return input;
  const offset = bindRowCount(limitOffset, { ...scope, clause: 'OFFSET' });
  const count = bindRowCount(limitCount, { ...scope, clause: 'LIMIT' });
  const withTies = query.limitOption === 'LIMIT_OPTION_WITH_TIES';
  if (withTies && limitCount && 'A_Const' in limitCount && limitCount.A_Const.isnull) {
    throw scope.binding.error('2201W', 'row count cannot be null in FETCH FIRST ... WITH TIES clause');
  }
  if (withTies || count.kind !== 'literal' || offset.kind !== 'literal') {
    return keepByPlace(input, count, offset, withTies);
  }
  const [rows, skipped] = [count, offset].map(({ value }) =>
    value === null ? undefined : Math.min(Number(value), Number.MAX_SAFE_INTEGER),
  );
  // OFFSET 0 stays, as people write it to keep filters out of a subquery.
  if (!limitOffset && rows === undefined) return input;
  return { kind: 'limit', input, count: rows ?? Infinity, offset: skipped ?? 0 };
}

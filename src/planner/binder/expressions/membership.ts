// BETWEEN, and IN with a list.
import type { A_Expr, Node } from 'libpg-query';
import { typeName } from '../../../catalog/types/names.js';
import { BOOLEAN, isInteger } from '../../../catalog/types/type.js';
import type { Present } from '../../../catalog/types/value.js';
import { and, type Compare, type Expr, literal, not, or } from '../../logical/expr.js';
import type { Place } from '../binding.js';
import type { Scope } from '../scope.js';
import { builtInNameOf, itemsOf } from '../syntax.js';
import { convert, isConstant } from './coerce.js';
import { withOperands } from './operands.js';
import { comparison } from './operators.js';
import { bindRow, compareRows } from './rows.js';

export function bindBetween({ kind = 'AEXPR_BETWEEN', lexpr, rexpr, location }: A_Expr, scope: Scope): Expr {
  const [subject, low, high] = [lexpr as Node, ...itemsOf(rexpr)].map((node) => bindRow(node, scope));
  const isNegated = kind.includes('NOT');
  const within = (row: Expr[], from: Expr[], to: Expr[]): Expr =>
    isNegated
      ? or([compareRows(scope, '<', row, from, location), compareRows(scope, '>', row, to, location)])
      : and([compareRows(scope, '>=', row, from, location), compareRows(scope, '<=', row, to, location)]);
  return withOperands(scope, subject, (row) => {
    if (!kind.endsWith('SYM')) return within(row, low, high);
    return withOperands(scope, [...low, ...high], (bounds) => {
      const [a, b] = [bounds.slice(0, low.length), bounds.slice(low.length)];
      return (isNegated ? and : or)([within(row, a, b), within(row, b, a)]);
    });
  });
}

/** Literals that compare with the subject in one type share an `in` node; the rest are equalities. */
export function isAmong(scope: Scope, subject: Expr, items: readonly Expr[], place: Place): Expr {
  return withOperands(scope, [subject], ([operand]) => {
    const lists = new Map<string, { first: Compare; values: Present[] }>();
    const others: Expr[] = [];
    for (const item of items) {
      const equality = comparison(scope.binding, '=', operand, item, place);
      const [left, right] = equality.args;
      if (right.kind !== 'literal') others.push(equality);
      else if (right.value === null) others.push(literal(null, BOOLEAN));
      else {
        const key = typeName(left.type);
        if (!lists.get(key)?.values.push(right.value)) lists.set(key, { first: equality, values: [right.value] });
      }
    }
    const tests = [...lists.values()].map(({ first, values }): Expr =>
      values.length > 1 ? { kind: 'in', type: BOOLEAN, args: [first.args[0]], values } : first,
    );
    return or([...tests, ...others]);
  });
}

/** PostgreSQL gives several constants the subject's type, which shows only with `real`: 0.1 then matches 0.1::real. */
function asListItems({ binding }: Scope, subject: Expr, items: readonly Expr[]): readonly Expr[] {
  const isExact = (item: Expr): boolean => isConstant(item) && (isInteger(item.type) || item.type.kind === 'numeric');
  if (subject.type.kind !== 'float4' || items.filter(isConstant).length < 2) return items;
  return items.map((item) => (isExact(item) ? convert(binding, item, subject.type) : item));
}

export function bindInList({ name, lexpr, rexpr, location }: A_Expr, scope: Scope): Expr {
  const subject = bindRow(lexpr as Node, scope);
  const rows = itemsOf(rexpr).map((node) => bindRow(node, scope));
  const isListed = [subject, ...rows].every((row) => row.length === 1)
    ? isAmong(scope, subject[0], asListItems(scope, subject[0], rows.flat()), location)
    : withOperands(scope, subject, (fields) => or(rows.map((row) => compareRows(scope, '=', fields, row, location))));
  return builtInNameOf(name) === '=' ? isListed : not(isListed);
}

import type { SqlType } from '../../../catalog/types/type.js';
import { argsOf, type Expr, fingerprint } from '../../logical/expr.js';
import { memoize } from '../../logical/memoize.js';
import type { AggregateCall } from '../../logical/plan.js';
import { isVolatileCall } from '../../logical/properties.js';

let lastUniqueKey = 0;

const keyOfType = memoize((type: SqlType) => fingerprint(type));

/** All but the arguments. */
function headOf(expr: Exclude<Expr, { kind: 'column' | 'subquery' }>): string {
  switch (expr.kind) {
    case 'literal':
      return `${keyOfType(expr.type)}${fingerprint(expr.value)}`;
    case 'compare':
      return expr.op;
    case 'call':
      return `${fingerprint(expr.fn)}${keyOfType(expr.type)}${fingerprint(expr.lambdas)}`;
    case 'cast':
      return `${expr.mode}${keyOfType(expr.type)}`;
    case 'in':
      return `in${fingerprint(expr.values)}`;
    default:
      return expr.kind;
  }
}

/** Null for an expression that has a subquery or a volatile call. */
const keyOfOperation = memoize((expr: Exclude<Expr, { kind: 'column' }>): string | null => {
  if (expr.kind === 'subquery' || (expr.kind === 'call' && isVolatileCall(expr))) return null;
  const keys = argsOf(expr).map(keyOf);
  return keys.includes(null) ? null : `${headOf(expr)}(${keys.join()})`;
});

const keyOf = (expr: Expr): string | null => (expr.kind === 'column' ? `#${expr.id}` : keyOfOperation(expr));

/** Equal only for expressions that always give equal values: a volatile one differs even from itself. */
export const exprKey = (expr: Expr): string => keyOf(expr) ?? `!${++lastUniqueKey}`;

/** The same for calls of aggregates. */
export function callKey({ fn, args, distinct, filter, orderBy }: Omit<AggregateCall, 'column'>): string {
  const order = orderBy.map(({ expr, descending, nullsFirst }) => `${exprKey(expr)} ${descending} ${nullsFirst}`);
  return `${fn} ${distinct} (${args.map(exprKey).join()}) (${filter ? exprKey(filter) : ''}) (${order.join()})`;
}

/** Keeps the first of the items that have one key. */
export function uniqueBy<Item>(items: readonly Item[], identify: (item: Item) => string | number): Item[] {
  const seen = new Set<string | number>();
  return items.filter((item) => seen.size < seen.add(identify(item)).size);
}

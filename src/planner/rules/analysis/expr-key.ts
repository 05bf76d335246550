import { type Expr, fingerprint } from '../../logical/expr.js';
import { memoize } from '../../logical/memoize.js';
import type { AggregateCall } from '../../logical/plan.js';
import { isVolatileCall } from '../../logical/properties.js';

let lastUniqueKey = 0;

/** Null for an expression that has a subquery or a volatile call. */
const keyOfOperation = memoize((expr: Exclude<Expr, { kind: 'column' }>): string | null => {
  if (expr.kind === 'literal') return fingerprint([expr.type, expr.value]);
  if (expr.kind === 'subquery' || (expr.kind === 'call' && isVolatileCall(expr))) return null;
  const keys = expr.args.map(keyOf);
  return keys.includes(null) ? null : `${fingerprint({ ...expr, args: undefined })}(${keys.join()})`;
});

const keyOf = (expr: Expr): string | null => (expr.kind === 'column' ? `#${expr.id}` : keyOfOperation(expr));

/** Equal only for expressions that always give equal values: a volatile one differs even from itself. */
export const exprKey = (expr: Expr): string => keyOf(expr) ?? `!${++lastUniqueKey}`;

/** The same for calls of aggregates. */
export const callKey = ({ fn, args, distinct, filter, orderBy }: AggregateCall): string =>
  JSON.stringify([
    fn,
    args.map(exprKey),
    distinct,
    filter && exprKey(filter),
    orderBy.map((key) => ({ ...key, expr: exprKey(key.expr) })),
  ]);

/** Keeps the first of the items that have one key. */
export function uniqueBy<Item>(items: readonly Item[], identify: (item: Item) => string | number): Item[] {
  const seen = new Set<string | number>();
  return items.filter((item) => seen.size < seen.add(identify(item)).size);
}

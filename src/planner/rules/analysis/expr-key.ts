import { type Expr, fingerprint } from '../../logical/expr.js';
import { memoize } from '../../logical/memoize.js';
import { isVolatileCall } from '../../logical/properties.js';

let lastUniqueKey = 0;

const keyOfPlain = memoize((expr: Expr): string => {
  if (expr.kind === 'column') return `#${expr.id}`;
  if (expr.kind === 'literal') return fingerprint([expr.type, expr.value]);
  const { args, ...own } = expr;
  return `${fingerprint(own)}(${args.map(keyOfPlain).join()})`;
});

const isPlain: (expr: Expr) => boolean = memoize((expr: Expr) => {
  if (expr.kind === 'subquery' || (expr.kind === 'call' && isVolatileCall(expr))) return false;
  return !('args' in expr) || expr.args.every(isPlain);
});

/** Equal only for expressions that always give equal values: a volatile one differs even from itself. */
export const exprKey = (expr: Expr): string => (isPlain(expr) ? keyOfPlain(expr) : `!${++lastUniqueKey}`);

/** Keeps the first of the items that have one key. */
export function uniqueBy<Item>(items: readonly Item[], keyOf: (item: Item) => string | number): Item[] {
  const seen = new Set<string | number>();
  return items.filter((item) => seen.size < seen.add(keyOf(item)).size);
}

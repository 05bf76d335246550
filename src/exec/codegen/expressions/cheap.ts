// Which expressions are better computed for every row than branched around, since a branch on data is often mispredicted.
import { storageOf } from '../../../catalog/types/storage.js';
import { isFloat, isInteger, type SqlType } from '../../../catalog/types/type.js';
import { argsOf, type Expr } from '../../../planner/logical/expr.js';

/** In operations. */
const MAX_COST = 8;
/** Text up to this long is compared as one word. */
const SHORT_TEXT_BYTES = 8;

const isExact = (type: SqlType): boolean => !type.alias && (isInteger(type) || type.kind === 'numeric');
const isNumber = (type: SqlType): boolean => isExact(type) || isFloat(type);

/** Its intrinsic always applies, takes a few instructions, and is safe on any bits. */
export const isArithmetic = (expr: Expr): boolean =>
  expr.kind === 'cast'
    ? expr.mode !== 'try' && isExact(expr.type) && isExact(expr.args[0].type)
    : expr.kind === 'call' && /^[-+*]\(/.test(expr.fn) && [expr, ...expr.args].every(({ type }) => isNumber(type));

const isShortText = (expr: Expr): boolean =>
  expr.kind === 'literal' && typeof expr.value === 'string' && Buffer.byteLength(expr.value) <= SHORT_TEXT_BYTES;

function searchesText(expr: Expr): boolean {
  if ((expr.kind !== 'compare' && expr.kind !== 'in') || storageOf(expr.args[0].type) !== 'slice') return false;
  return expr.kind === 'in' || (expr.op !== '=' && expr.op !== '<>') || !expr.args.some(isShortText);
}

/** Infinite once it is too much. */
function costOf(expr: Expr, isOptimistic: boolean, budget: number): number {
  if (expr.kind === 'column' || expr.kind === 'literal') return 0;
  const isCall = expr.kind === 'call' || expr.kind === 'cast';
  if (isCall ? !(isOptimistic && isArithmetic(expr)) : searchesText(expr)) return Infinity;
  let cost = expr.kind === 'in' ? expr.values.length : 1;
  for (const arg of argsOf(expr)) if (cost <= budget) cost += costOf(arg, isOptimistic, budget - cost);
  return cost <= budget ? cost : Infinity;
}

/** Arithmetic can fail, so it may run for a row that does not ask for it only in optimistic code, which raises nothing. */
export const isCheap = (expr: Expr, isOptimistic: boolean): boolean => costOf(expr, isOptimistic, MAX_COST) < Infinity;

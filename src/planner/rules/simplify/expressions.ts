import { SqlError } from '../../../catalog/errors.js';
import type { Environment } from '../../../catalog/functions/definition.js';
import { scalarById } from '../../../catalog/functions/registry.js';
import { evaluate } from '../../logical/evaluate.js';
import {
  argsOf,
  cast,
  type Compare,
  compare,
  type Expr,
  FALSE,
  isNull,
  isTrue,
  literal,
  mapArgs,
} from '../../logical/expr.js';
import { Settled } from '../../logical/memoize.js';
import { hasLambda, isVolatile } from '../../logical/properties.js';
import { mapExprs } from '../../logical/tree.js';
import { MIRRORED } from '../analysis/comparisons.js';
import { nullOf } from '../build.js';
import type { Rule } from '../rule.js';
import { inList, negate, simplifyAnd, simplifyOr } from './boolean.js';
import { unwrapComparison, unwrapList } from './unwrap-casts.js';

const isLiteral = (expr: Expr): boolean => expr.kind === 'literal';
const isNullLiteral = (expr: Expr): boolean => expr.kind === 'literal' && expr.value === null;

/** What fails is left for run time, when a guard may keep every row from it. */
export function unlessItFails<Result>(compute: () => Result): Result | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  }
}

function simplifyCompare(test: Compare): Expr {
  const { op, args } = test;
  const left = args[0];
  const right = args[1];
  if (isLiteral(left)) return compare(MIRRORED[op], right, left);
  if (isNullLiteral(right)) return op === '<=>' ? isNull(left) : nullOf(test.type);
  if (right.kind === 'literal' && typeof right.value === 'boolean' && (op === '=' || op === '<>')) {
    return right.value === (op === '=') ? left : negate(left);
  }
  return unwrapComparison(test);
}

function simplifyCase(expr: Extract<Expr, { kind: 'case' }>): Expr {
  const arms: Expr[] = [];
  let otherwise = expr.args[expr.args.length - 1];
  for (let i = 0; i < expr.args.length - 1; i += 2) {
    const [test, result] = [expr.args[i], expr.args[i + 1]];
    if (isTrue(test)) {
      otherwise = result;
      break;
    }
    if (!isLiteral(test)) arms.push(test, result);
  }
  return arms.length > 0 ? { ...expr, args: [...arms, otherwise] } : cast(otherwise, expr.type);
}

function simplifyCoalesce(expr: Extract<Expr, { kind: 'coalesce' }>): Expr {
  const candidates = expr.args.filter((arg) => !isNullLiteral(arg));
  const args = candidates.slice(0, candidates.findIndex(isLiteral) + 1 || undefined);
  return args.length > 1 ? { ...expr, args } : cast(args[0] ?? nullOf(expr.type), expr.type);
}

/** One step, on a node whose arguments are simplified. */
function simplifyNode(expr: Expr, environment: Environment): Expr {
  if (expr.kind === 'column' || expr.kind === 'literal' || expr.kind === 'subquery') return expr;
  if (expr.args.every(isLiteral) && !isVolatile(expr) && !hasLambda(expr)) {
    return unlessItFails(() => literal(evaluate(expr, environment), expr.type)) ?? expr;
  }
  switch (expr.kind) {
    case 'call':
      return expr.args.some(isNullLiteral) && scalarById(expr.fn).nulls !== 'custom' ? nullOf(expr.type) : expr;
    case 'compare':
      return simplifyCompare(expr);
    case 'in':
      return expr.values.length === 1 ? inList(expr.args[0], expr.values) : unwrapList(expr);
    case 'and':
      return simplifyAnd(expr.args);
    case 'or':
      return simplifyOr(expr.args);
    case 'not':
      return negate(expr.args[0]);
    case 'case':
      return simplifyCase(expr);
    case 'coalesce':
      return simplifyCoalesce(expr);
    default:
      return expr;
  }
}

function isRebuiltAlike(before: Expr, after: Expr): boolean {
  const old = argsOf(before);
  const fresh = argsOf(after);
  return before.kind === after.kind && old.length === fresh.length && old.every((arg, i) => arg === fresh[i]);
}

const simplified = new Settled<Expr>();

export function simplifyExpr(expr: Expr, environment: Environment): Expr {
  if (expr.kind === 'column' || expr.kind === 'literal' || simplified.has(expr)) return expr;
  const node = mapArgs(expr, (arg) => simplifyExpr(arg, environment));
  const next = simplifyNode(node, environment);
  return next === node || isRebuiltAlike(node, next) ? simplified.add(node) : simplifyExpr(next, environment);
}

/** Where only TRUE counts, NULL is as good as FALSE. */
function nullAsFalse(expr: Expr): Expr {
  if (expr.kind === 'and' || expr.kind === 'or') return mapArgs(expr, nullAsFalse);
  if (expr.kind === 'coalesce' && expr.args.length === 2) {
    const [test, fallback] = expr.args;
    if (fallback.kind === 'literal' && fallback.value === false) return nullAsFalse(test);
  }
  return isNullLiteral(expr) ? FALSE : expr;
}

export const simplifyPredicate = (predicate: Expr, environment: Environment): Expr =>
  simplifyExpr(nullAsFalse(simplifyExpr(predicate, environment)), environment);

export const simplifyExpressions: Rule = (plan, { environment }) => {
  // Its condition must stay one equality.
  if (plan.kind === 'join' && plan.nullAware) return plan;
  const simplify = plan.kind === 'filter' || plan.kind === 'join' ? simplifyPredicate : simplifyExpr;
  return mapExprs(plan, (expr) => simplify(expr, environment));
};

import { scalarById } from '../../catalog/functions/registry.js';
import { castIsTotal } from '../../catalog/types/casts.js';
import type { NumericType } from '../../catalog/types/type.js';
import { isJavascriptId } from '../../catalog/user-functions/javascript/callable.js';
import { type Call, type Expr, someExpr } from './expr.js';
import type { LogicalPlan } from './plan.js';
import { childrenOf, exprsOf } from './tree.js';

const someLambda = ({ lambdas }: Call, test: (body: Expr) => boolean): boolean =>
  lambdas?.some(({ body }) => test(body)) ?? false;

/** Whether the call itself is, whatever its arguments are. */
export const isVolatileCall = (call: Call): boolean => scalarById(call.fn).volatile ?? someLambda(call, isVolatile);

const isVolatileItself = (expr: Expr): boolean =>
  expr.kind === 'call' ? isVolatileCall(expr) : expr.kind === 'subquery' && hasVolatile(expr.plan);

export const isVolatile = (expr: Expr): boolean => someExpr(expr, isVolatileItself);

/** Nested lambdas can run for any length of time, so they belong on an executor, where they can be cancelled. */
export const hasLambda = (expr: Expr): boolean =>
  someExpr(expr, (node) => node.kind === 'call' && !!node.lambdas?.length);

export const hasJavascript = (expr: Expr): boolean =>
  someExpr(expr, (node) => node.kind === 'call' && isJavascriptId(node.fn));

export const hasVolatile = (plan: LogicalPlan): boolean =>
  exprsOf(plan).some(isVolatile) || childrenOf(plan).some(hasVolatile);

const wholeDigits = (type: unknown): number => (type as NumericType).precision - (type as NumericType).scale;

/** Functions that can fail in general, but not with these types or this constant. */
function isTotalHere({ fn, type, args }: Call): boolean {
  const last = args.at(-1);
  const constant = last?.kind === 'literal' ? last.value : undefined;
  switch (fn) {
    case '+(numeric,numeric)':
    case '-(numeric,numeric)':
      return wholeDigits(type) > Math.max(wholeDigits(args[0].type), wholeDigits(args[1].type));
    case '*(numeric,numeric)':
      return wholeDigits(type) >= wholeDigits(args[0].type) + wholeDigits(args[1].type);
    case '/(int4,int4)':
    case '/(int8,int8)':
    case '%(int4,int4)':
    case '%(int8,int8)':
    case 'substring(text,int4,int4)':
    case 'substr(text,int4,int4)':
      return Number(constant) > 0;
    case '~~(text,text)':
    case '~~*(text,text)':
      return typeof constant === 'string' && !constant.endsWith('\\');
    default: {
      const { totalWith } = scalarById(fn);
      if (!totalWith) return false;
      const constants = args.slice(1).map((arg) => (arg.kind === 'literal' ? arg.value : null));
      return constants.every((value) => value !== null) && totalWith(constants);
    }
  }
}

function failsItself(expr: Expr): boolean {
  switch (expr.kind) {
    case 'call':
      return (!scalarById(expr.fn).total && !isTotalHere(expr)) || someLambda(expr, canFail);
    case 'cast':
      return expr.mode !== 'try' && !castIsTotal(expr.args[0].type, expr.type);
    default:
      return expr.kind === 'subquery';
  }
}

/** False only if no row can make the expression raise an error. */
export const canFail = (expr: Expr): boolean => someExpr(expr, failsItself);

/** Whether it may be computed where the query did not ask for it. */
export const isHarmless = (expr: Expr): boolean => !canFail(expr) && !isVolatile(expr);

/** The THEN and ELSE arguments of a CASE. */
export const caseResults = (args: readonly Expr[]): Expr[] =>
  args.filter((_, i) => i % 2 === 1 || i === args.length - 1);

/** False only if the expression is never NULL. */
export function isNullable(expr: Expr, columnIsNullable: (id: number) => boolean): boolean {
  const nullable = (arg: Expr): boolean => isNullable(arg, columnIsNullable);
  switch (expr.kind) {
    case 'column':
      return columnIsNullable(expr.id);
    case 'literal':
      return expr.value === null;
    case 'isNull':
      return false;
    case 'compare':
      return expr.op !== '<=>' && expr.args.some(nullable);
    case 'call':
      return scalarById(expr.fn).nulls !== 'strict' || expr.args.some(nullable);
    case 'cast':
      return expr.mode === 'try' || nullable(expr.args[0]);
    case 'case':
      return caseResults(expr.args).some(nullable);
    case 'coalesce':
      return expr.args.every(nullable);
    case 'subquery':
      return expr.form !== 'exists';
    default:
      return expr.args.some(nullable);
  }
}

/** It acts on the session or waits, so it must be computed even where nothing uses its value. */
export const hasEffect = (expr: Expr): boolean =>
  someExpr(
    expr,
    (node) =>
      node.kind === 'call' &&
      isVolatileCall(node) &&
      (node.type.alias === 'void' || scalarById(node.fn).needs === 'session'),
  );

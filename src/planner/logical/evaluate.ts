import type { Body, Environment } from '../../catalog/functions/definition.js';
import { scalarById } from '../../catalog/functions/registry.js';
import { caster } from '../../catalog/types/casts.js';
import { compareValues, type Value } from '../../catalog/types/value.js';
import type { Call, Cast, ColumnRef, Comparison, Expr } from './expr.js';

/** Whether a comparison holds between two values, given the sign of their order. */
export function orderSatisfies(op: Comparison, order: number): boolean {
  switch (op) {
    case '=':
    case '<=>':
      return order === 0;
    case '<>':
      return order !== 0;
    case '<':
      return order < 0;
    case '<=':
      return order <= 0;
    case '>':
      return order > 0;
    case '>=':
      return order >= 0;
  }
}

const prepared = new WeakMap<Expr, { readonly environment: Environment; readonly body: Body }>();

/** A body is made once for its site, however many rows are evaluated. */
function bodyOf(expr: Call | Cast, environment: Environment): Body {
  const known = prepared.get(expr);
  if (known?.environment === environment) return known.body;
  const body =
    expr.kind === 'cast'
      ? caster(expr.args[0].type, expr.type, expr.mode, environment)
      : scalarById(expr.fn).body({
          argTypes: expr.args.map((arg) => arg.type),
          type: expr.type,
          environment,
          partition: 0,
          seed: Math.floor(Math.random() * 2 ** 32),
        });
  prepared.set(expr, { environment, body });
  return body;
}

function noColumns(column: ColumnRef): never {
  throw new Error(`column ${column.name} has no value here`);
}

/** Computes one value. AND, OR, CASE and COALESCE go from left to right and stop as soon as they can. */
export function evaluate(
  expr: Expr,
  environment: Environment,
  valueOf: (column: ColumnRef) => Value = noColumns,
): Value {
  const run = (arg: Expr): Value => evaluate(arg, environment, valueOf);
  switch (expr.kind) {
    case 'literal':
      return expr.value;
    case 'column':
      return valueOf(expr);
    case 'call': {
      const values = expr.args.map(run);
      if (values.includes(null) && scalarById(expr.fn).nulls !== 'custom') return null;
      return bodyOf(expr, environment)(...values);
    }
    case 'cast': {
      const value = run(expr.args[0]);
      return value === null ? null : bodyOf(expr, environment)(value);
    }
    case 'compare': {
      const [left, right] = expr.args.map(run);
      if (left === null || right === null) return expr.op === '<=>' ? left === right : null;
      return orderSatisfies(expr.op, compareValues(left, right));
    }
    case 'and':
    case 'or': {
      const decisive = expr.kind === 'or';
      let result: Value = !decisive;
      for (const arg of expr.args) {
        const value = run(arg);
        if (value === decisive) return decisive;
        if (value === null) result = null;
      }
      return result;
    }
    case 'not': {
      const value = run(expr.args[0]);
      return value === null ? null : !value;
    }
    case 'isNull':
      return run(expr.args[0]) === null;
    case 'case': {
      const last = expr.args.length - 1;
      for (let i = 0; i < last; i += 2) {
        if (run(expr.args[i]) === true) return run(expr.args[i + 1]);
      }
      return run(expr.args[last]);
    }
    case 'coalesce':
      for (const arg of expr.args) {
        const value = run(arg);
        if (value !== null) return value;
      }
      return null;
    case 'in': {
      const value = run(expr.args[0]);
      return value === null ? null : expr.values.some((listed) => compareValues(value, listed) === 0);
    }
    case 'subquery':
      throw new Error('a subquery cannot be evaluated as a plain expression');
  }
}

import { sparkScalarsNamed } from '../../../catalog/functions/spark-dialect/index.js';
import { scalarsNamed } from '../../../catalog/functions/registry.js';
import { UNKNOWN } from '../../../catalog/types/type.js';
import { type Expr, literal } from '../../logical/expr.js';
import type { Binding } from '../binding.js';
import { callOf, chooseOverload } from '../expressions/calls.js';
import { resolveOverloads } from '../expressions/overloads.js';

export const quoted = (text: string): Expr => literal(text, UNKNOWN);

/** A call as PostgreSQL's dialect reads it. */
export const callNamed = (binding: Binding, name: string, ...args: readonly Expr[]): Expr =>
  callOf(binding, chooseOverload(binding, scalarsNamed(name), args, { funcname: [{ String: { sval: name } }] }), args);

/** Undefined unless Spark's dialect has a body of its own for these arguments. */
export function callSparkBody(binding: Binding, name: string, ...args: readonly Expr[]): Expr | undefined {
  const [fn] = resolveOverloads(binding, sparkScalarsNamed(name), args);
  return fn && callOf(binding, fn, args);
}

import type { Node, RangeTableSample } from 'libpg-query';
import { FLOAT8, INT8 } from '../../../catalog/types/type.js';
import { compare, type Expr, literal } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { filter } from '../../logical/tree.js';
import { assign, isConstant, typeNameOf, valueOf } from '../expressions/coerce.js';
import { bindExpr } from '../expressions/expression.js';
import type { Scope } from '../scope.js';
import { stringsOf } from '../syntax.js';

const METHODS = ['bernoulli', 'system', 'system_rows'];

function bindNumber(node: Node, clause: 'TABLESAMPLE' | 'REPEATABLE', scope: Scope): number {
  const { binding } = scope;
  const written = bindExpr(node, { ...scope, clause: 'functions in FROM' });
  const expr = assign(binding, written, FLOAT8);
  if (!expr)
    throw binding.error('42804', `argument of ${clause} must be a number, not type ${typeNameOf(written)}`, node);
  if (!isConstant(expr)) throw binding.refusal(`an argument of ${clause} that is not constant`, node);
  const value = valueOf(binding, expr) as number | null;
  if (value !== null || binding.parameters.lackValues) return value ?? 0;
  if (clause === 'TABLESAMPLE') throw binding.error('2202H', 'TABLESAMPLE parameter cannot be null');
  throw binding.error('2202G', 'TABLESAMPLE REPEATABLE parameter cannot be null');
}

/** A whole seed is used as it is, as in Spark, and any other by its bits. */
function draw(seed: number | undefined): Expr {
  if (seed === undefined) return { kind: 'call', fn: 'random()', type: FLOAT8, args: [] };
  const bits = Number.isSafeInteger(seed) ? BigInt(seed) : new BigInt64Array(Float64Array.of(seed).buffer)[0];
  return { kind: 'call', fn: 'rand(int8)', type: FLOAT8, args: [literal(bits, INT8)] };
}

export function addSample(input: LogicalPlan, node: RangeTableSample, scope: Scope): LogicalPlan {
  const { binding } = scope;
  const { args = [], repeatable, location } = node;
  const method = stringsOf(node.method).join('.');
  if (!METHODS.includes(method)) throw binding.error('42704', `tablesample method ${method} does not exist`, location);
  if (args.length !== 1) {
    throw binding.error('2202H', `tablesample method ${method} requires 1 argument, not ${args.length}`, location);
  }
  const size = bindNumber(args[0], 'TABLESAMPLE', scope);
  const seed = repeatable && bindNumber(repeatable, 'REPEATABLE', scope);
  if (method === 'system_rows') {
    if (!(size >= 0)) throw binding.error('2202H', 'sample size must not be negative');
    return { kind: 'limit', input, count: Math.round(size), offset: 0 };
  }
  if (!(size >= 0 && size <= 100)) throw binding.error('2202H', 'sample percentage must be between 0 and 100');
  return filter(input, [compare('<', draw(seed), literal(size / 100, FLOAT8))]);
}

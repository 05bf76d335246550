import type { FuncCall } from 'libpg-query';
import { functionId, type ScalarFunction, type Signature } from '../../../catalog/functions/definition.js';
import {
  AGGREGATE_FUNCTIONS,
  aggregatesNamed,
  SCALAR_FUNCTIONS,
  scalarsNamed,
} from '../../../catalog/functions/registry.js';
import { castContext } from '../../../catalog/types/casts.js';
import { typeFromName } from '../../../catalog/types/names.js';
import { TEXT } from '../../../catalog/types/type.js';
import { type Expr, literal } from '../../logical/expr.js';
import { calledMarker } from '../../parser/markers.js';
import type { Binding } from '../binding.js';
import { nearest } from '../nearest-name.js';
import type { Scope } from '../scope.js';
import { fieldsOf, stringsOf } from '../syntax.js';
import { bindAggregate } from './aggregates.js';
import { bindTypeCast, castExplicitly } from './casts.js';
import { isConstant, orText, toBoolean, typeNameOf, valueOf } from './coerce.js';
import { bindExpr } from './expression.js';
import { applyOverload, bestOverloads } from './overloads.js';
import { bindWindowCall, WINDOW_FUNCTIONS } from './windows.js';

const SET_RETURNING = new Set(['generate_series', 'generate_subscripts', 'unnest', 'explode', 'posexplode', 'range']);

/** Functions that need more than their arguments' values. Undefined leaves the call to the registry. */
const SPECIAL_FORMS = new Map<string, (binding: Binding, args: readonly Expr[], call: FuncCall) => Expr | undefined>([
  ['current_setting', bindCurrentSetting],
]);

function bindCurrentSetting(binding: Binding, args: readonly Expr[], { location }: FuncCall): Expr | undefined {
  if (args.length < 1 || args.length > 2) return undefined;
  if (!args.every(isConstant)) throw binding.refusal('current_setting of a name that is not constant', location);
  const name = valueOf(binding, orText(binding, args[0]));
  const missingOk = args.length > 1 && valueOf(binding, toBoolean(binding, args[1], 'current_setting'));
  if (name === null || missingOk === null) return literal(null, TEXT);
  const value = binding.catalog.setting(String(name));
  if (value !== undefined || missingOk) return literal(value ?? null, TEXT);
  throw binding.error('42704', `unrecognized configuration parameter "${String(name)}"`);
}

/** Every function is in pg_catalog, so a name in another schema keeps its dot and matches none. */
export const functionNameOf = ({ funcname }: FuncCall): string =>
  stringsOf(funcname)
    .join('.')
    .replace(/^pg_catalog\./, '');

export function chooseOverload<Fn extends Signature>(
  binding: Binding,
  candidates: readonly Fn[],
  args: readonly Expr[],
  call: FuncCall,
): Fn {
  const types = args.map(({ type }) => type);
  const [fn, rival] = bestOverloads(candidates, types);
  if (fn && !rival) return fn;
  const written = `function ${stringsOf(call.funcname).join('.')}(${args.map(typeNameOf).join(', ')})`;
  const advice = 'You might need to add explicit type casts.';
  if (rival) {
    const hint = `Could not choose a best candidate function. ${advice}`;
    throw binding.error('42725', `${written} is not unique`, call.location, { hint });
  }
  const close = candidates.length === 0 && nearest(functionNameOf(call), [...AGGREGATE_FUNCTIONS, ...SCALAR_FUNCTIONS]);
  const hint = close
    ? `Perhaps you meant the function "${close.name}".`
    : `No function matches the given name and argument types. ${advice}`;
  throw binding.error('42883', `${written} does not exist`, call.location, { hint });
}

export function callOf(binding: Binding, fn: ScalarFunction, args: readonly Expr[]): Expr {
  return { kind: 'call', fn: functionId(fn), ...applyOverload(binding, fn, args) };
}

/** As in `date(created)`. */
function asCast(binding: Binding, name: string, args: readonly Expr[], { location }: FuncCall): Expr | undefined {
  const type = args.length === 1 && scalarsNamed(name).length === 0 ? typeFromName(name, []) : undefined;
  if (!type || type.kind === 'unknown' || !castContext(args[0].type, type)) return undefined;
  return castExplicitly(binding, args[0], type, 'explicit', location);
}

function bindScalarCall(call: FuncCall, name: string, scope: Scope): Expr {
  const { binding } = scope;
  const args = (call.args ?? []).map((arg) => bindExpr(arg, scope));
  const expr =
    SPECIAL_FORMS.get(name)?.(binding, args, call) ??
    asCast(binding, name, args, call) ??
    callOf(binding, chooseOverload(binding, scalarsNamed(name), args, call), args);
  const modifiers = {
    [`${name}(*)`]: call.agg_star,
    DISTINCT: call.agg_distinct,
    'ORDER BY': call.agg_order,
    FILTER: call.agg_filter,
  };
  const modifier = Object.keys(modifiers).find((key) => modifiers[key]);
  if (!modifier) return expr;
  throw binding.error('42809', `${modifier} specified, but ${name} is not an aggregate function`, call.location);
}

export function bindCall(call: FuncCall, scope: Scope): Expr {
  const { binding } = scope;
  const marker = calledMarker(call);
  const tried = fieldsOf(call.args?.[0], 'TypeCast');
  if (marker === 'try_cast' && tried) return bindTypeCast(tried, scope, 'try');
  if (marker) throw binding.refusal(`${marker.toUpperCase()} BY in this place`, call.location);

  const name = functionNameOf(call);
  binding.refuseAny({ VARIADIC: call.func_variadic, 'WITHIN GROUP': call.agg_within_group }, call.location);
  if (call.over) return bindWindowCall(call, name, scope);
  if (WINDOW_FUNCTIONS.has(name)) {
    throw binding.error('42809', `window function ${name} requires an OVER clause`, call.location);
  }
  if (SET_RETURNING.has(name)) throw binding.refusal(`the set-returning function ${name} in this place`, call.location);
  return aggregatesNamed(name).length > 0 ? bindAggregate(call, name, scope) : bindScalarCall(call, name, scope);
}

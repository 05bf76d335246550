import type { FuncCall } from 'libpg-query';
import { isUntyped } from '../../../catalog/functions/collections/untyped.js';
import { functionId, type ScalarFunction } from '../../../catalog/functions/definition.js';
import { sparkScalarsNamed } from '../../../catalog/functions/spark-dialect/index.js';
import {
  AGGREGATE_FUNCTIONS,
  aggregatesNamed,
  SCALAR_FUNCTIONS,
  scalarsNamed,
  tableFunctionsNamed,
  variadicFormsNamed,
  windowFunctionsNamed,
} from '../../../catalog/functions/registry.js';
import { variadicName } from '../../../catalog/functions/variadic.js';
import { castContext } from '../../../catalog/types/casts.js';
import { typeFromName } from '../../../catalog/types/names.js';
import { type Expr, literal } from '../../logical/expr.js';
import { calledMarker } from '../../parser/markers.js';
import type { Binding } from '../binding.js';
import { nearest } from '../nearest-name.js';
import { bindFileName } from '../queries/file-name.js';
import { bindSetReturningCall } from '../queries/set-returning.js';
import type { Scope } from '../scope.js';
import { bindSparkCall, takesSparkMeaning } from '../spark/calls.js';
import { builtInNameOf, fieldsOf, stringsOf } from '../syntax.js';
import { bindUserCall } from '../user-functions/calls.js';
import { resolveUserCall } from '../user-functions/resolve.js';
import { bindAggregate } from './aggregates.js';
import { applyOverload } from './arguments.js';
import { bindTypeCast, castExplicitly } from './casts.js';
import { typeNameOf } from './coerce.js';
import { bindExpr } from './expression.js';
import { bindHigherOrderCall, isLambda } from './lambdas.js';
import { positionalArguments } from './named-arguments.js';
import { type Callable, resolveOverloads } from './overloads.js';
import { SPECIAL_FORMS } from './special-forms.js';
import { bindStructCall, fieldNameOf, withFieldNames } from './structs.js';
import { bindWindowCall } from './windows.js';

export const functionNameOf = ({ funcname }: FuncCall): string => builtInNameOf(funcname);

export function chooseOverload<Fn extends Callable>(
  binding: Binding,
  candidates: readonly Fn[],
  args: readonly Expr[],
  call: FuncCall,
): Fn {
  const [fn, rival] = resolveOverloads(binding, candidates, args);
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

export function callOf(binding: Binding, fn: ScalarFunction, given: readonly Expr[]): Expr {
  const { args, type } = applyOverload(binding, fn, given);
  // As a literal it can still take any type of its kind.
  if (isUntyped(type) && args.length === 0) return literal([], type);
  return { kind: 'call', fn: functionId(fn), args, type };
}

/** As in `date(created)`. */
function asCast(binding: Binding, name: string, args: readonly Expr[], { location }: FuncCall): Expr | undefined {
  const type = args.length === 1 && scalarsNamed(name).length === 0 ? typeFromName(name, []) : undefined;
  if (!type || type.kind === 'unknown' || !castContext(args[0].type, type)) return undefined;
  return castExplicitly(binding, args[0], type, 'explicit', location);
}

function bindPlainCall(call: FuncCall, name: string, scope: Scope): Expr {
  const { binding } = scope;
  const nodes = positionalArguments(call, name, binding);
  const args = nodes.map((node) => bindExpr(node, scope));
  const inSpark = takesSparkMeaning(call, binding)
    ? binding.at(call.location, () => bindSparkCall(binding, name, args))
    : undefined;
  const special = inSpark ?? SPECIAL_FORMS.get(name)?.(binding, args, call) ?? asCast(binding, name, args, call);
  if (special) return special;
  const fn = chooseOverload(binding, scalarsNamed(name), args, call);
  const expr = binding.at(call.location, () => callOf(binding, fn, args));
  return name === 'arrays_zip' ? withFieldNames(expr, nodes.map(fieldNameOf)) : expr;
}

function bindVariadicCall(call: FuncCall, name: string, scope: Scope): Expr {
  const { binding } = scope;
  const forms = variadicFormsNamed(variadicName(name));
  const args = (call.args ?? []).map((node) => bindExpr(node, scope));
  const array = args[args.length - 1];
  if (array.type.kind !== 'array' && !(array.type.kind === 'unknown' && forms[0].argumentTypes)) {
    throw binding.error('42804', 'VARIADIC argument must be an array', array);
  }
  return binding.at(call.location, () => callOf(binding, chooseOverload(binding, forms, args, call), args));
}

function bindScalarCall(call: FuncCall, name: string, scope: Scope): Expr {
  const { binding } = scope;
  const bind = call.func_variadic ? bindVariadicCall : call.args?.some(isLambda) ? bindHigherOrderCall : bindPlainCall;
  const expr = name === 'struct' ? bindStructCall(call, scope) : bind(call, name, scope);
  const modifier =
    (call.agg_star && name !== 'struct' && `${name}(*)`) ||
    (call.agg_distinct && 'DISTINCT') ||
    (call.agg_within_group && 'WITHIN GROUP') ||
    (call.agg_order && 'ORDER BY') ||
    (call.agg_filter && 'FILTER');
  if (!modifier) return expr;
  throw binding.error('42809', `${modifier} specified, but ${name} is not an aggregate function`, call.location);
}

export function bindCall(call: FuncCall, scope: Scope): Expr {
  const { binding } = scope;
  const marker = calledMarker(call);
  const tried = fieldsOf(call.args?.[0], 'TypeCast');
  if (marker === 'try_cast' && tried) return bindTypeCast(tried, scope, 'try');
  if (marker === 'lambda') throw binding.error('42601', 'a lambda is not allowed here', call.location);
  if (marker === 'ignore_nulls') throw binding.refusal('IGNORE NULLS in this function', call.location);
  if (marker === 'columns') throw binding.error('42601', 'a list of aliases is not allowed here', call.location);
  if (marker) throw binding.refusal(`${marker.toUpperCase()} BY in this place`, call.location);

  const name = functionNameOf(call);
  const isHypothetical = call.agg_within_group && /^(dense_|percent_)?rank$|^cume_dist$/.test(name);
  const cannotSpread = call.func_variadic && variadicFormsNamed(variadicName(name)).length === 0;
  if (cannotSpread) throw binding.refusal(`VARIADIC in a call of ${name}`, call.location);
  if (isHypothetical) throw binding.refusal(`the hypothetical-set aggregate ${name}`, call.location);
  const userCall = resolveUserCall(call, scope);
  if (userCall) return bindUserCall(userCall, call, scope);
  if (call.over) return bindWindowCall(call, name, scope);
  if (name === 'input_file_name') return bindFileName(call, scope);
  // Without OVER, Spark takes these two as aggregates.
  if (/^(first|last)_value$/.test(name)) return bindAggregate(call, name.replace('_value', ''), scope);
  if (windowFunctionsNamed(name).length > 0) {
    throw binding.error('42809', `window function ${name} requires an OVER clause`, call.location);
  }
  const isSparkScalar = takesSparkMeaning(call, binding) && sparkScalarsNamed(name).length > 0;
  if (tableFunctionsNamed(name).length > 0 && !isSparkScalar) return bindSetReturningCall(call, scope);
  return aggregatesNamed(name).length > 0 ? bindAggregate(call, name, scope) : bindScalarCall(call, name, scope);
}

// Finds the user function that a call means, if any.
import type { FuncCall, Node } from 'libpg-query';
import type { Parameter } from '../../../catalog/functions/definition.js';
import {
  aggregatesNamed,
  scalarsNamed,
  tableFunctionsNamed,
  windowFunctionsNamed,
} from '../../../catalog/functions/registry.js';
import { TEMPORARY_SCHEMA } from '../../../catalog/changes/temporary.js';
import { isNested, sameType } from '../../../catalog/types/type.js';
import {
  functionsIn,
  functionsNamed,
  type PlacedFunction,
  signatureOf,
} from '../../../catalog/user-functions/definition.js';
import type { Expr } from '../../logical/expr.js';
import type { Binding } from '../binding.js';
import { chooseOverload } from '../expressions/calls.js';
import { contextOfCast, isUnknown } from '../expressions/coerce.js';
import { bindExpr } from '../expressions/expression.js';
import { isLambda } from '../expressions/lambdas.js';
import { bestOverloads, type Callable, tagOf } from '../expressions/overloads.js';
import { SPECIAL_FORMS } from '../expressions/special-forms.js';
import { isReadFunction } from '../queries/read-functions.js';
import { relationNameOf } from '../queries/relations.js';
import { SOURCE_FUNCTIONS } from '../queries/source-functions.js';
import type { Scope } from '../scope.js';
import { isPlainNumber } from '../spark/casts.js';
import type { RelationName } from '../statement.js';
import { fieldsOf, stringsOf } from '../syntax.js';

export interface UserCall {
  readonly fn: PlacedFunction;
  /** In the order of the parameters. One that is left to its default is undefined. */
  readonly args: readonly (Expr | undefined)[];
}

interface Argument {
  readonly name?: string;
  readonly value: Expr;
}

type Candidate = Callable & UserCall;

const builtInsNamed = (name: string): Callable[] => [
  ...scalarsNamed(name),
  ...aggregatesNamed(name),
  ...tableFunctionsNamed(name),
];

/** The binder takes these whatever their arguments are. */
const isBuiltInForm = (name: string): boolean =>
  SPECIAL_FORMS.has(name) ||
  SOURCE_FUNCTIONS.has(name) ||
  isReadFunction(name) ||
  windowFunctionsNamed(name).length > 0;

export const isBuiltInName = (name: string): boolean => isBuiltInForm(name) || builtInsNamed(name).length > 0;

/** Of those with one signature, only the first on the search path. */
export function functionsMeant({ schema, name }: RelationName, binding: Binding): PlacedFunction[] {
  const { catalog } = binding.environment;
  if (!catalog) return [];
  // What a lasting function does must not hang on the temporary ones of its caller.
  const seesTemporary = binding.callers.every((caller) => caller.schema === TEMPORARY_SCHEMA);
  const path = catalog.lookupPath.filter((each) => seesTemporary || each !== TEMPORARY_SCHEMA);
  const found = (schema === undefined ? path : [schema]).flatMap((each) =>
    functionsNamed(catalog.state, each, (other) => binding.matchesExactly(name, other)),
  );
  return found.filter((fn) => found.find((first) => signatureOf(first) === signatureOf(fn)) === fn);
}

function overloadsOf(call: FuncCall, binding: Binding): PlacedFunction[] {
  const parts = stringsOf(call.funcname);
  if (!binding.view)
    return parts.length > 3 ? [] : functionsMeant(relationNameOf(parts, binding, call.location), binding);
  const oids = (binding.view.functions ?? []).flatMap(({ written, oid }) => (written === parts.join('.') ? oid : []));
  const state = binding.environment.catalog?.state;
  return state && oids.length > 0 ? functionsIn(state).filter(({ oid }) => oids.includes(oid)) : [];
}

function bindArguments(nodes: readonly Node[], scope: Scope): Argument[] {
  const names = nodes.map((node) => fieldsOf(node, 'NamedArgExpr')?.name);
  return nodes.map((node, i) => {
    const name = names[i];
    if (name === undefined && names[i - 1] !== undefined)
      throw scope.binding.error('42601', 'positional argument cannot follow named argument', node);
    if (name !== undefined && names.indexOf(name) < i)
      throw scope.binding.error('42601', `argument name "${name}" used more than once`, node);
    return { name, value: bindExpr(fieldsOf(node, 'NamedArgExpr')?.arg ?? node, scope) };
  });
}

/** None if the arguments do not fill the function's parameters. */
function candidate(fn: PlacedFunction, given: readonly Argument[], binding: Binding): Candidate[] {
  const { name, parameters } = fn;
  const places = given.map((arg, i) =>
    arg.name === undefined
      ? i
      : parameters.findIndex((each) => binding.matchesExactly(arg.name ?? '', each.name ?? '')),
  );
  const args = parameters.map((_, place) => given[places.indexOf(place)]?.value as Expr | undefined);
  if (args.filter(Boolean).length < given.length || parameters.some(({ defaultSql }, i) => !args[i] && !defaultSql))
    return [];
  const types = places.map((place) => parameters[place].type);
  const fits = ({ value }: Argument, i: number): boolean =>
    !isNested(types[i]) || isUnknown(value) || contextOfCast(value, types[i]) === 'implicit';
  return given.every(fits) ? [{ name, fn, args, params: types.map((type) => tagOf(type) as Parameter) }] : [];
}

/** Overloads go by kinds, which do not tell `int[]` from `bigint[]`. */
function preferExactNested(candidates: readonly Candidate[]): readonly Candidate[] {
  const exactness = ({ fn, args }: Candidate): number =>
    fn.parameters.filter(({ type }, i) => isNested(type) && args[i] && sameType(args[i].type, type)).length;
  const rivals = (one: Candidate) => candidates.filter((other) => other.params.join() === one.params.join());
  return candidates.filter((one) => rivals(one).every((other) => exactness(other) <= exactness(one)));
}

/** Spark casts any number to the one that a function takes. */
const takesAsNumbers = ({ fn, args }: Candidate): boolean =>
  fn.parameters.every(
    ({ type }, i) =>
      !args[i] || (isPlainNumber(type) && isPlainNumber(args[i].type)) || contextOfCast(args[i], type) === 'implicit',
  );

/** A temporary function comes first, then a built-in one that takes the arguments, and then the other user functions. */
export function resolveUserCall(call: FuncCall, scope: Scope): UserCall | undefined {
  const { binding } = scope;
  const overloads = overloadsOf(call, binding);
  if (overloads.length === 0) return undefined;
  const written = stringsOf(call.funcname).join('.');
  const isBuiltIn = isBuiltInName(written);
  if (isBuiltIn && scope.clause === 'DEFAULT expressions') return undefined;
  const modifier = call.over ?? call.agg_star ?? call.agg_distinct ?? call.agg_order ?? call.agg_filter;
  if (isBuiltIn && (modifier || call.args?.some(isLambda))) return undefined;
  if (modifier) throw binding.error('42809', `${written} is not an aggregate or a window function`, call.location);
  binding.refuseAny(
    { VARIADIC: call.func_variadic, 'a user function in DEFAULT': scope.clause === 'DEFAULT expressions' },
    call.location,
  );

  const given = bindArguments(call.args ?? [], scope);
  const [values, types] = [given.map(({ value }) => value), given.map(({ value }) => value.type)];
  const fitsBuiltIn = isBuiltInForm(written) || bestOverloads(builtInsNamed(written), types).length > 0;
  const allowed = overloads.filter(({ schema }) => !fitsBuiltIn || schema === TEMPORARY_SCHEMA);
  const candidates = preferExactNested(allowed.flatMap((fn) => candidate(fn, given, binding)));
  const isUnmatched = bestOverloads(candidates, types).length === 0;
  if (isUnmatched && isBuiltIn) return undefined;
  const cast = isUnmatched && binding.dialect === 'spark' ? candidates.filter(takesAsNumbers) : [];
  const { fn, args } = cast.length === 1 ? cast[0] : chooseOverload(binding, candidates, values, call);

  binding.at(call.location, () => binding.catalog.checkCall(fn, binding.viewName));
  if (!binding.functions.some((known) => known.written === written && known.oid === fn.oid)) {
    binding.functions.push({ written, oid: fn.oid, schema: fn.schema });
  }
  return { fn, args };
}

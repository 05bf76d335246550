import type { FuncCall, Node } from 'libpg-query';
import { matchTypes } from '../../../catalog/functions/collections/untyped.js';
import { functionId, type LambdaSignature, type ScalarFunction } from '../../../catalog/functions/definition.js';
import { scalarsNamed } from '../../../catalog/functions/registry.js';
import {
  FLEXIBLE_NUMERIC,
  innerTypes,
  isNested,
  MAX_PRECISION,
  sameType,
  type SqlType,
  withInnerTypes,
} from '../../../catalog/types/type.js';
import { type Call, type Expr, type Lambda, mapArgs, newColumn, ref } from '../../logical/expr.js';
import { columnsNeededBy } from '../../logical/scope.js';
import { markerOf } from '../../parser/markers.js';
import type { Binding } from '../binding.js';
import { inside, newScope, type Scope } from '../scope.js';
import { fieldsOf, listOf } from '../syntax.js';
import { castArguments, resultTypeOf } from './arguments.js';
import { chooseOverload } from './calls.js';
import { assign, convert, folded, isUnknown, orText, typeNameOf } from './coerce.js';
import { bindExpr } from './expression.js';
import { countCopy } from './operands.js';

/** A state's numerics first get all the digits there are, and then become plain `numeric`. */
const MAX_WIDENINGS = 2;

export const isLambda = (node: Node): boolean => markerOf(node) === 'lambda';

/** Closes lambdas whose bodies name any columns: those from outside, and subqueries, become further arguments. */
export function callWithLambdas(
  binding: Binding,
  call: Pick<Call, 'fn' | 'type' | 'args'>,
  open: readonly Lambda[],
): Call {
  const captured: Expr[] = [];
  const capture = (expr: Expr): number => {
    const known = captured.findIndex((each) => each.kind === 'column' && expr.kind === 'column' && each.id === expr.id);
    return known < 0 ? captured.push(expr) - 1 : known;
  };
  const lambdas = open.map(({ parameters, body }): Lambda => {
    const placeOf = ({ id }: { id: number }): number => parameters.findIndex((parameter) => parameter.id === id);
    const close = (expr: Expr): Expr => {
      if (expr.kind === 'column' && placeOf(expr) >= 0) return { ...expr, id: placeOf(expr) };
      // No rule looks into a lambda, so its constants are computed here.
      if (expr.kind !== 'column' && expr.kind !== 'subquery') return folded(binding, mapArgs(expr, close));
      const inner = columnsNeededBy(expr).find((column) => placeOf(column) >= 0);
      if (inner) throw binding.refusal("a subquery that uses a lambda's parameter", inner);
      return ref({ id: parameters.length + capture(expr), name: 'captured', type: expr.type });
    };
    return { parameters: parameters.map((parameter, id) => ({ ...parameter, id })), body: close(body) };
  });
  return { kind: 'call', ...call, args: [...call.args, ...captured], lambdas };
}

/** The parameters form a level of their own, which keeps aggregates from taking them. */
function bindLambda(node: Node, signature: LambdaSignature, args: readonly Expr[], around: Scope): Lambda {
  const { binding } = around;
  const { args: parts = [] } = fieldsOf(node, 'FuncCall') as FuncCall;
  const names = listOf(parts.slice(0, -1), 'A_Const').map(({ sval }) => sval?.sval ?? '');
  const types = signature.parameters(args.map(({ type }) => type));
  const counts = signature.optional ? [types.length - 1, types.length] : [types.length];
  if (!counts.includes(names.length)) {
    throw binding.error(
      '42P13',
      `the lambda has ${names.length} parameters, and must have ${counts.join(' or ')}`,
      node,
    );
  }
  const repeated = names.find((name, i) => names.indexOf(name) < i);
  if (repeated) throw binding.error('42P13', `parameter name "${repeated}" used more than once`, node);

  const parameters = names.map((name, i) => newColumn(name, types[i]));
  const columns = parameters.map((parameter) => ({ name: parameter.name, expr: ref(parameter) }));
  const scope = { ...newScope(inside(around), 'lambdas'), names: { tables: [], columns } };
  for (const { id, name } of parameters) scope.level.inputs.set(id, name);
  return { parameters, body: bindExpr(parts[parts.length - 1], scope) };
}

function yielding(binding: Binding, { parameters, body }: Lambda, type: SqlType | undefined): Lambda {
  const result = type ? assign(binding, body, type) : orText(binding, body);
  if (result) return { parameters, body: result };
  const wanted = typeNameOf({ type: type as SqlType });
  throw binding.error('42804', `the lambda must give type ${wanted}, not type ${typeNameOf(body)}`, body);
}

function withRoom(type: SqlType, isLast: boolean): SqlType {
  if (type.kind === 'numeric') return isLast ? FLEXIBLE_NUMERIC : { ...type, precision: MAX_PRECISION };
  if (!isNested(type)) return type;
  const inner = innerTypes(type).map((each) => withRoom(each, isLast));
  return withInnerTypes(type, inner);
}

/** Widens the last argument until it holds what the step gives, so that `0` can start a sum of any numbers. */
function bindStep(node: Node, signature: LambdaSignature, args: Expr[], scope: Scope): Lambda {
  const { binding } = scope;
  const start = args[args.length - 1];
  for (let round = 1; ; round++) {
    const { type } = args[args.length - 1];
    const step = bindLambda(node, signature, args, scope);
    const wider = isUnknown(step.body) ? type : matchTypes(type, step.body.type);
    if (!wider || sameType(wider, type) || round > MAX_WIDENINGS) return yielding(binding, step, type);
    countCopy(step.body, binding);
    args[args.length - 1] = convert(binding, start, withRoom(wider, round === MAX_WIDENINGS));
  }
}

/** Each overload that takes this many lambdas, as a function of its other parameters. */
const takingLambdas = (name: string, count: number): (ScalarFunction & { readonly id: string })[] =>
  scalarsNamed(name)
    .filter(({ lambdas }) => lambdas?.length === count)
    .map((fn) => ({ ...fn, id: functionId(fn), params: fn.params.slice(0, -count) }));

export function bindHigherOrderCall(call: FuncCall, name: string, scope: Scope): Expr {
  const { binding } = scope;
  const { args: nodes = [], location } = call;
  const written = nodes.slice(nodes.findIndex(isLambda));
  const candidates = takingLambdas(name, written.length);
  if (candidates.length === 0 || !written.every(isLambda)) {
    throw binding.error('42883', `function ${name} does not take a lambda in this place`, written[0]);
  }
  const given = nodes.slice(0, -written.length).map((node) => bindExpr(node, scope));
  const fn = chooseOverload(binding, candidates, given, call);
  const args = binding.at(location, () => castArguments(binding, fn, given));
  const lambdas = (fn.lambdas ?? []).map((signature, i) =>
    signature.yields === 'state'
      ? bindStep(written[i], signature, args, scope)
      : yielding(binding, bindLambda(written[i], signature, args, scope), signature.yields),
  );
  const type = resultTypeOf(binding, fn, [...args, ...lambdas.map(({ body }) => body)]);
  return callWithLambdas(binding, { fn: fn.id, type, args }, lambdas);
}

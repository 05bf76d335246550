import type { Body, Environment } from '../../catalog/functions/definition.js';
import { scalarById } from '../../catalog/functions/registry.js';
import { caster } from '../../catalog/types/casts.js';
import { compareValues, type Present, type Value } from '../../catalog/types/value.js';
import { checkSlice, countStep } from '../time-slice.js';
import type { Call, ColumnRef, Comparison, Expr, Lambda } from './expr.js';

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

/** Where expressions run. */
export interface Host {
  readonly environment: Environment;
  readonly partition: number;
  readonly nextSeed: () => number;
  readonly checkCancelled?: () => void;
}

type ValueOf = (column: ColumnRef) => Value;
type Evaluator = (valueOf: ValueOf) => Value;

/** How many of a call's arguments are not captured by its lambdas. */
export const declaredArgumentCount = ({ fn, args, lambdas }: Call): number =>
  lambdas ? scalarById(fn).params.length - lambdas.length : args.length;

/** The lambda reads `captured` as it is at each call. */
function lambdaBody({ parameters, body }: Lambda, captured: readonly Value[], host: Host): Body {
  const run = compile(body, host);
  const count = parameters.length;
  let given: Value[] = [];
  const valueOf: ValueOf = ({ id }) => (id < count ? given[id] : captured[id - count]);
  return (...values: Value[]) => {
    countStep();
    given = values;
    return run(valueOf);
  };
}

/** What to call for each row, with the values of all the call's arguments. */
export function bodyOfCall(call: Call, host: Host): Body {
  const { environment, partition } = host;
  const declared = declaredArgumentCount(call);
  const captured: Value[] = [];
  const body = scalarById(call.fn).body({
    argTypes: call.args.slice(0, declared).map((arg) => arg.type),
    type: call.type,
    environment,
    partition,
    seed: host.nextSeed(),
    checkCancelled: host.checkCancelled,
    lambdas: call.lambdas?.map((lambda) => lambdaBody(lambda, captured, host)),
  });
  if (declared === call.args.length) return body;
  return (...values: Value[]) => {
    for (let i = declared; i < values.length; i++) captured[i - declared] = values[i];
    return body(...values.slice(0, declared));
  };
}

function applying(body: Body, args: readonly Evaluator[], isStrict: boolean): Evaluator {
  const [first, second] = args;
  // The common arities get by without an array for each value.
  if (isStrict && args.length === 1) {
    return (valueOf) => {
      const value = first(valueOf);
      return value === null ? null : body(value);
    };
  }
  if (isStrict && args.length === 2) {
    return (valueOf) => {
      const left = first(valueOf);
      const right = second(valueOf);
      return left === null || right === null ? null : body(left, right);
    };
  }
  return (valueOf) => {
    const values = args.map((arg) => arg(valueOf));
    return isStrict && values.includes(null) ? null : body(...values);
  };
}

const comparing = (op: Comparison, args: readonly Evaluator[]): Evaluator =>
  op === '<=>'
    ? applying((a: Value, b: Value) => (a === null || b === null ? a === b : compareValues(a, b) === 0), args, false)
    : applying((a: Present, b: Present) => orderSatisfies(op, compareValues(a, b)), args, true);

const connecting =
  (decisive: boolean, args: readonly Evaluator[]): Evaluator =>
  (valueOf) => {
    let result: Value = !decisive;
    for (const arg of args) {
      const value = arg(valueOf);
      if (value === decisive) return decisive;
      if (value === null) result = null;
    }
    return result;
  };

const choosing =
  (args: readonly Evaluator[]): Evaluator =>
  (valueOf) => {
    const last = args.length - 1;
    for (let i = 0; i < last; i += 2) if (args[i](valueOf) === true) return args[i + 1](valueOf);
    return args[last](valueOf);
  };

const coalescing =
  (args: readonly Evaluator[]): Evaluator =>
  (valueOf) => {
    for (const arg of args) {
      const value = arg(valueOf);
      if (value !== null) return value;
    }
    return null;
  };

/** Finds every body and cast once, however often the result is run. */
function compile(expr: Expr, host: Host): Evaluator {
  if (expr.kind === 'literal') return () => expr.value;
  if (expr.kind === 'column') return (valueOf) => valueOf(expr);
  const args = expr.args.map((arg) => compile(arg, host));
  switch (expr.kind) {
    case 'call':
      return applying(bodyOfCall(expr, host), args, scalarById(expr.fn).nulls !== 'custom');
    case 'cast':
      return applying(caster(expr.args[0].type, expr.type, expr.mode, host.environment), args, true);
    case 'compare':
      return comparing(expr.op, args);
    case 'and':
    case 'or':
      return connecting(expr.kind === 'or', args);
    case 'not':
      return applying((value: boolean) => !value, args, true);
    case 'isNull':
      return (valueOf) => args[0](valueOf) === null;
    case 'case':
      return choosing(args);
    case 'coalesce':
      return coalescing(args);
    case 'in':
      return applying((value: Present) => expr.values.some((listed) => compareValues(value, listed) === 0), args, true);
    case 'subquery':
      throw new Error('a subquery cannot be evaluated as a plain expression');
  }
}

const compiled = new WeakMap<Expr, { readonly environment: Environment; readonly run: Evaluator }>();

const LONG_VALUE = 2 ** 20;

const randomSeed = (): number => Math.floor(Math.random() * 2 ** 32);

function noColumns(column: ColumnRef): never {
  throw new Error(`column ${column.name} has no value here`);
}

/** Computes one value. AND, OR, CASE and COALESCE go from left to right and stop as soon as they can. */
export function evaluate(expr: Expr, environment: Environment, valueOf: ValueOf = noColumns): Value {
  let known = compiled.get(expr);
  if (known?.environment !== environment) {
    known = { environment, run: compile(expr, { environment, partition: 0, nextSeed: randomSeed }) };
    compiled.set(expr, known);
  }
  const value = known.run(valueOf);
  countStep();
  // The next function could take any time over it.
  if (typeof value === 'string' || Array.isArray(value)) checkSlice(value.length > LONG_VALUE);
  return value;
}

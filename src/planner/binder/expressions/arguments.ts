// Fits a call's arguments to the overload that was chosen.
import { undeterminedType } from '../../../catalog/functions/collections/elements.js';
import type { Argument, Signature } from '../../../catalog/functions/definition.js';
import { typeName } from '../../../catalog/types/names.js';
import { elementsOfVector, lowerBoundOf } from '../../../catalog/types/system/types.js';
import { withoutDecimals } from '../../../catalog/types/time/time-precision.js';
import { arrayOf, type SqlType, TEXT } from '../../../catalog/types/type.js';
import { type Expr, newColumn, ref } from '../../logical/expr.js';
import type { Binding } from '../binding.js';
import {
  adopt,
  asNumeric,
  attempt,
  contextOfCast,
  convert,
  isConstant,
  isUnknown,
  orText,
  typeNameOf,
  unify,
  valueOf,
  widest,
} from './coerce.js';
import { elementTypeOf } from '../../../catalog/functions/collections/untyped.js';
import { type Callable, isNestedKind, isPlainParameter, paramAt, typeOfKind } from './overloads.js';

/** Given a binding, a constant that is no literal is computed if it is asked for. */
export const describeArguments = (args: readonly Expr[], binding?: Binding): Argument[] =>
  args.map((arg) => ({
    type: arg.type,
    get constant() {
      if (arg.kind === 'literal') return arg.value;
      return binding && isConstant(arg) ? attempt(() => valueOf(binding, arg)) : undefined;
    },
  }));

/** The type in which a function gets an array or a vector. */
const arrayFor = ({ readsBounds }: Callable, { type }: Expr, element: SqlType): SqlType =>
  readsBounds && lowerBoundOf(type) === 0 ? elementsOfVector(arrayOf(element)) : arrayOf(element);

/** Gives the `same` arguments, and the elements of the `sameArray` ones, one type. The others stay as they are. */
function unifyAlike(binding: Binding, fn: Callable, given: readonly Expr[]): readonly Expr[] {
  const construct = fn.name.toUpperCase();
  const places = given.flatMap((_, i) => (paramAt(fn, i).startsWith('same') ? [i] : []));
  if (places.length === 0) return given;
  const isArray = (i: number): boolean => paramAt(fn, i) === 'sameArray';
  const anElement = ({ type }: Expr): Expr[] => {
    const element = elementTypeOf(type);
    return element.kind === 'unknown' ? [] : [ref(newColumn('element', element))];
  };
  const members = (args: readonly Expr[]): Expr[] => places.flatMap((i) => (isArray(i) ? anElement(args[i]) : args[i]));

  const guess = arrayOf(widest(binding, members(given), construct));
  const read = given.map((arg, i) => (isArray(i) ? adopt(binding, arg, guess) : arg));
  const type = unify(binding, members(read), construct).at(0)?.type ?? TEXT;
  return read.map((arg, i) => {
    if (isArray(i)) return convert(binding, arg, arrayFor(fn, arg, type));
    return paramAt(fn, i) === 'same' ? convert(binding, arg, type) : arg;
  });
}

/** Asks twice, since text that is read as a numeric brings digits that may widen the answer. */
function castAsAsked(binding: Binding, typesFor: NonNullable<Callable['argumentTypes']>, given: Expr[]): Expr[] {
  const guesses = typesFor(describeArguments(given, binding));
  const read = given.map((arg, i) => (guesses[i].kind === 'unknown' ? arg : adopt(binding, arg, guesses[i])));
  const types = typesFor(describeArguments(read, binding));
  return read.map((arg, i) => {
    if (isUnknown(arg)) return arg;
    if (contextOfCast(arg, types[i])) return convert(binding, arg, types[i]);
    throw binding.error('42846', `cannot cast type ${typeNameOf(arg)} to ${typeName(types[i])}`, arg);
  });
}

/** A result that takes its type from an argument must not claim that it was rounded. */
function withoutPrecision(binding: Binding, arg: Expr): Expr {
  const type = withoutDecimals(arg.type);
  return type === arg.type ? arg : convert(binding, arg, type);
}

/** Casts the arguments to an overload's parameters. */
export function castArguments(binding: Binding, fn: Callable, given: readonly Expr[]): Expr[] {
  const plain = given.map((arg, i) => (paramAt(fn, i) === 'lambda' ? arg : withoutPrecision(binding, arg)));
  const declared = unifyAlike(binding, fn, plain).map((arg, i) => {
    const param = paramAt(fn, i);
    if (param === 'array' && lowerBoundOf(arg.type) === 0) {
      return convert(binding, arg, arrayFor(fn, arg, elementTypeOf(arg.type)));
    }
    if (!isPlainParameter(param)) return arg;
    return param === 'numeric' ? asNumeric(binding, arg) : convert(binding, arg, typeOfKind(param));
  });
  return (fn.argumentTypes ? castAsAsked(binding, fn.argumentTypes, declared) : declared).map((arg, i) => {
    if (!isUnknown(arg) || !isNestedKind(paramAt(fn, i))) return orText(binding, arg);
    throw undeterminedType();
  });
}

export const resultTypeOf = (binding: Binding, { returns }: Signature, args: readonly Expr[]): SqlType =>
  typeof returns === 'function' ? returns(describeArguments(args, binding)) : returns;

/** Casts the arguments, and gives the result's type. */
export function applyOverload(
  binding: Binding,
  fn: Signature,
  given: readonly Expr[],
): { args: Expr[]; type: SqlType } {
  const args = castArguments(binding, fn, given);
  return { args, type: resultTypeOf(binding, fn, args) };
}

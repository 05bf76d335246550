import type { A_Expr, Node } from 'libpg-query';
import type { SqlError } from '../../../catalog/errors.js';
import type { ScalarFunction } from '../../../catalog/functions/definition.js';
import { scalarsNamed } from '../../../catalog/functions/registry.js';
import { FLOAT8, isInteger, type SqlType } from '../../../catalog/types/type.js';
import { type Compare, compare, type Comparison, type Expr, not } from '../../logical/expr.js';
import { checkAmbiguousText } from '../ambiguous-text.js';
import type { Binding, Place } from '../binding.js';
import type { Scope } from '../scope.js';
import { applySparkOperator, castTextBeside } from '../spark/operators.js';
import { builtInNameOf } from '../syntax.js';
import { callOf } from './calls.js';
import { isUnknown, typeNameOf } from './coerce.js';
import { alignOperands, checkComparable } from './comparisons.js';
import { bindExpr } from './expression.js';
import { bestOverloads, kindWanted, tagOf } from './overloads.js';
import { bindRowOperands, compareRows } from './rows.js';

/** Each comparison, and the one that is true where it is false. */
export const OPPOSITES = new Map<string, Comparison>([
  ['=', '<>'],
  ['<>', '='],
  ['<', '>='],
  ['>=', '<'],
  ['>', '<='],
  ['<=', '>'],
]);

const NEGATED_MATCHES = new Set(['!~~', '!~~*', '!~', '!~*']);
const ADVICE = 'You might need to add explicit type casts.';

const describe = (name: string, operands: readonly Expr[]): string =>
  operands.map(typeNameOf).toSpliced(-1, 0, name).join(' ');

function noOperator(binding: Binding, name: string, operands: readonly Expr[], place: Place): SqlError {
  const hint =
    operands.length > 1
      ? `No operator matches the given name and argument types. ${ADVICE}`
      : 'No operator matches the given name and argument type. You might need to add an explicit type cast.';
  return binding.error('42883', `operator does not exist: ${describe(name, operands)}`, place, { hint });
}

export function comparison(binding: Binding, op: Comparison, left: Expr, right: Expr, place: Place): Compare {
  checkAmbiguousText(binding, op, [left, right], place);
  const aligned = alignOperands(binding, castTextBeside(binding, left, right), castTextBeside(binding, right, left));
  if (!aligned) throw noOperator(binding, op === '<=>' ? '=' : op, [left, right], place);
  if (op !== '=' && op !== '<>' && op !== '<=>') checkComparable(binding, aligned[0], 'ordering');
  return compare(op, ...aligned);
}

/** PostgreSQL's operators between real and double precision make a real that meets an exact number the wider one. */
function operandTypes(operands: readonly Expr[]): SqlType[] {
  const types = operands.map(({ type }) => type);
  const meetsExact = types.some((type) => isInteger(type) || type.kind === 'numeric');
  return types.map((type) => (meetsExact && type.kind === 'float4' ? FLOAT8 : type));
}

/** `||` never takes an array as text. */
function overloadsOf(name: string, operands: readonly Expr[]): readonly ScalarFunction[] {
  const joinsArrays = name === '||' && operands.some(({ type }) => type.kind === 'array');
  return joinsArrays ? scalarsNamed(name).filter(({ params }) => params.includes('sameArray')) : scalarsNamed(name);
}

function applyPostgresOperator(binding: Binding, name: string, operands: readonly Expr[], place: Place): Expr {
  if (OPPOSITES.has(name) && operands.length === 2) {
    return comparison(binding, name as Comparison, operands[0], operands[1], place);
  }
  const isNegated = NEGATED_MATCHES.has(name);
  const candidates = overloadsOf(isNegated ? name.slice(1) : name, operands);
  const types = operandTypes(operands);
  // An unknown operand is first taken to be like the other one.
  const known = operands.filter((operand) => !isUnknown(operand));
  const alike =
    operands.length === 2 && known.length === 1
      ? candidates.filter(
          ({ params }) => params.length === 2 && params.every((param) => kindWanted(param) === tagOf(known[0].type)),
        )
      : [];
  const [fn, rival] = alike.length > 0 ? alike : bestOverloads(candidates, types);
  if (!fn) throw noOperator(binding, name, operands, place);
  if (rival) {
    const hint = `Could not choose a best candidate operator. ${ADVICE}`;
    throw binding.error('42725', `operator is not unique: ${describe(name, operands)}`, place, { hint });
  }
  const call = binding.at(place, () => callOf(binding, fn, operands));
  return isNegated ? not(call) : call;
}

/** One operand makes it a prefix operator. */
export function applyOperator(binding: Binding, name: string, operands: readonly Expr[], place: Place): Expr {
  const usual = (given: readonly Expr[]): Expr => applyPostgresOperator(binding, name, given, place);
  return binding.dialect === 'spark' ? applySparkOperator(binding, name, operands, usual) : usual(operands);
}

export function bindOperator({ name, lexpr, rexpr, location }: A_Expr, scope: Scope): Expr {
  const operator = builtInNameOf(name);
  if (!lexpr) return applyOperator(scope.binding, operator, [bindExpr(rexpr as Node, scope)], location);
  const [left, right] = bindRowOperands(lexpr, rexpr as Node, scope);
  return compareRows(scope, operator, left, right, location);
}

export function bindDistinctTest({ kind, lexpr, rexpr, location }: A_Expr, scope: Scope): Expr {
  const [left, right] = bindRowOperands(lexpr as Node, rexpr as Node, scope);
  const same = compareRows(scope, '<=>', left, right, location);
  return kind === 'AEXPR_DISTINCT' ? not(same) : same;
}

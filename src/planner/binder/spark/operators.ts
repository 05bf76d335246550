// The operators whose results differ between the dialects.
import {
  DATE,
  FLOAT8,
  INT8,
  isFloat,
  isInteger,
  isText,
  type SqlType,
  TIMESTAMPTZ,
} from '../../../catalog/types/type.js';
import type { Interval } from '../../../catalog/types/value.js';
import { cast, type Expr } from '../../logical/expr.js';
import type { Binding } from '../binding.js';
import { convert, isConstant, isUnknown, valueOf } from '../expressions/coerce.js';
import { callNamed } from './build.js';
import { concatenate } from './calls.js';
import { isPlainNumber } from './casts.js';

const ARITHMETIC = new Set(['+', '-', '*', '/', '%']);
const READ_FROM_TEXT = new Set(['boolean', 'date', 'timestamp', 'timestamptz']);

function typeOfTextBeside(other: SqlType): SqlType | undefined {
  if (isPlainNumber(other)) return isInteger(other) ? INT8 : FLOAT8;
  return READ_FROM_TEXT.has(other.kind) ? other : undefined;
}

/** Text that meets a number, a date or a boolean is cast, as in Spark's ANSI mode. */
export function castTextBeside(binding: Binding, value: Expr, other: Expr): Expr {
  const type = binding.dialect === 'spark' && isText(value.type) ? typeOfTextBeside(other.type) : undefined;
  return type ? convert(binding, value, type) : value;
}

const dividesAsFloat = (value: Expr): boolean =>
  isUnknown(value) || isText(value.type) || (isPlainNumber(value.type) && value.type.kind !== 'numeric');

/** A date stays one unless the interval may have a time of day. */
function shiftedDate(binding: Binding, shifted: Expr, interval: Expr): Expr {
  const isWholeDays = isConstant(interval) && !(valueOf(binding, interval) as Interval | null)?.micros;
  return cast(shifted, isWholeDays ? DATE : TIMESTAMPTZ);
}

/** `usual` applies the operator as PostgreSQL does. */
export function applySparkOperator(
  binding: Binding,
  name: string,
  operands: readonly Expr[],
  usual: (operands: readonly Expr[]) => Expr,
): Expr {
  if (operands.length === 2 && name === '||') return concatenate(binding, operands) ?? usual(operands);
  if (operands.length !== 2 || !ARITHMETIC.has(name)) return usual(operands);
  if (name === '/' && operands.every(dividesAsFloat))
    return usual(operands.map((each) => convert(binding, each, FLOAT8)));
  const read = operands.map((each, i) =>
    isPlainNumber(operands[1 - i].type) ? castTextBeside(binding, each, operands[1 - i]) : each,
  );
  if (name === '%' && read.some(({ type }) => isFloat(type))) return callNamed(binding, 'mod', ...read);
  const result = usual(read);
  const dates = read.filter(({ type }) => type.kind === 'date');
  if (dates.length === 2) return callNamed(binding, 'make_dt_interval', result);
  const interval = read.find(({ type }) => type.kind === 'interval');
  return dates.length === 1 && interval ? shiftedDate(binding, result, interval) : result;
}

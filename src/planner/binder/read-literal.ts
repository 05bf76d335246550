import type { Environment } from '../../catalog/functions/definition.js';
import { scanArrayBinary } from '../../catalog/types/nested/array-binary.js';
import { typeOfArrayText } from '../../catalog/types/nested/array-text.js';
import { parseBinary, parseBinaryDecimal } from '../../catalog/types/binary.js';
import { commonNumeric, parseNumericLiteral } from '../../catalog/types/coercion.js';
import { fitNumeric, formatDecimal } from '../../catalog/types/numbers/decimal.js';
import { parseText } from '../../catalog/types/text.js';
import {
  arrayOf,
  FLEXIBLE_NUMERIC,
  isNested,
  isPlainArray,
  numeric,
  type SqlType,
  TEXT,
  withDimensions,
} from '../../catalog/types/type.js';
import { type Literal, literal } from '../logical/expr.js';
import type { ParameterValue } from './statement.js';

function withoutModifiers(type: SqlType): SqlType {
  if (type.alias) return type;
  if (type.kind === 'array') return arrayOf(withoutModifiers(type.element));
  if (isNested(type)) return type;
  return type.kind === 'numeric' ? FLEXIBLE_NUMERIC : { kind: type.kind };
}

/** Elements that were written with unequal decimals show without trailing zeros. */
function readNumerics(text: string, environment: Environment): Literal {
  const texts = parseText(text, arrayOf(TEXT), environment) as (string | null)[];
  const numbers = texts.map((each) => (each === null ? null : parseNumericLiteral(each)));
  const types = numbers.flatMap((number) => (number ? [number.type] : []));
  const common = types.reduce(commonNumeric, types.at(0) ?? numeric(1, 0));
  const isUneven = types.some(({ scale }) => scale !== common.scale);
  const values = numbers.map((number) => number && fitNumeric(number.value, number.type.scale, common));
  return literal(values, arrayOf(isUneven ? { ...common, flexible: true } : common));
}

/**
 * Reads a value as a type with no modifiers. A numeric gets the digits that it was written with, and an array its
 * dimensions, since PostgreSQL's `int[]` stands for any number of them.
 */
export function readLiteral(input: ParameterValue, wanted: SqlType, environment: Environment): Literal {
  if (wanted.kind === 'numeric') {
    if (input === null) return literal(null, numeric(1, 0));
    const decimal = typeof input === 'string' ? undefined : parseBinaryDecimal(input);
    const { value, type } = parseNumericLiteral(decimal ? formatDecimal(decimal.unscaled, decimal.scale) : `${input}`);
    return literal(value, type);
  }
  let type = withoutModifiers(wanted);
  if (input === null) return literal(null, type);
  if (typeof input !== 'string') {
    if (isPlainArray(type)) type = withDimensions(type, scanArrayBinary(input, type).lengths.length || 1);
    return literal(parseBinary(input, type, environment), type);
  }
  if (isPlainArray(type)) type = typeOfArrayText(input, type);
  if (type.kind === 'array' && type.element.kind === 'numeric') return readNumerics(input, environment);
  return literal(parseText(input, type, environment), type);
}

// The casts whose results differ between the dialects, and those that only Spark has.
import { scalarById } from '../../../catalog/functions/registry.js';
import {
  FLOAT8,
  innerTypes,
  isFloat,
  isInteger,
  isNested,
  isNumber,
  isText,
  isTimestamp,
  type SqlType,
  TEXT,
  TIMESTAMPTZ,
} from '../../../catalog/types/type.js';
import type { Expr } from '../../logical/expr.js';
import type { Binding } from '../binding.js';
import { callOf } from '../expressions/calls.js';
import { convert, folded } from '../expressions/coerce.js';
import { callNamed, callSparkBody, quoted } from './build.js';

const isFraction = (type: SqlType): boolean => isFloat(type) || (type.kind === 'numeric' && type.scale > 0);
/** An `oid` and its like are no numbers to Spark. */
export const isPlainNumber = (type: SqlType): boolean => !type.alias && isNumber(type);

const isShownOtherwise = (type: SqlType): boolean =>
  !type.alias && (isFloat(type) || isNested(type) || type.kind === 'timestamptz' || type.kind === 'bytea');

function differs(from: SqlType, to: SqlType): boolean {
  if (isNested(from) && from.kind === to.kind)
    return innerTypes(from).some((inner, i) => differs(inner, innerTypes(to)[i] ?? inner));
  return isInteger(to) ? isFraction(from) : isText(to) && isShownOtherwise(from);
}

/** What to cast in place of `value`, so that PostgreSQL's cast of it to `type` gives Spark's result. */
export function beforeSparkCast(binding: Binding, value: Expr, type: SqlType): Expr {
  const from = value.type;
  if (!differs(from, type)) return value;
  if (isNested(type)) {
    const what = "in Spark's dialect, a cast that truncates or formats what is inside an array, a map or a struct";
    throw binding.refusal(what, value, 'Cast the parts, as in transform(a, x -> CAST(x AS INT)).');
  }
  if (isText(type)) return folded(binding, callSparkBody(binding, 'text', value) as Expr);
  return folded(binding, callOf(binding, scalarById(isFloat(from) ? 'trunc(float8)' : 'trunc(numeric)'), [value]));
}

/** The same for a written CAST: text is its UTF-8 bytes, and a timestamp its seconds since 1970. */
export function beforeWrittenSparkCast(binding: Binding, value: Expr, type: SqlType): Expr {
  const from = value.type;
  if (type.kind === 'bytea' && (isText(from) || from.kind === 'unknown')) {
    return folded(
      binding,
      callOf(binding, scalarById('encode(text,text)'), [convert(binding, value, TEXT), quoted('UTF-8')]),
    );
  }
  if (isPlainNumber(from) && type.kind === 'timestamptz')
    return callNamed(binding, 'to_timestamp', convert(binding, value, FLOAT8));
  if (!isTimestamp(from) || !isPlainNumber(type)) return value;
  const seconds = callNamed(binding, 'extract', quoted('epoch'), convert(binding, value, TIMESTAMPTZ));
  return isInteger(type) ? callNamed(binding, 'floor', seconds) : seconds;
}

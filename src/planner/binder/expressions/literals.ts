import type { A_Const, ParamRef, SQLValueFunction } from 'libpg-query';
import { parseNumericLiteral } from '../../../catalog/types/coercion.js';
import { NAME } from '../../../catalog/types/system/types.js';
import { parseText } from '../../../catalog/types/text.js';
import { timeWithDecimals } from '../../../catalog/types/time/time-precision.js';
import {
  BOOLEAN,
  DATE,
  FLOAT8,
  INT4,
  INT8,
  MAX_PRECISION,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  UNKNOWN,
} from '../../../catalog/types/type.js';
import { type Expr, literal } from '../../logical/expr.js';
import type { Binding } from '../binding.js';
import type { Scope } from '../scope.js';
import { sparkSchemaName } from '../spark/catalog-names.js';
import { convert } from './coerce.js';

function numberLiteral(written: string, binding: Binding): Expr {
  const text = written.replaceAll('_', '');
  const integer = /^(-?)(\d{1,38}|0[xob][\da-f]+)$/i.exec(text);
  if (integer) {
    const value = integer[1] ? -BigInt(integer[2]) : BigInt(integer[2]);
    if (BigInt.asIntN(32, value) === value) return literal(Number(value), INT4);
    if (BigInt.asIntN(64, value) === value) return literal(value, INT8);
  }
  // No numeric holds 1e100 or 1e-100, and whoever writes one means a float.
  const [, decimals = '', exponent] = /(?:\.(\d*))?e([-+]?\d+)$/i.exec(integer ? '' : text) ?? [];
  if (exponent && (Math.abs(Number(text)) >= 1e38 || decimals.length - Number(exponent) > MAX_PRECISION)) {
    return literal(parseText(text, FLOAT8, binding.environment), FLOAT8);
  }
  const { value, type } = parseNumericLiteral(integer ? `${integer[1]}${BigInt(integer[2])}` : text);
  return literal(value, type);
}

export function bindConstant({ ival, fval, sval, boolval, bsval, location }: A_Const, { binding }: Scope): Expr {
  if (ival) return literal(ival.ival ?? 0, INT4);
  if (fval) return binding.at(location, () => numberLiteral(fval.fval as string, binding));
  if (boolval) return literal(boolval.boolval ?? false, BOOLEAN);
  if (bsval) throw binding.refusal('a bit string', location);
  return literal(sval ? (sval.sval ?? '') : null, UNKNOWN);
}

export function bindParameter({ number = 0, location }: ParamRef, { binding }: Scope): Expr {
  const argument = binding.arguments?.[number - 1];
  if (argument) return { ...argument };
  return binding.at(location, () => binding.parameters.reference(number));
}

/** CURRENT_DATE and its kin are fixed for a statement, so they are literals. */
export function bindSessionValue(
  { op = 'SVFOP_USER', typmod = 0, location }: SQLValueFunction,
  { binding }: Scope,
): Expr {
  const { now, user, sessionUser = user, database, schema } = binding.environment;
  const rounded = (kind: 'time' | 'timestamp' | 'timestamptz'): Expr =>
    convert(binding, literal(now, TIMESTAMPTZ), timeWithDecimals(kind, [typmod]));
  switch (op) {
    case 'SVFOP_CURRENT_TIMESTAMP_N':
      return rounded('timestamptz');
    case 'SVFOP_LOCALTIMESTAMP_N':
      return rounded('timestamp');
    case 'SVFOP_LOCALTIME_N':
      return rounded('time');
    case 'SVFOP_CURRENT_TIMESTAMP':
      return literal(now, TIMESTAMPTZ);
    case 'SVFOP_LOCALTIMESTAMP':
      return convert(binding, literal(now, TIMESTAMPTZ), TIMESTAMP);
    case 'SVFOP_LOCALTIME':
      return convert(binding, literal(now, TIMESTAMPTZ), TIME);
    case 'SVFOP_CURRENT_DATE':
      return convert(binding, literal(now, TIMESTAMPTZ), DATE);
    case 'SVFOP_CURRENT_ROLE':
    case 'SVFOP_CURRENT_USER':
    case 'SVFOP_USER':
      return literal(user, NAME);
    case 'SVFOP_SESSION_USER':
      return literal(sessionUser, NAME);
    case 'SVFOP_CURRENT_CATALOG':
      return literal(database, NAME);
    case 'SVFOP_CURRENT_SCHEMA':
      return literal(binding.dialect === 'spark' && schema ? sparkSchemaName(schema) : schema, NAME);
    default:
      throw binding.refusal(op.replace(/^SVFOP_|_N$/g, ''), location);
  }
}

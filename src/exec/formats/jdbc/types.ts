// PostgreSQL's types and values as ours. What would not arrive whole is an error.
import { SqlError } from '../../../catalog/errors.js';
import { STORED_ENVIRONMENT } from '../../../catalog/tables/file-columns.js';
import { foldArray, scanArrayText } from '../../../catalog/types/nested/array-text.js';
import { fitNumeric, parseDecimal, pow10 } from '../../../catalog/types/numbers/decimal.js';
import { MODIFIER_OFFSET, typeFromOid, typeName } from '../../../catalog/types/names.js';
import { parseText } from '../../../catalog/types/text.js';
import * as types from '../../../catalog/types/type.js';
import type { Present } from '../../../catalog/types/value.js';

const { FLEXIBLE_NUMERIC, INT8, isFloat, isInteger, isText, leafType, MAX_PRECISION, TEXT } = types;
type SqlType = types.SqlType;

export interface RemoteType {
  readonly type: SqlType;
  /** It is the remote's own type, and not a stand-in for one that we lack. */
  readonly isNative: boolean;
}

function withModifier(type: SqlType, modifier: number): SqlType {
  if (modifier < MODIFIER_OFFSET) return type;
  const bits = modifier - MODIFIER_OFFSET;
  if (type.kind === 'varchar' || type.kind === 'bpchar') return { kind: type.kind, length: bits };
  if (type.kind !== 'numeric') return type;
  // The scale has 11 bits and a sign, and may be negative or above the precision.
  const [digits, scale] = [bits >> 16, ((bits & 0x7ff) ^ 0x400) - 0x400];
  const precision = Math.max(digits - Math.min(scale, 0), scale);
  if (precision <= MAX_PRECISION) return types.numeric(precision, Math.max(scale, 0));
  return scale > FLEXIBLE_NUMERIC.scale ? FLEXIBLE_NUMERIC : types.numeric(MAX_PRECISION, Math.max(scale, 0));
}

/** A domain arrives as its base type. Enums, ranges, composites and the rest are kept as their text. */
export function remoteType(oid: number, modifier: number): RemoteType {
  const known = typeFromOid(oid);
  if (!known || known.kind === 'unknown') return { type: TEXT, isNative: false };
  const leaf = leafType(known);
  const standIn = leaf.alias && (leaf.alias === 'oid' ? INT8 : TEXT);
  const type = standIn ?? withModifier(leaf, modifier);
  return { type: known === leaf ? type : types.arrayOf(type), isNative: !standIn };
}

const isExactNumber = (type: SqlType): boolean => isInteger(type) || type.kind === 'numeric';

/** Whether the remote's text for a value means the same value in the declared type, where it is valid there. */
export function canRead(declared: SqlType, remote: SqlType): boolean {
  if (declared.alias) return false;
  if (isText(declared)) return true;
  if (types.isPlainArray(declared)) {
    return (remote.kind === 'array' || isText(remote)) && canRead(leafType(declared), leafType(remote));
  }
  if (isExactNumber(declared)) return isExactNumber(remote);
  if (declared.kind === 'float8') return isExactNumber(remote) || isFloat(remote);
  return declared.kind === remote.kind || (declared.kind === 'json' && remote.kind === 'jsonb');
}

/** Whether comparing the remote's values gives what comparing ours does. */
export function comparesAlike(declared: SqlType, { type, isNative }: RemoteType): boolean {
  if (!isNative || ['array', 'json', 'jsonb'].includes(type.kind)) return false;
  if (isExactNumber(declared)) return isExactNumber(type);
  if (declared.kind === 'text') return type.kind === 'text' || type.kind === 'varchar';
  return types.sameType(declared, type);
}

function exactNumeric(text: string, type: types.NumericType): bigint {
  const { unscaled, scale } = parseDecimal(text);
  if (scale <= type.scale || unscaled % pow10(scale - type.scale) === 0n) return fitNumeric(unscaled, scale, type);
  throw new SqlError('22003', `${text.slice(0, 80)} has more than ${type.scale} decimals`);
}

function parserOf(type: SqlType): (text: string) => Present {
  switch (type.kind) {
    case 'text':
      return (text) => text;
    case 'numeric':
      return (text) => exactNumeric(text, type);
    case 'array': {
      const parseLeaf = parserOf(leafType(type));
      return (text) => foldArray(scanArrayText(text), type, parseLeaf);
    }
    default:
      return (text) => parseText(text, type, STORED_ENVIRONMENT);
  }
}

/** Reads one column out of rows of text. */
export function columnParser({ name, type }: { name: string; type: SqlType }, place: number, source: string) {
  const parse = parserOf(type);
  return (rows: readonly (readonly (string | null)[])[]) => {
    try {
      return rows.map((row) => (row[place] === null ? null : parse(row[place])));
    } catch (thrown) {
      const { code, message, details } = SqlError.from(thrown);
      throw new SqlError(
        code,
        `column "${name}" of ${source} has a value that ${typeName(type)} cannot hold: ${message}`,
        {
          detail: details.detail,
          hint: "Declare the table's columns with a type that holds it, such as text, or convert it in the option query.",
        },
      );
    }
  };
}

import { SqlError } from '../errors.js';
import { digitCount, integerDigits, parseDecimal, rescale } from './numbers/decimal.js';
import { derivationOf, derived } from './numbers/derived.js';
import { commonSystemType } from './system/casts.js';
import { withoutDecimals } from './time/time-precision.js';
import {
  arrayOf,
  FLEXIBLE_NUMERIC,
  innerTypes,
  isNested,
  isText,
  MAX_PRECISION,
  numeric,
  type NumericType,
  sameType,
  type SqlType,
  TEXT,
  type TypeKind,
  withInnerTypes,
} from './type.js';

/** Each kind is cast implicitly to those after it on its ladder, and by assignment to those before. */
const LADDERS: readonly (readonly TypeKind[])[] = [
  ['int2', 'int4', 'int8', 'numeric', 'float4', 'float8'],
  ['date', 'timestamp', 'timestamptz'],
];

const INTEGER_NUMERICS: Partial<Record<TypeKind, NumericType>> = {
  int2: derived(numeric(5, 0), 'incidental'),
  int4: derived(numeric(10, 0), 'incidental'),
  int8: derived(numeric(19, 0), 'incidental'),
};

/** Positive when `to` is the wider kind; undefined when the two are on no one ladder. */
export function widening(from: TypeKind, to: TypeKind): number | undefined {
  const ladder = LADDERS.find((kinds) => kinds.includes(from) && kinds.includes(to));
  return ladder && ladder.indexOf(to) - ladder.indexOf(from);
}

/** What a cast to plain `numeric` yields. */
export const numericFor = (type: SqlType): NumericType =>
  type.kind === 'numeric' ? type : (INTEGER_NUMERICS[type.kind] ?? FLEXIBLE_NUMERIC);

/** A numeric with room for these digits, as far as the greatest precision allows. */
export function numericWith(wholeDigits: number, scale: number, flexible?: boolean): NumericType {
  const precision = Math.min(MAX_PRECISION, Math.max(1, wholeDigits + scale));
  const type = numeric(precision, Math.min(scale, precision));
  return derived(flexible ? { ...type, flexible } : type, 'computed');
}

export function commonNumeric(a: NumericType, b: NumericType): NumericType {
  const digits = Math.max(integerDigits(a), integerDigits(b));
  const type = numericWith(digits, Math.max(a.scale, b.scale), a.flexible ?? b.flexible);
  return derivationOf(a) === 'incidental' && derivationOf(b) === 'incidental' ? derived(type, 'incidental') : type;
}

/** The types inside two nested types of one shape, side by side. Fields are matched by position. */
export function innerPairs(a: SqlType, b: SqlType): [SqlType, SqlType][] | undefined {
  const [first, second] = [innerTypes(a), innerTypes(b)];
  if (a.kind !== b.kind || first.length !== second.length) return undefined;
  return first.map((type, i) => [type, second[i]]);
}

/** The type that holds the values of both, as for UNION and CASE. Two unknowns stay unknown. */
export function commonType(a: SqlType, b: SqlType): SqlType | undefined {
  if (sameType(a, b)) return a;
  const [plainA, plainB] = [withoutDecimals(a), withoutDecimals(b)];
  if (plainA !== a || plainB !== b) return commonType(plainA, plainB);
  if (a.kind === 'unknown') return commonType(b, a);
  if (b.kind === 'unknown') return a.kind === 'varchar' || a.kind === 'bpchar' ? { kind: a.kind } : a;
  if (a.kind === 'array' && b.kind === 'array') {
    const element = commonType(a.element, b.element);
    return element && arrayOf(element);
  }
  if (a.alias ?? b.alias) return commonSystemType(a, b);
  if (isNested(a)) {
    const inner = innerPairs(a, b)?.map((pair) => commonType(...pair));
    return inner?.every((type) => type !== undefined) ? withInnerTypes(a, inner) : undefined;
  }
  if (isText(a) && isText(b)) {
    if (a.kind === 'varchar') return { kind: a.kind };
    return a.kind === 'bpchar' && b.kind === 'bpchar' ? { kind: a.kind } : TEXT;
  }
  const steps = widening(a.kind, b.kind);
  if (steps === undefined) return undefined;
  const wider = steps > 0 ? b : a;
  return wider.kind === 'numeric' ? commonNumeric(numericFor(a), numericFor(b)) : wider;
}

/** Gives the least precision and the written scale. Decimals beyond the greatest precision are rounded off. */
export function parseNumericLiteral(text: string): { value: bigint; type: NumericType } {
  const written = parseDecimal(text);
  const wholeDigits = written.unscaled === 0n ? 0 : Math.max(0, digitCount(written.unscaled) - written.scale);
  const scale = Math.max(0, Math.min(written.scale, MAX_PRECISION - wholeDigits));
  const value = rescale(written.unscaled, written.scale, scale);
  if (digitCount(value) > MAX_PRECISION) {
    throw new SqlError('22003', 'value overflows numeric format', {
      detail: `A numeric holds at most ${MAX_PRECISION} digits.`,
    });
  }
  return { value, type: derived(numeric(Math.max(digitCount(value), scale), scale), 'incidental') };
}

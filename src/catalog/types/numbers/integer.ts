import { SqlError } from '../../errors.js';
import { invalidText } from '../errors.js';
import { kindName } from '../names.js';

export type IntegerKind = 'int2' | 'int4' | 'int8';

export const INTEGER_KINDS = ['int2', 'int4', 'int8'] as const;
export const INTEGER_BITS = { int2: 16, int4: 32, int8: 64 };

const integerOverflow = (kind: IntegerKind): SqlError => new SqlError('22003', `${kindName(kind)} out of range`);

// The `| 0` in these turns a negative zero into zero.
export function checkInt2(value: number): number {
  if (value >= -0x8000 && value <= 0x7fff) return value | 0;
  throw integerOverflow('int2');
}

export function checkInt4(value: number): number {
  if (value >= -0x80000000 && value <= 0x7fffffff) return value | 0;
  throw integerOverflow('int4');
}

export function checkInt8(value: bigint): bigint {
  if (BigInt.asIntN(64, value) === value) return value;
  throw integerOverflow('int8');
}

/** Gives a whole number the form that values of the kind have, or fails if it does not fit. */
export function toInteger(value: number | bigint, kind: IntegerKind): number | bigint {
  if (kind === 'int2') return checkInt2(Number(value));
  if (kind === 'int4') return checkInt4(Number(value));
  if (typeof value === 'number' && !Number.isFinite(value)) throw integerOverflow(kind);
  return checkInt8(BigInt(value));
}

export function parseInteger(text: string, kind: IntegerKind): number | bigint {
  const match = /^[ \t-\r]*([-+]?\d+)[ \t-\r]*/.exec(text);
  const value = BigInt(match?.[1] ?? 0);
  if (BigInt.asIntN(INTEGER_BITS[kind], value) !== value) {
    throw new SqlError('22003', `value "${text}" is out of range for type ${kindName(kind)}`);
  }
  if (match?.[0] !== text) throw invalidText(kind, text);
  return kind === 'int8' ? value : Number(value);
}

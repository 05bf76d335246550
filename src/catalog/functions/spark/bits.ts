import { SqlError } from '../../errors.js';
import { numericFor } from '../../types/coercion.js';
import { pow10 } from '../../types/numbers/decimal.js';
import { invalidArgument } from '../../types/errors.js';
import { checkInt8 } from '../../types/numbers/integer.js';
import { INT2, INT4, INT8, TEXT } from '../../types/type.js';
import { ARITHMETIC } from '../numbers/arithmetic.js';
import { define, family, OR_NULL, type Overload, plain, TOTAL } from '../define.js';
import { casting, castingSited, lastResort, overloadsNamed } from './overloads.js';

const unsigned = (value: bigint): bigint => BigInt.asUintN(64, value);

/** A fraction is cut off. */
export const inBase = (base: number): Overload =>
  castingSited([numericFor], TEXT, ({ argTypes }) => {
    const one = pow10(numericFor(argTypes[0]).scale);
    return (value: bigint) =>
      unsigned(checkInt8(value / one))
        .toString(base)
        .toUpperCase();
  });

/** Reads digits as far as they go, into 64 bits, which are taken as signed only for a negative target base. */
function convertBase(written: string, from: number, to: number): string | null {
  const text = written.trim();
  if (text === '' || [from, Math.abs(to)].some((base) => base < 2 || base > 36)) return null;
  const isNegative = text.startsWith('-');
  let value = 0n;
  for (const character of text.slice(Number(isNegative))) {
    const digit = parseInt(character, from);
    if (Number.isNaN(digit)) break;
    value = value * BigInt(from) + BigInt(digit);
    if (value !== unsigned(value)) throw new SqlError('22003', `"${written}" does not fit in 64 bits`);
  }
  const signed = isNegative ? -value : value;
  return (to > 0 ? unsigned(signed) : BigInt.asIntN(64, signed)).toString(Math.abs(to)).toUpperCase();
}

function bitAt(value: bigint, position: number): number {
  if (position < 0 || position > 63) throw invalidArgument(`bit position ${position} is not between 0 and 63`);
  return Number((value >> BigInt(position)) & 1n);
}

// prettier-ignore
export const BITS = family(
  "Spark's bits and bases",
  define('bin', "A number in binary, a negative one as 64 bits of two's complement.", { 'bin(10)': '1010' }, inBase(2)),
  define('conv', 'Digits in one base, from 2 to 36, written in another.', { "conv('ff', 16, 2)": '11111111' },
    casting([() => TEXT, INT4, INT4], TEXT, convertBase, OR_NULL)),
  define('shiftleft', 'The same as `<<`.', { 'shiftleft(3, 2)': '12' }, ...overloadsNamed('<<', ARITHMETIC)),
  define('shiftright', 'The same as `>>`.', { 'shiftright(-12, 2)': '-3' }, ...overloadsNamed('>>', ARITHMETIC)),
  define('shiftrightunsigned >>>', 'Shifts bits right, filling with zeros.', { 'shiftrightunsigned(-1, 28)': '15' },
    plain(['int4', 'int4'], INT4, (value: number, count: number) => (value >>> count) | 0, TOTAL),
    plain(['int8', 'int4'], INT8, (value: bigint, count: number) => BigInt.asIntN(64, unsigned(value) >> BigInt(count & 63)), TOTAL)),
  define('bit_count', 'How many of 64 bits are set.', { 'bit_count(11)': '3' },
    lastResort(plain(['int8'], INT4, (value: bigint) => unsigned(value).toString(2).replaceAll('0', '').length, TOTAL))),
  define('bit_get getbit', 'The bit at a position, counted from 0 for the lowest.', { 'bit_get(4, 2)': '1' }, casting([INT8, INT4], INT2, bitAt)),
);

import { unsupported } from '../../errors.js';
import { caster } from '../../types/casts.js';
import { characterCount, sliceCharacters } from '../../types/characters.js';
import { numericFor } from '../../types/coercion.js';
import {
  type Decimal,
  digitCount,
  formatDecimal,
  magnitude,
  parseDecimal,
  pow10,
  rescale,
} from '../../types/numbers/decimal.js';
import { invalidArgument } from '../../types/errors.js';
import { typeName } from '../../types/names.js';
import { FLEXIBLE_NUMERIC, isFloat, isInteger, type SqlType, TEXT } from '../../types/type.js';
import type { Present, Value } from '../../types/value.js';
import { define, family, OR_NULL, sited } from '../define.js';
import type { CallSite, Environment, Parameter } from '../definition.js';
import { textToNumber } from '../templates/formatting.js';
import { checkBuiltLength } from '../text/strings.js';
import { divideHalfEven } from './numbers.js';
import { orNull, withOptional } from './overloads.js';

const MAX_DECIMALS = 340;
const SPECIFIER = /%(?:(\d+)\$)?([-+ 0,(]*)(\d*)(?:\.(\d+))?(.?)/gsu;
const DECIMAL_PATTERN = /^([^#0,.;']*)([#,]*[0,]*)(?:\.(0*)(#*))?([^#0,.;'E]*)$/;

const grouped = (digits: string, size = 3): string =>
  digits.replace(/^\d+/, (whole) => whole.replace(new RegExp(`\\B(?=(\\d{${size}})+$)`, 'g'), ','));

function checkDecimals(decimals: number): number {
  if (decimals > MAX_DECIMALS) throw invalidArgument(`a number is shown with at most ${MAX_DECIMALS} decimals`);
  return decimals;
}

/** Java's DecimalFormat breaks a tie by a float's exact value, and Formatter by the digits that it is shown with. */
function decimalOf(value: number | bigint, type: SqlType, isExact: boolean): Decimal {
  if (!isFloat(type)) return { unscaled: BigInt(value), scale: numericFor(type).scale };
  return parseDecimal(isExact ? Number(value).toPrecision(100) : String(value));
}

function roundedToEven({ unscaled, scale }: Decimal, decimals: number): string {
  const size = magnitude(unscaled);
  const rounded = decimals >= scale ? rescale(size, scale, decimals) : divideHalfEven(size, pow10(scale - decimals));
  return formatDecimal(rounded, decimals);
}

/** By a pattern such as `#,##0.00`, with text before and after it. */
function byDecimalPattern(number: Decimal, pattern: string): string {
  const match = DECIMAL_PATTERN.exec(pattern || '#,##0');
  if (!match) throw unsupported(`the number pattern "${pattern}"`);
  const [, prefix, whole, required = '', optional = '', suffix] = match;
  const scale = number.scale - ((prefix + suffix).includes('%') ? 2 : 0);
  const decimals = checkDecimals(required.length + optional.length);
  const [digits, fraction = ''] = roundedToEven({ ...number, scale }, decimals).split('.');
  const padded = digits.padStart(whole.replace(/[#,]/g, '').length, '0');
  const groupSize = whole.includes(',') ? whole.length - 1 - whole.lastIndexOf(',') : 0;
  const kept = fraction.replace(/0+$/, '').padEnd(required.length, '0');
  const shown = (groupSize ? grouped(padded, groupSize) : padded) + (kept && `.${kept}`);
  return (number.unscaled < 0n ? '-' : '') + prefix + shown + suffix;
}

const formattingNumber =
  ({ argTypes: [type] }: CallSite) =>
  (value: number | bigint, format: number | string): string | null => {
    if (typeof format === 'number' && format < 0) return null;
    if (!Number.isFinite(Number(value))) return String(value).replace('Infinity', '∞');
    const pattern = typeof format === 'string' ? format : `#,##0.${'0'.repeat(checkDecimals(format))}`;
    return byDecimalPattern(decimalOf(value, type, true), pattern);
  };

function scientific({ unscaled, scale }: Decimal, decimals: number): string {
  const rounded = rescale(magnitude(unscaled), digitCount(unscaled) - 1, decimals);
  const carry = Number(rounded >= pow10(decimals + 1));
  const exponent = unscaled === 0n ? 0 : digitCount(unscaled) - 1 - scale + carry;
  const digits = formatDecimal(rounded / pow10(carry), decimals);
  return `${digits}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

interface Specifier {
  readonly flags: string;
  readonly width: number;
  readonly precision?: number;
  /** In lower case. */
  readonly conversion: string;
}

function numberText(
  value: number | bigint,
  type: SqlType,
  { flags, width, precision = 6, conversion }: Specifier,
): string {
  if (!Number.isFinite(Number(value))) return String(value);
  if (conversion === 'x' || conversion === 'o') {
    const digits = BigInt.asUintN(type.kind === 'int8' ? 64 : 32, BigInt(value)).toString(conversion === 'x' ? 16 : 8);
    return digits.padStart(flags.includes('0') ? width : 0, '0');
  }
  const number = decimalOf(value, type, false);
  const decimals = conversion === 'd' ? 0 : checkDecimals(precision);
  const digits =
    conversion === 'e'
      ? scientific(number, decimals)
      : formatDecimal(rescale(magnitude(number.unscaled), number.scale, decimals), decimals);
  const [before, after = ''] =
    number.unscaled >= 0n ? [/[+ ]/.exec(flags)?.[0] ?? ''] : flags.includes('(') ? '()' : '-';
  const body = (flags.includes(',') ? grouped(digits) : digits) + after;
  return before + body.padStart(flags.includes('0') ? width - before.length : 0, '0');
}

function argumentText(value: Value, type: SqlType, specifier: Specifier, environment: Environment): string {
  const { conversion, precision } = specifier;
  if (conversion === 'b') return String(value !== null && value !== false);
  if (value === null) return 'null';
  if (conversion === 's') {
    const text = String(caster(type, TEXT, 'explicit', environment)(value as Present));
    return sliceCharacters(isFloat(type) && /^-?\d+$/.test(text) ? `${text}.0` : text, 0, precision);
  }
  const fits = isInteger(type) || ('fe'.includes(conversion) && (isFloat(type) || type.kind === 'numeric'));
  if (!fits) throw invalidArgument(`%${conversion} cannot show a value of type ${typeName(type)}`);
  return numberText(value as number | bigint, type, specifier);
}

const formattingString =
  ({ argTypes, environment }: CallSite) =>
  (template: string | null, ...values: Value[]): string | null => {
    let next = 0;
    let padding = 0;
    const fill = (
      whole: string,
      place: string | undefined,
      flags: string,
      widthText: string,
      precision: string | undefined,
      letter: string,
    ) => {
      if (letter === '%' || letter === 'n') return letter === 'n' ? '\n' : letter;
      if (!/^[sSbBdxXofeE]$/.test(letter)) throw unsupported(`the format specifier "${whole}"`);
      const index = place ? Number(place) - 1 : next++;
      if (!(index in values)) throw invalidArgument(`no argument for the format specifier "${whole}"`);
      const width = Number(widthText);
      checkBuiltLength((padding += width));
      const conversion = letter.toLowerCase();
      const specifier = {
        flags,
        width,
        conversion,
        precision: precision === undefined ? undefined : Number(precision),
      };
      const text = argumentText(values[index], argTypes[index + 1], specifier, environment);
      const spaces = ' '.repeat(Math.max(0, width - characterCount(text)));
      const cased = letter === conversion ? text : text.toUpperCase();
      return flags.includes('-') ? cased + spaces : spaces + cased;
    };
    return template && template.replace(SPECIFIER, fill);
  };

// prettier-ignore
export const SPARK_FORMATTING = family(
  "Spark's formatting",
  define('format_number', 'A number with commas and so many decimals, or by a Java pattern such as `#,##0.0#`. Halves go to even.',
    { 'format_number(-1234567.125, 2)': '-1,234,567.12', "format_number(0.256, '0.#%')": '25.6%' },
    ...(['int8', 'numeric', 'float8'] as const).flatMap((kind) =>
      (['int4', 'text'] as const).map((format) => sited([kind, format], TEXT, formattingNumber, OR_NULL)))),
  define('format_string printf', "Fills a template as Java's Formatter does, with `%s %d %f %e %x %o %b`.",
    { "format_string('%-4s|%05d|%,.2f', 'ab', -42, 1234.565)": 'ab  |-0042|1,234.57' },
    ...withOptional<Parameter>(['text'], 'any').map((params) =>
      sited(params, TEXT, formattingString, { nulls: 'custom', ...(params.length > 1 && { variadic: true }) }))),
  define('try_to_number', 'Like `to_number`; NULL for text with no number in it.', { "try_to_number('n/a', '999')": null },
    orNull(sited(['text', 'text'], FLEXIBLE_NUMERIC, textToNumber))),
);

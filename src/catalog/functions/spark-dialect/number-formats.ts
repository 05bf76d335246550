// Spark's number formats, such as `$99,999.00MI`. They look like PostgreSQL's templates, but are strict and leave no room for a sign.
import { SqlError } from '../../errors.js';
import { numericFor } from '../../types/coercion.js';
import { formatDecimal, magnitude } from '../../types/numbers/decimal.js';
import { invalidArgument } from '../../types/errors.js';
import { decodeUtf8 } from '../../types/characters.js';
import { MAX_PRECISION, numeric, type NumericType, TEXT } from '../../types/type.js';
import { plain, rememberLast, sited } from '../define.js';
import type { Argument, CallSite } from '../definition.js';
import { orNull } from '../spark/overloads.js';
import type { Meanings } from './define.js';

interface NumberFormat {
  readonly opening: string;
  readonly before: string;
  /** Of `0`, `9` and `,`. */
  readonly whole: string;
  readonly point: string;
  readonly after: string;
  readonly closing: string;
  readonly type: NumericType;
}

const FORMAT = /^(MI|S|)(\$?)((?:[09]+(?:,[09]+)*)?)(?:(\.)([09]*))?(\$?)(PR|MI|S|)$/;

function readFormat(text: string): NumberFormat {
  const parts = FORMAT.exec(text.toUpperCase().replaceAll('G', ',').replaceAll('D', '.')) ?? [];
  const [, opening = '', before = '', whole = '', point = '', fraction = '', after = '', closing = ''] = parts;
  const digits = whole.replaceAll(',', '').length + fraction.length;
  if (digits === 0 || digits > MAX_PRECISION || (opening && closing) || (before && after))
    throw invalidArgument(`invalid number format "${text}"`);
  return { opening, before, whole, point, after, closing, type: numeric(digits, fraction.length) };
}

/** Puts digits in the places of the format, from the right. */
function grouped(digits: string, places: string): string {
  const left = [...digits];
  const filler = places.startsWith('0') ? '0' : ' ';
  const fill = (place: string): string =>
    place !== ',' ? (left.pop() ?? filler) : left.length > 0 || filler === '0' ? ',' : ' ';
  return [...places].reverse().map(fill).reverse().join('');
}

function write(
  unscaled: bigint,
  scale: number,
  { opening, before, whole, point, after, closing, type }: NumberFormat,
): string {
  const [integer, decimals = ''] = formatDecimal(magnitude(unscaled), scale).split('.');
  const [digits, fraction] = [integer.replace(/^0/, ''), decimals.replace(/0+$/, '')];
  const fits = digits.length <= type.precision - type.scale && fraction.length <= type.scale;
  const shown = fits
    ? grouped(digits, whole) + point + fraction.padEnd(type.scale, '0')
    : whole.replace(/\d/g, '#').replaceAll(',', ' ') + point + '#'.repeat(type.scale);
  const text = before + shown.replace(' .', '0.').replace(/\.$/, ' ') + after;
  const signed = (sign: string): string => text.replace(/^ */, (spaces) => spaces + sign);
  if (closing === 'PR') return unscaled < 0n ? `${signed('<')}>` : `${text}  `;
  const sign = (kind: string): string => (kind === '' ? '' : unscaled < 0n ? '-' : kind === 'S' ? '+' : ' ');
  return signed(sign(opening)) + sign(closing);
}

const SIGNS: Readonly<Record<string, string>> = { '': '', S: '[-+]?', MI: '-?', PR: '>?' };

function reader(formatText: string): (text: string) => bigint {
  const { opening, before, whole, point, after, closing, type } = readFormat(formatText);
  const number = `([\\d,]*)${point && `(?:\\.(\\d{0,${type.scale}}))?`}`;
  const pattern = new RegExp(
    `^${closing === 'PR' ? '<?' : SIGNS[opening]}${before && '\\$'}${number}${after && '\\$'}${SIGNS[closing]}$`,
  );
  return (written) => {
    const text = written.replace(/\s/g, '');
    const [found, integer = '', fraction = ''] = pattern.exec(text) ?? [];
    const shape = (places: string): string => places.replace(/\d/g, '9');
    const fits = whole.startsWith('0') ? shape(whole) === shape(integer) : shape(whole).endsWith(shape(integer));
    if (
      found === undefined ||
      !fits ||
      !/\d/.test(text) ||
      integer.startsWith(',') ||
      text.startsWith('<') !== text.endsWith('>')
    ) {
      throw new SqlError('22P02', `"${written}" does not match the number format "${formatText}"`);
    }
    const unscaled = BigInt(integer.replaceAll(',', '') + fraction.padEnd(type.scale, '0'));
    return /[-<]/.test(text) ? -unscaled : unscaled;
  };
}

function typeOfFormat([, { constant }]: readonly Argument[]): NumericType {
  if (constant === undefined)
    throw new SqlError('0A000', "a number format that is not constant is not supported in Spark's dialect");
  return constant === null ? numeric(1, 0) : readFormat(String(constant)).type;
}

const toNumber = sited(['text', 'text'], typeOfFormat, () => {
  const readerOf = rememberLast(reader);
  return (text, format) => readerOf(format)(text);
});

function writing({ argTypes }: CallSite) {
  const [{ scale }, formatOf] = [numericFor(argTypes[0]), rememberLast(readFormat)];
  return (unscaled: bigint, format: string) => write(unscaled, scale, formatOf(format));
}

function writeBytes(bytes: Uint8Array, format: string): string {
  const [buffer, name] = [Buffer.from(bytes), format.toLowerCase()];
  if (name === 'utf-8') return decodeUtf8(buffer);
  if (name === 'base64') return buffer.toString('base64');
  if (name === 'hex') return buffer.toString('hex').toUpperCase();
  throw invalidArgument(`invalid binary format "${format}": it must be base64, hex or utf-8`);
}

export const NUMBER_FORMAT_MEANINGS: Meanings = {
  to_char: [sited(['numeric', 'text'], TEXT, writing), plain(['bytea', 'text'], TEXT, writeBytes)],
  to_number: [toNumber],
  try_to_number: [orNull(toNumber)],
};

// Numbers as people write them: 1,234.5 or 1.234,5 or 1 234,5, with a sign before, behind or as brackets.

export type DecimalMark = '.' | ',';

export interface SpelledNumber {
  readonly isNegative: boolean;
  readonly whole: string;
  readonly fraction: string;
  /** With its `e`, or empty. */
  readonly exponent: string;
  /** It is written as codes and telephone numbers are too: (5), 5-, 555 123 or +4930123456. */
  readonly mayBeCode: boolean;
}

const grammar = (mark: string, group: string): RegExp =>
  new RegExp(
    `^(\\d*|[1-9]\\d{0,2}(?<group>[${group}'’ \\u00a0\\u202f\\u2009])(?:\\d{3}\\k<group>)*\\d{3}|[1-9]\\d?(?:${group === ',' ? ',' : '(?!)'}\\d\\d)+,\\d{3})` +
      `(?:[${mark}](\\d*))?(e[-+]?\\d{1,4})?$`,
    'i',
  );
const GRAMMARS = { '.': grammar('.', ','), ',': grammar(',', '.') };
/** Far more than any type holds, and little enough to match quickly. */
const MAX_LENGTH = 1100;
const TELEPHONE_DIGITS = 7;

export const isNonFinite = (text: string): boolean => /^(nan|[-+]?inf(inity)?)$/i.test(text);

export function readNumber(text: string, mark: DecimalMark): SpelledNumber | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const isBracketed = text.startsWith('(') && text.endsWith(')');
  const isSigned = '-+−'.includes(text[0]);
  const isSignedBehind = !isSigned && text.endsWith('-');
  const body = text.slice(Number(isBracketed || isSigned), isBracketed || isSignedBehind ? -1 : undefined);
  const match = GRAMMARS[mark].exec(body);
  if (!match) return undefined;
  const [, grouped, group, fraction = '', exponent = ''] = match;
  if (!grouped && !fraction) return undefined;
  const whole = grouped.length > 3 ? grouped.replace(/\D/g, '') : grouped;
  const isTelephone = text[0] === '+' && whole.length >= TELEPHONE_DIGITS;
  return {
    isNegative: body.length < text.length && text[0] !== '+',
    whole,
    fraction,
    exponent,
    mayBeCode: isBracketed || isSignedBehind || isTelephone || group === ' ',
  };
}

export const hasLeadingZero = ({ whole }: SpelledNumber): boolean => whole.length > 1 && whole[0] === '0';

/** As PostgreSQL reads it. */
export const plainNumber = ({ isNegative, whole, fraction, exponent }: SpelledNumber): string =>
  `${isNegative ? '-' : ''}${whole || '0'}${fraction && `.${fraction}`}${exponent}`;

/** A double is printed with at most 17 digits, and holds every whole number of 15. */
export function fitsDouble(number: SpelledNumber): boolean {
  const digits = (number.whole + number.fraction).replace(/^0+/, '');
  if (!number.fraction && !number.exponent) return digits.length <= 15 || String(Number(digits)) === digits;
  const size = Math.abs(Number(plainNumber(number)));
  return digits.replace(/0+$/, '').length <= 17 && size < Infinity && (size > 0 || digits === '');
}

import { checkDate, isFiniteTimestamp, midnightOf } from '../../types/time/calendar.js';
import { numericFor } from '../../types/coercion.js';
import { formatDecimal, rescale } from '../../types/numbers/decimal.js';
import { FLOAT_DIGITS, FLOAT_KINDS, type FloatKind, toSignificantDigits } from '../../types/numbers/float.js';
import { sessionZone, toInstant } from '../../types/time/time-zone.js';
import { DATE, FLEXIBLE_NUMERIC, TEXT, TIMESTAMPTZ } from '../../types/type.js';
import type { Interval } from '../../types/value.js';
import { readByTemplate } from './date-reading.js';
import { parseDateTemplate } from './date-template.js';
import { writeInterval, writeMoment } from './date-writing.js';
import { define, family, OR_NULL, type Overload, rememberLast, sited } from '../define.js';
import type { CallSite } from '../definition.js';
import { MOMENT_KINDS, type MomentKind, zoneFor } from '../time/moments.js';
import { readNumber } from './number-reading.js';
import { parseNumberTemplate, writeNumber } from './number-writing.js';

const momentToText = (kind: MomentKind) => (site: CallSite) => {
  const [parts, zone] = [rememberLast(parseDateTemplate), zoneFor(kind, site)];
  return (timestamp: bigint, template: string) =>
    template && isFiniteTimestamp(timestamp) ? writeMoment(timestamp, parts(template), zone) : null;
};

function intervalToText() {
  const parts = rememberLast(parseDateTemplate);
  return (interval: Interval, template: string) => (template ? writeInterval(interval, parts(template)) : null);
}

const exactToText = (kind: 'int4' | 'int8' | 'numeric'): Overload =>
  sited([kind, 'text'], TEXT, ({ argTypes }) => {
    const [parsed, { scale }] = [rememberLast(parseNumberTemplate), numericFor(argTypes[0])];
    return (value: number | bigint, text: string) => {
      const decimals = parsed(text).fraction.length;
      return writeNumber(formatDecimal(rescale(BigInt(value), scale, decimals), decimals), parsed(text));
    };
  });

/** Rounds as C does, with ties to even. */
function toDecimals(size: number, decimals: number): string {
  if (!Number.isFinite(size)) return String(size);
  if (size >= 1e21) return BigInt(size).toString();
  const digits = Number(size.toExponential().split('e')[1]) + 1 + decimals;
  if (digits < 1) return (size === 0.5 ? 0 : size).toFixed(decimals);
  return (size >= 1e15 ? size : Number(toSignificantDigits(size, digits))).toFixed(decimals);
}

/** A float shows no more decimals than it has digits for. */
const floatToText = (kind: FloatKind): Overload =>
  sited([kind, 'text'], TEXT, () => {
    const parsed = rememberLast(parseNumberTemplate);
    return (value: number, text: string) => {
      const room = Math.max(0, FLOAT_DIGITS[kind] - toDecimals(Math.abs(value), 0).length);
      const fraction = parsed(text).fraction.slice(0, room);
      return writeNumber((value < 0 ? '-' : '') + toDecimals(Math.abs(value), fraction.length), {
        ...parsed(text),
        fraction,
      });
    };
  });

function textToDate() {
  const parts = rememberLast(parseDateTemplate);
  return (text: string, template: string) => checkDate(readByTemplate(text, parts(template)).days);
}

function textToInstant({ environment }: CallSite) {
  const parts = rememberLast(parseDateTemplate);
  return (text: string, template: string) => {
    const { days, micros, zone = sessionZone(environment) } = readByTemplate(text, parts(template));
    return toInstant(midnightOf(days) + BigInt(micros), zone);
  };
}

export function textToNumber() {
  const parsed = rememberLast(parseNumberTemplate);
  return (text: string, template: string) => (template ? readNumber(text, parsed(template)) : null);
}

// prettier-ignore
export const FORMATTING = family(
  'Formatting by template',
  define('to_char', "A timestamp or an interval as text, by a template in PostgreSQL's notation.",
    { "to_char(timestamp '2002-04-20 17:31:12', 'FMDay, DDth Mon YYYY HH12:MI am')": 'Saturday, 20th Apr 2002 05:31 pm' },
    ...MOMENT_KINDS.map((kind) => sited([kind, 'text'], TEXT, momentToText(kind), OR_NULL)),
    sited(['interval', 'text'], TEXT, intervalToText, OR_NULL)),
  define('to_char', 'A number as text, by a template of `9 0 . , D G S MI PL SG PR L TH FM`.',
    { "to_char(-1234.5, 'FM999,990.00')": '-1,234.50' },
    ...(['int4', 'int8', 'numeric'] as const).map(exactToText),
    ...FLOAT_KINDS.map(floatToText)),
  define('to_number', 'Reads a number by a template.', { "to_number('3,108.5-', '9G999D9S')": '-3108.5' },
    sited(['text', 'text'], FLEXIBLE_NUMERIC, textToNumber, OR_NULL)),
  define('to_date', 'Reads a date by a template.', { "to_date('05 Dec 2000', 'DD Mon YYYY')": '2000-12-05' },
    sited(['text', 'text'], DATE, textToDate)),
  define('to_timestamp', "Reads an instant by a template, in the session's zone unless it gives an offset.",
    { "to_timestamp('20001205 1:02 PM', 'YYYYMMDD HH:MI AM')": '2000-12-05 13:02:00+00' },
    sited(['text', 'text'], TIMESTAMPTZ, textToInstant)),
);

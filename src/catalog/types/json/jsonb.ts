// The one form of a jsonb's text.
import { SqlError } from '../../errors.js';
import { type Json, quoteJson } from './json.js';
import { compareValues } from '../value.js';

/** What PostgreSQL's numeric holds. */
const MAX_WHOLE_DIGITS = 131_072;
const MAX_DECIMALS = 16_383;

/** With no exponent and no negative zero, and with the decimals that were written. */
function canonicalNumber(text: string): string {
  if (text.length < MAX_DECIMALS && !/^-0|e/i.test(text)) return text;
  const [mantissa, exponent = '0'] = text.split(/e/i);
  const [whole, fraction = ''] = mantissa.replace('-', '').split('.');
  const digits = (whole + fraction).replace(/^0+/, '');
  const scale = fraction.length - Number(exponent);
  if (scale > MAX_DECIMALS || (digits && digits.length - scale > MAX_WHOLE_DIGITS)) {
    throw new SqlError('22003', 'value overflows numeric format');
  }
  const sign = digits && text.startsWith('-') ? '-' : '';
  if (scale <= 0) return digits ? sign + digits + '0'.repeat(-scale) : '0';
  const padded = digits.padStart(scale + 1, '0');
  return `${sign}${padded.slice(0, -scale)}.${padded.slice(-scale)}`;
}

/** The order of a jsonb's keys: shorter first, then by their bytes. */
export const compareJsonbKeys = (a: string, b: string): number =>
  Buffer.byteLength(a) - Buffer.byteLength(b) || compareValues(a, b);

/** Of a repeated key, the last value stays. */
export function formatJsonb(json: Json): string {
  switch (json.kind) {
    case 'number':
      return canonicalNumber(json.text);
    case 'string':
      return quoteJson(json.value);
    case 'array':
      return `[${json.items.map(formatJsonb).join(', ')}]`;
    case 'object': {
      const entries = [...new Map(json.entries)].sort(([a], [b]) => compareJsonbKeys(a, b));
      return `{${entries.map(([key, value]) => `${quoteJson(key)}: ${formatJsonb(value)}`).join(', ')}}`;
    }
    default:
      return json.text;
  }
}

// `to_char` of numbers.
import { SqlError, unsupported } from '../../errors.js';
import { LITERAL, literalText, ordinalSuffix } from './template.js';

const FIELDS = 'FM|MI|PL|PR|SG|TH|RN|EEEE|S|D|G|L|V';
const TOKEN = new RegExp(`([90.,]|${FIELDS}|${FIELDS.toLowerCase()})|${LITERAL}`, 'gsu');
/** As in the C locale. */
const LOCALE_SYMBOLS = new Map(Object.entries({ D: '.', G: ',' }));

interface Token {
  /** Empty for literal text. */
  readonly field: string;
  readonly text: string;
}

export interface NumberTemplate {
  readonly tokens: readonly Token[];
  readonly fields: ReadonlySet<string>;
  /** The places before and after the point: `9` or `0` each. */
  readonly whole: string;
  readonly fraction: string;
  readonly isSignLast: boolean;
}

export function parseNumberTemplate(template: string): NumberTemplate {
  const tokens = [...template.matchAll(TOKEN)].map(([text, written = '']): Token => {
    const field = written.toUpperCase();
    if (/^(RN|EEEE|V)$/.test(field)) throw unsupported(`the number format "${field}"`);
    return { field: LOCALE_SYMBOLS.get(field) ?? field, text: field ? text : literalText(text) };
  });
  const places = tokens.map(({ field }) => (/^[90.S]$/.test(field) ? field : '')).join('');
  const [whole, fraction = '', extra] = places.replaceAll('S', '').split('.');
  if (extra !== undefined) throw new SqlError('42601', 'multiple decimal points');
  const isSignLast = /\..*S|\dS$/.test(places);
  return { tokens, fields: new Set(tokens.map(({ field }) => field)), whole, fraction, isSignLast };
}

/** What each place shows, in order, the point included. A blank is a place before the number begins. */
function fillPlaces(digits: string, { whole, fraction, fields }: NumberTemplate): string[] {
  const [wholeDigits, fractionDigits = ''] = digits.split('.');
  const point = fields.has('.') ? '.' : '';
  if (wholeDigits.length > whole.length || !/^\d/.test(digits))
    return [...(whole + point + fraction).replace(/\d/g, '#')];
  const zeros = whole.includes('0') ? whole.length - whole.indexOf('0') : 0;
  const required = fraction.lastIndexOf('0') + 1;
  const kept = fields.has('FM') ? fractionDigits.replace(/0+$/, '').padEnd(required, '0') : fractionDigits;
  // A lone zero before the point is left out, unless nothing else would show.
  const shown = wholeDigits === '0' && kept ? '' : wholeDigits;
  return [...(shown.padStart(zeros, '0').padStart(whole.length) + (fraction ? point : '') + kept)];
}

/** The signs that cling to the digits, as opposed to those with a place of their own. */
function clingingSigns(isNegative: boolean, { fields, isSignLast }: NumberTemplate, blank: string): [string, string] {
  if (fields.has('PR')) return isNegative ? ['<', '>'] : [blank, blank];
  const sign = isNegative ? '-' : '+';
  if (fields.has('S')) return isSignLast ? ['', sign] : [sign, ''];
  return [fields.has('MI') || fields.has('SG') ? '' : isNegative ? sign : blank, ''];
}

/** `number` is plain decimal text, already rounded to the template's decimals. */
export function writeNumber(number: string, template: NumberTemplate): string {
  const isNegative = number.startsWith('-');
  const digits = number.replace('-', '');
  const blank = template.fields.has('FM') ? '' : ' ';
  const places = fillPlaces(digits, template);
  const first = places.findIndex((place) => place !== ' ');
  const [before, after] = clingingSigns(isNegative, template, blank);
  const signs: Record<string, string | undefined> = {
    MI: isNegative ? '-' : blank,
    PL: isNegative ? blank : '+',
    SG: isNegative ? '-' : '+',
    L: ' ',
  };
  let next = 0;
  const show = ({ field, text }: Token): string => {
    if (/^[90.]$/.test(field)) {
      const index = next++;
      if (index < first) return blank;
      return (index === first ? before : '') + (places[index] ?? '') + (index === places.length - 1 ? after : '');
    }
    if (field === ',') return next > first ? ',' : blank;
    if (field === 'TH') return isNegative || /\D/.test(places.join('').trim()) ? '' : ordinalSuffix(digits, text);
    return field ? (signs[field] ?? '') : text;
  };
  return template.tokens.map(show).join('');
}

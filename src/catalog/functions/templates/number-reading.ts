// `to_number`. As in PostgreSQL, each place of the template takes one character, and what does not fit is passed over.
import { SqlError } from '../../errors.js';
import { fitNumeric, numericOverflow } from '../../types/numbers/decimal.js';
import { FLEXIBLE_NUMERIC, numeric } from '../../types/type.js';
import type { NumberTemplate } from './number-writing.js';

const PART_OF_NUMBER = /[\d.,+-]/;

class NumberReader {
  isNegative: boolean | undefined;
  whole = '';
  fraction: string | undefined;
  private index = 0;

  constructor(
    private readonly characters: readonly string[],
    private readonly template: NumberTemplate,
  ) {
    for (const { field, text } of template.tokens) if (this.next) this.read(field, text);
  }

  private get next(): string {
    return this.characters[this.index] ?? '';
  }

  private read(field: string, text: string): void {
    if (/^[90.]$/.test(field)) this.readPlace();
    else if (field === '') this.index += [...text].length;
    else if (field === ',') this.index += Number(this.next === ',');
    else if (field === 'L') this.skipOthers(1);
    else if (field === 'TH') this.skipOthers(2);
    else if (/^(MI|PL|SG)$/.test(field)) {
      if (!this.readSign({ MI: '-', PL: '+' }[field] ?? '-+')) this.skipOthers(1);
    }
  }

  private skipOthers(count: number): void {
    for (let i = 0; i < count && this.next && !PART_OF_NUMBER.test(this.next); i++) this.index++;
  }

  private readSign(signs: string): boolean {
    if (!this.next || !signs.includes(this.next)) return false;
    this.isNegative = this.next !== '+';
    this.index++;
    return true;
  }

  private readPlace(): void {
    const { fields, fraction: decimals } = this.template;
    if (this.next === ' ') this.index++;
    const hasDigits = (): boolean => this.whole !== '' || !!this.fraction;
    if (this.isNegative === undefined && !hasDigits()) this.readSign(fields.has('PR') ? '-+<' : '-+');
    const character = this.next;
    const isDigit = /\d/.test(character);
    const isPoint = character === '.' && fields.has('.') && this.fraction === undefined;
    if (isPoint) this.fraction = '';
    else if (isDigit && this.fraction === undefined) this.whole += character;
    else if (isDigit && (this.fraction ?? '').length < decimals.length) this.fraction += character;
    this.index++;

    if (this.isNegative !== undefined || !hasDigits()) return;
    if (fields.has('S')) {
      if ((isDigit || isPoint) && !/\d/.test(this.next)) this.readSign('-+');
    } else if ((fields.has('MI') || fields.has('PL') || fields.has('SG')) && /[-+]/.test(character)) {
      this.isNegative = character === '-';
    }
  }
}

/** Unscaled, as a plain `numeric`. */
export function readNumber(text: string, template: NumberTemplate): bigint {
  const { isNegative, whole, fraction = '' } = new NumberReader([...text], template);
  if (whole + fraction === '') throw new SqlError('22P02', `invalid input syntax for type numeric: "${text}"`);
  const places = Math.max(template.whole.length, 1);
  if (whole.replace(/^0+/, '').length > places)
    throw numericOverflow(numeric(places + fraction.length, fraction.length));
  return fitNumeric(BigInt((isNegative ? '-' : '') + whole + fraction), fraction.length, FLEXIBLE_NUMERIC);
}

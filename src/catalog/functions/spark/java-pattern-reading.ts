import { SqlError } from '../../errors.js';
import { checkTimestamp, daysFromCivil, isValidDate, midnightOf, MONTH_NAMES } from '../../types/time/calendar.js';
import type { TimeZone } from '../../types/time/time-zone.js';
import { badPattern, type PatternPart, parseJavaPattern } from './java-pattern.js';
import { javaZone } from './zones.js';

/** What was read, by pattern letter. */
type Fields = Readonly<Record<string, string | undefined>>;
type Step = (text: string, at: number, fields: Record<string, string>) => number | undefined;

export interface Reading {
  /** On the clocks of `zone`, if the text gives one. */
  readonly local: bigint;
  readonly zone?: TimeZone;
}

const OFFSET = '[-+]\\d\\d(?::?\\d\\d){0,2}';
const ZONE_LETTERS = 'VzOXxZ';
const SHORT_MONTHS = MONTH_NAMES.map((name) => name.slice(0, 3).toLowerCase());

function fieldSyntax(letter: string, count: number): string {
  if (letter === 'G') return 'AD|BC';
  if (letter === 'a') return 'AM|PM';
  if (letter === 'S') return `\\d{1,${count}}`;
  if (letter === 'y') return count === 1 || count === 3 ? `-?\\d{${count},6}` : `\\d{${count}}`;
  if (letter === 'D') return `\\d{${count},3}`;
  if ('ML'.includes(letter) && count > 2) return (count === 3 ? SHORT_MONTHS : MONTH_NAMES).join('|');
  if ('XxZ'.includes(letter)) return `Z|(?:GMT)?${OFFSET}`;
  if (ZONE_LETTERS.includes(letter)) return `(?:GMT|UTC)[-+]\\d\\d?(?::\\d\\d)?|${OFFSET}|[a-z]+(?:/[\\w+-]+)*`;
  return `\\d{${count},2}`;
}

function stepOf(part: PatternPart, pattern: string): Step {
  if (part.kind === 'text') {
    const wanted = part.text.toLowerCase();
    const { length } = part.text;
    return (text, at) => (text.slice(at, at + length).toLowerCase() === wanted ? at + length : undefined);
  }
  if (part.kind === 'optional') {
    const section = sequenceOf(part.parts, pattern);
    return (text, at, fields) => {
      const found = {};
      const end = section(text, at, found);
      if (end !== undefined) Object.assign(fields, found);
      return end ?? at;
    };
  }
  const { letter, count } = part;
  if ('EFQq'.includes(letter)) throw badPattern(pattern, `${letter} is for writing only`);
  const syntax = new RegExp(fieldSyntax(letter, count), 'iy');
  const key = ZONE_LETTERS.includes(letter) ? 'zone' : letter === 'L' ? 'M' : letter;
  return (text, at, fields) => {
    syntax.lastIndex = at;
    const [match] = syntax.exec(text) ?? [];
    if (match === undefined) return undefined;
    fields[key] = letter === 'y' && count === 2 ? `20${match}` : match;
    return at + match.length;
  };
}

function sequenceOf(parts: readonly PatternPart[], pattern: string): Step {
  const steps = parts.map((part) => stepOf(part, pattern));
  return (text, start, fields) =>
    steps.reduce((at: number | undefined, step) => (at === undefined ? at : step(text, at, fields)), start);
}

function daysOf({ G = 'AD', y = '1970', M = '1', d = '1', D }: Fields): number | undefined {
  const year = /bc/i.test(G) ? 1 - Number(y) : Number(y);
  if (D !== undefined) {
    const days = daysFromCivil(year, 1, 1) + Number(D) - 1;
    return Number(D) > 0 && days < daysFromCivil(year + 1, 1, 1) ? days : undefined;
  }
  const month = /^\d/.test(M) ? Number(M) : SHORT_MONTHS.indexOf(M.slice(0, 3).toLowerCase()) + 1;
  return isValidDate(year, month, Number(d)) ? daysFromCivil(year, month, Number(d)) : undefined;
}

function microsOf({ H, k, K, h, a = 'AM', m, s, S = '' }: Fields): number | undefined {
  const within = (text: string | undefined, least: number, count: number): number =>
    text === undefined ? 0 : Number(text) >= least && Number(text) < least + count ? Number(text) % count : NaN;
  const hour =
    (H ?? k) === undefined ? within(K ?? h, K ? 0 : 1, 12) + (/pm/i.test(a) ? 12 : 0) : within(H ?? k, H ? 0 : 1, 24);
  const micros = ((hour * 60 + within(m, 0, 60)) * 60 + within(s, 0, 60)) * 1e6 + Number(S.padEnd(6, '0').slice(0, 6));
  return Number.isNaN(micros) ? undefined : micros;
}

/** The whole text must fit the pattern. Fields that it lacks are those of the start of 1970. */
export function javaPatternReader(pattern: string): (text: string) => Reading {
  const read = sequenceOf(parseJavaPattern(pattern), pattern);
  return (text) => {
    const fields: Record<string, string> = {};
    if (read(text, 0, fields) !== text.length) {
      throw new SqlError('22007', `"${text}" does not fit the date pattern "${pattern}"`);
    }
    const [days, micros] = [daysOf(fields), microsOf(fields)];
    if (days === undefined || micros === undefined) {
      throw new SqlError('22008', `date/time field value out of range: "${text}"`);
    }
    const local = checkTimestamp(midnightOf(days) + BigInt(micros));
    return fields.zone ? { local, zone: javaZone(fields.zone) } : { local };
  };
}

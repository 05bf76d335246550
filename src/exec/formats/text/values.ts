// The last word on what a text means as a value. The kernels take the common spellings first, and must agree with it.
import { DECIMAL_ADVICE, ORDER_ADVICE } from '../../../catalog/tables/ambiguous-columns.js';
import { SqlError } from '../../../catalog/errors.js';
import type { Environment } from '../../../catalog/functions/definition.js';
import { firstInstant } from '../../../catalog/functions/spark/zones.js';
import { dayOf } from '../../../catalog/types/time/calendar.js';
import { parseDecimal, rescale } from '../../../catalog/types/numbers/decimal.js';
import { invalidText } from '../../../catalog/types/errors.js';
import { typeName } from '../../../catalog/types/names.js';
import { parseText } from '../../../catalog/types/text.js';
import { sessionZone } from '../../../catalog/types/time/time-zone.js';
import { isFloat, isInteger, isNumber, isTimestamp, type SqlType } from '../../../catalog/types/type.js';
import type { Present } from '../../../catalog/types/value.js';
import { isBooleanWord } from './column-profile.js';
import { type DateOrder, isDotted, readMoments, startsWithDayOrMonth, withEra } from './date-spelling.js';
import {
  type DecimalMark,
  fitsDouble,
  hasLeadingZero,
  isNonFinite,
  plainNumber,
  readNumber,
  type SpelledNumber,
} from './number-spelling.js';
import type { DatePatterns } from './patterns.js';

/** How one column of one file is spelled. Where a choice is open, a value that depends on it is refused. */
export interface Spelling {
  readonly mark?: DecimalMark;
  /** The mark is only assumed, so the other one is not taken for a separator of thousands. */
  readonly isMarkAssumed?: boolean;
  /** Neither an option nor a value has shown the mark, so 1.000 is not taken for the integer 1. */
  readonly isMarkUnproven?: boolean;
  readonly order?: DateOrder;
}

export interface ValueRules extends Spelling {
  readonly type: SqlType;
  /** The type was inferred, so a value must fit it with nothing lost. A declared type takes what a cast takes. */
  readonly isExact: boolean;
  readonly patterns: DatePatterns;
  readonly environment: Environment;
}

/** A value that could be read in two ways. It is an error in every mode, since the row is not at fault. */
export class AmbiguousValue extends SqlError {}

const wouldLose = (what: string, text: string, type: SqlType): SqlError =>
  new SqlError('22P02', `"${text}" would lose ${what} as type ${typeName(type)}`);

function spelledNumber(
  text: string,
  { type, mark, isMarkAssumed, isMarkUnproven }: ValueRules,
): SpelledNumber | undefined {
  const isDoubtful = isMarkUnproven && isInteger(type) && text.endsWith(`${mark}000`);
  if (mark && !isMarkAssumed && !isDoubtful) return readNumber(text, mark);
  const [withPoint, withComma] = [readNumber(text, '.'), readNumber(text, ',')];
  if (!withPoint || !withComma || withPoint.whole === withComma.whole) return withPoint ?? withComma;
  if (mark && text.includes(mark) && !isDoubtful) return mark === '.' ? withPoint : withComma;
  const message = `"${text}" may be ${plainNumber(withPoint)} or ${plainNumber(withComma)}; ${DECIMAL_ADVICE}`;
  throw new AmbiguousValue('22P02', message);
}

function parseNumber(text: string, rules: ValueRules): Present {
  const { type, isExact, environment } = rules;
  if (isNonFinite(text)) return parseText(text, type, environment);
  const number = spelledNumber(text, rules);
  if (!number || (isExact && number.mayBeCode && isInteger(type))) throw invalidText(type.kind, text);
  if (isExact && hasLeadingZero(number)) throw wouldLose('its leading zeros', text, type);
  if (isFloat(type)) {
    if (isExact && !fitsDouble(number)) throw wouldLose('digits', text, type);
    return parseText(plainNumber(number), type, environment);
  }
  const { unscaled, scale } = parseDecimal(plainNumber(number));
  const kept = type.kind === 'numeric' ? type.scale : 0;
  const rounded = rescale(unscaled, scale, kept);
  if (scale > kept && (isExact || isInteger(type)) && rescale(rounded, kept, scale) !== unscaled) {
    throw isExact ? wouldLose('decimals', text, type) : invalidText(type.kind, text);
  }
  return parseText(isInteger(type) ? String(rounded) : plainNumber(number), type, environment);
}

function parseMoment(text: string, { type, isExact, order, patterns, environment }: ValueRules): Present {
  if (/^-?infinity$/.test(text)) return parseText(text, type, environment);
  const pattern = patterns.for(type.kind);
  if (pattern !== undefined) {
    const { local, zone } = patterns.reader(pattern)(text);
    if (type.kind === 'timestamptz') return firstInstant(local, zone ?? sessionZone(environment));
    return type.kind === 'date' ? dayOf(local) : local;
  }
  const readings = readMoments(text).filter((reading) => !order || (reading.order ?? order) === order);
  const [moment, other] = readings;
  if (!moment) {
    if (!isExact && !startsWithDayOrMonth(text)) return parseText(withEra(text), type, environment);
    const { code, message } = invalidText(type.kind, text, '22007');
    throw new SqlError(code, message, { hint: 'The options dateFormat and timestampFormat describe other spellings.' });
  }
  if (other && other.iso !== moment.iso && !isDotted(text)) {
    throw new AmbiguousValue('22007', `"${text}" may have its day or its month first; ${ORDER_ADVICE}`);
  }
  if (isExact) {
    if (moment.isTooFine) throw wouldLose('decimals', text, type);
    if (type.kind === 'date' && !moment.isMidnight) throw wouldLose('its time', text, type);
    if (moment.kind === 'timestamptz' && type.kind !== 'timestamptz') throw wouldLose('its time zone', text, type);
  }
  return parseText(moment.iso, type, environment);
}

export function parseValue(text: string, rules: ValueRules): Present {
  const { type, isExact, environment } = rules;
  if (isNumber(type)) return parseNumber(text, rules);
  if (type.kind === 'date' || isTimestamp(type)) return parseMoment(text, rules);
  if (isExact && type.kind === 'boolean' && !isBooleanWord(text)) throw invalidText(type.kind, text);
  if (isExact && type.kind === 'time' && !/^[\d:]+(\.\d{1,6}0*)?$/.test(text))
    throw invalidText(type.kind, text, '22007');
  return parseText(text, type, environment);
}

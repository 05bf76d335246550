// What the sampled values of a column could be.
import {
  BOOLEAN,
  FLEXIBLE_NUMERIC,
  FLOAT8,
  INT8,
  MAX_NARROW_PRECISION,
  MAX_PRECISION,
  numeric,
  type SqlType,
  TIME,
} from '../../../catalog/types/type.js';
import { type DateOrder, isDotted, isTimeOfDay, type MomentKind, readMoments } from './date-spelling.js';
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

/** Later rows may be larger than the sample's. */
const SPARE_DIGITS = 3;
/** A column that begins with this many words is text, and not numbers with a few flaws. */
const PATIENCE = 8;

export const isBooleanWord = (text: string): boolean => /^(true|false)$/i.test(text);

function momentType(kinds: ReadonlySet<MomentKind>): SqlType | undefined {
  if (kinds.size === 1) return { kind: [...kinds][0] };
  return kinds.has('timestamptz') ? undefined : { kind: 'timestamp' };
}

/** The numbers of a column, under one decimal mark. */
class NumberProfile {
  count = 0;
  private wholeDigits = 0;
  private minScale = Infinity;
  private maxScale = 0;
  private needsFloat = false;
  private fitFloat = true;
  private fitInteger = true;
  private hasLeadingZeros = false;
  private mayBeCodes = false;

  add(number: SpelledNumber): void {
    const { whole, fraction, exponent } = number;
    this.count++;
    this.wholeDigits = Math.max(this.wholeDigits, whole.length);
    this.minScale = Math.min(this.minScale, fraction.length);
    this.maxScale = Math.max(this.maxScale, fraction.length);
    this.needsFloat ||= exponent !== '';
    this.hasLeadingZeros ||= hasLeadingZero(number);
    this.mayBeCodes ||= number.mayBeCode;
    if (exponent || whole.length + fraction.length > 15) this.fitFloat &&= fitsDouble(number);
    if (whole.length > MAX_NARROW_PRECISION) {
      const value = BigInt(plainNumber({ ...number, fraction: '', exponent: '' }));
      this.fitInteger &&= BigInt.asIntN(64, value) === value;
    }
  }

  addNonFinite(): void {
    this.count++;
    this.needsFloat = true;
  }

  /** Undefined where only text keeps every digit. */
  get type(): SqlType | undefined {
    const { wholeDigits, maxScale } = this;
    const digits = wholeDigits + maxScale;
    if (this.hasLeadingZeros || (this.mayBeCodes && maxScale === 0)) return undefined;
    if (this.needsFloat) return this.fitFloat ? FLOAT8 : undefined;
    if (maxScale === 0) return this.fitInteger ? INT8 : undefined;
    if (this.minScale < maxScale) {
      // So many decimals, and not always as many, come from printing doubles.
      if (maxScale >= FLEXIBLE_NUMERIC.scale - 3 && this.fitFloat) return FLOAT8;
      const { precision, scale } = FLEXIBLE_NUMERIC;
      if (maxScale <= scale && wholeDigits <= precision - scale) return FLEXIBLE_NUMERIC;
    }
    if (digits > MAX_PRECISION) return undefined;
    return numeric(digits + SPARE_DIGITS <= MAX_NARROW_PRECISION ? MAX_NARROW_PRECISION : MAX_PRECISION, maxScale);
  }
}

/** Takes values that are trimmed and not empty. */
export class ColumnProfile {
  count = 0;
  /** Values that are of no type but text. */
  words = 0;
  firstWord: string | undefined;
  /** The first number whose value depends on the decimal mark, and the first date that depends on the order. */
  twoWayNumber: string | undefined;
  twoWayDate: string | undefined;
  /** Whether any date had its year last. */
  hasYearLast = false;
  private readonly numbers = { '.': new NumberProfile(), ',': new NumberProfile() };
  private readonly orders = { DMY: 0, MDY: 0 };
  private readonly moments = new Set<MomentKind>();
  private readonly byPattern = { count: 0, kinds: new Set<MomentKind>() };
  private allDotted = true;
  private booleans = 0;
  private times = 0;

  constructor(private readonly patterns: DatePatterns) {}

  get isSurelyText(): boolean {
    return this.words >= PATIENCE && 2 * this.words > this.count;
  }

  /** Says whether the value is of some type other than text. */
  add(text: string): boolean {
    this.count++;
    const fitsPattern = this.addByPattern(text);
    if (this.addNumber(text) || this.addMoment(text) || fitsPattern) return true;
    if (isBooleanWord(text)) this.booleans++;
    else if (isTimeOfDay(text)) this.times++;
    else {
      this.words++;
      this.firstWord ??= text;
      return false;
    }
    return true;
  }

  /** The marks under which every value is a number. */
  get marks(): DecimalMark[] {
    return (['.', ','] as const).filter((mark) => this.numbers[mark].count === this.count);
  }

  /** The one mark that the numbers allow, leaving words aside. */
  get provenMark(): DecimalMark | undefined {
    const [points, commas] = [this.numbers['.'].count, this.numbers[','].count];
    if (points === commas || Math.max(points, commas) < this.count - this.words) return undefined;
    return points > commas ? '.' : ',';
  }

  /** The order that fits more of the dates. */
  get provenOrder(): DateOrder | undefined {
    const { DMY, MDY } = this.orders;
    if (DMY !== MDY) return DMY > MDY ? 'DMY' : 'MDY';
    return this.hasYearLast && this.allDotted ? 'DMY' : undefined;
  }

  /** The type that all values have, if there is one other than text. */
  typeUnder(mark: DecimalMark, order: DateOrder): SqlType | undefined {
    const { count } = this;
    if (count === 0) return undefined;
    if (this.byPattern.count === count) return momentType(this.byPattern.kinds);
    if (this.numbers[mark].count === count) return this.numbers[mark].type;
    if (this.booleans === count) return BOOLEAN;
    if (this.times === count) return TIME;
    return this.orders[order] === count ? momentType(this.moments) : undefined;
  }

  /** Stops trying at the first value that fits no pattern, since failing is slow. */
  private addByPattern(text: string): boolean {
    const kind = this.byPattern.count === this.count - 1 ? this.patterns.kindOf(text) : undefined;
    if (!kind) return false;
    this.byPattern.count++;
    this.byPattern.kinds.add(kind);
    return true;
  }

  private addNumber(text: string): boolean {
    const withPoint = readNumber(text, '.');
    const hasMark = text.includes('.') || text.includes(',');
    const withComma = hasMark ? readNumber(text, ',') : withPoint;
    if (withPoint) this.numbers['.'].add(withPoint);
    if (withComma) this.numbers[','].add(withComma);
    if (hasMark && withPoint && withComma) this.twoWayNumber ??= text;
    if (withPoint || withComma) return true;
    if (!isNonFinite(text)) return false;
    for (const profile of Object.values(this.numbers)) profile.addNonFinite();
    return true;
  }

  private addMoment(text: string): boolean {
    const readings = readMoments(text);
    const [first, second] = readings;
    if (!first || first.isTooFine || this.patterns.for(first.kind)) return false;
    this.moments.add(first.kind);
    if (second && second.iso !== first.iso) this.twoWayDate ??= text;
    if (first.order) {
      this.hasYearLast = true;
      this.allDotted &&= isDotted(text);
    }
    for (const order of ['DMY', 'MDY'] as const) {
      if (readings.some((reading) => (reading.order ?? order) === order)) this.orders[order]++;
    }
    return true;
  }
}

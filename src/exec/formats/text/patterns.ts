// The options dateFormat, timestampFormat and timestampNTZFormat, which hold patterns in Java's notation.
import { SqlError } from '../../../catalog/errors.js';
import type { Environment } from '../../../catalog/functions/definition.js';
import { parseJavaPattern } from '../../../catalog/functions/spark/java-pattern.js';
import { javaPatternReader, type Reading } from '../../../catalog/functions/spark/java-pattern-reading.js';
import { writeByJavaPattern } from '../../../catalog/functions/spark/java-pattern-writing.js';
import { dateToTimestamp, isFiniteTimestamp } from '../../../catalog/types/time/calendar.js';
import { textFormatter } from '../../../catalog/types/text.js';
import { fixedZone, sessionZone } from '../../../catalog/types/time/time-zone.js';
import type { SqlType, TypeKind } from '../../../catalog/types/type.js';
import type { Present } from '../../../catalog/types/value.js';
import type { DateOrder, MomentKind } from './date-spelling.js';
import type { OptionReader } from './options.js';

/** Failing is slow, and most values that are no date have no digit or are long. */
const MAY_BE_DATE = /^(?=.*\d).{1,80}$/;

export class DatePatterns {
  private readonly patterns: Partial<Record<TypeKind, string>>;
  private readonly readers = new Map<string, (text: string) => Reading>();

  constructor(options: OptionReader) {
    const timestamptz = options.text('timestampFormat');
    const timestamp = options.text('timestampNTZFormat') ?? timestamptz;
    this.patterns = { date: options.text('dateFormat'), timestamp, timestamptz };
    for (const pattern of Object.values(this.patterns)) if (pattern !== undefined) parseJavaPattern(pattern);
  }

  /** The order that the patterns show, for the kinds that have none of their own. */
  get order(): DateOrder | undefined {
    const first = (this.patterns.date ?? this.patterns.timestamp)?.[0];
    return first === 'd' ? 'DMY' : first === 'M' ? 'MDY' : undefined;
  }

  for(kind: TypeKind): string | undefined {
    return this.patterns[kind];
  }

  reader(pattern: string): (text: string) => Reading {
    if (!this.readers.has(pattern)) this.readers.set(pattern, javaPatternReader(pattern));
    return this.readers.get(pattern) as (text: string) => Reading;
  }

  /** The kind of the first pattern that the text fits. */
  kindOf(text: string): MomentKind | undefined {
    for (const kind of ['date', 'timestamp', 'timestamptz'] as const) {
      const pattern = this.patterns[kind];
      if (pattern === undefined || !MAY_BE_DATE.test(text)) continue;
      const read = this.reader(pattern);
      try {
        return read(text).zone && kind !== 'date' ? 'timestamptz' : kind;
      } catch (error) {
        if (!(error instanceof SqlError)) throw error;
      }
    }
    return undefined;
  }

  /** By the type's pattern if it has one, and else as PostgreSQL prints it. */
  formatter(type: SqlType, environment: Environment): (value: Present) => string {
    const plain = textFormatter(type, environment);
    const pattern = this.patterns[type.kind];
    if (pattern === undefined) return plain;
    const parts = parseJavaPattern(pattern);
    const zone = type.kind === 'timestamptz' ? sessionZone(environment) : fixedZone('UTC', 0);
    return (value) => {
      const moment = type.kind === 'date' ? dateToTimestamp(value as number) : (value as bigint);
      return isFiniteTimestamp(moment) ? writeByJavaPattern(moment, parts, zone) : plain(value);
    };
  }
}

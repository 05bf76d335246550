// Turns a stripe's statistics into bounds that are safe to prune by. Whatever is in doubt is left unknown.
import { isUtf8 } from 'node:buffer';
import type { ColumnDefinition, ColumnSummary } from '../../../catalog/tables/table.js';
import { parseDecimal, pow10 } from '../../../catalog/types/numbers/decimal.js';
import { isDateInRange, isTimestampInRange, MICROS_PER_DAY, midnightOf } from '../../../catalog/types/time/calendar.js';
import { isNested, type NumericType } from '../../../catalog/types/type.js';
import { compareValues, type Present } from '../../../catalog/types/value.js';
import { columnWidening } from '../columns/widening.js';
import type { OrcFile } from './file.js';
import { FIRST_GREGORIAN_DAY } from './moments.js';
import type { Message } from './protobuf.js';
import type { OrcColumn } from './types.js';

const Statistic = { values: 1, integer: 2, double: 3, string: 4, decimal: 6, date: 7, timestamp: 9, hasNull: 10 };
const [MIN, MAX, SUM] = [1, 2, 3];
/** How far a timestamp's bounds in UTC lie behind those in the writer's zone. */
const IN_UTC = 2;
/** The writer's versions from which maxima and text, and then decimals, are right. */
const Mended = { bounds: 1, decimals: 7 };
const MAX_BOUND_BYTES = 1024;
const DECIMAL = /^-?\d{1,38}(\.\d{1,38})?$/;

function decimalBound(text: string, type: NumericType): bigint | undefined {
  if (!DECIMAL.test(text)) return undefined;
  const { unscaled, scale } = parseDecimal(text);
  return scale <= type.scale ? unscaled * pow10(type.scale - scale) : undefined;
}

function timestampBound(millis: bigint | undefined, side: number): bigint | undefined {
  if (millis === undefined) return undefined;
  // Writers round to milliseconds, and have differed over what the zone does to a bound.
  const micros = millis * 1000n + (side === MIN ? -MICROS_PER_DAY : MICROS_PER_DAY);
  return isTimestampInRange(micros) && micros > midnightOf(FIRST_GREGORIAN_DAY + 2) ? micros : undefined;
}

function bound(file: OrcFile, { kind, type }: OrcColumn, statistics: Message, side: number): Present | undefined {
  switch (kind) {
    case 'byte':
    case 'short':
    case 'int':
    case 'long': {
      const value = statistics.message(Statistic.integer)?.signed(side);
      if (value === undefined || BigInt.asIntN(kind === 'long' ? 64 : 32, value) !== value) return undefined;
      return kind === 'long' ? value : Number(value);
    }
    case 'float':
    case 'double': {
      // A NaN is left out of the bounds, but shows in the sum.
      const doubles = statistics.message(Statistic.double);
      const value = doubles?.double(side);
      return Number.isFinite(doubles?.double(SUM)) && Number.isFinite(value) ? value : undefined;
    }
    case 'string':
    case 'varchar': {
      const bytes = statistics.message(Statistic.string)?.bytes(side);
      return bytes && bytes.length <= MAX_BOUND_BYTES && isUtf8(bytes) ? bytes.toString() : undefined;
    }
    case 'decimal': {
      if (file.isFromJava && file.writerVersion < Mended.decimals) return undefined;
      return decimalBound(statistics.message(Statistic.decimal)?.bytes(side)?.toString() ?? '', type as NumericType);
    }
    case 'date': {
      const days = Number(statistics.message(Statistic.date)?.signed(side));
      return isDateInRange(days) && days >= FIRST_GREGORIAN_DAY ? days : undefined;
    }
    case 'timestamp':
    case 'instant':
      return timestampBound(statistics.message(Statistic.timestamp)?.signed(side + IN_UTC), side);
    default:
      return undefined;
  }
}

export function summarize(
  file: OrcFile,
  stored: OrcColumn,
  wanted: ColumnDefinition,
  statistics: Message,
  rows: number,
): ColumnSummary {
  const values = statistics.count(Statistic.values);
  if (file.writerVersion < Mended.bounds || isNested(stored.type) || !statistics.has(Statistic.values)) return {};
  if (values > rows || Boolean(statistics.count(Statistic.hasNull)) !== values < rows) return {};
  const nulls = rows - values;
  // Text that is read as another type is rewritten, and a date may not fit a timestamp.
  const keepsOrder = stored.type.kind === wanted.type.kind || !['text', 'date'].includes(stored.type.kind);
  if (values === 0 || !keepsOrder) return { nulls };
  const [min, max] = [MIN, MAX].map((side) => bound(file, stored, statistics, side));
  if (min === undefined || max === undefined || compareValues(min, max) > 0) return { nulls };
  const widen = columnWidening(stored, wanted);
  return { nulls, min: widen(min), max: widen(max) };
}

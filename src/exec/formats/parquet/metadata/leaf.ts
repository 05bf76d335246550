// What one leaf of a file's schema holds, and how.
import {
  BOOLEAN,
  BYTEA,
  DATE,
  FLOAT4,
  FLOAT8,
  INT2,
  INT4,
  INT8,
  INTERVAL,
  JSON_TYPE,
  JSONB,
  MAX_PRECISION,
  numeric,
  TEXT,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  type SqlType,
  UUID,
} from '../../../../catalog/types/type.js';
import { ensure } from '../../errors.js';
import { Converted, Logical, type MarkKey, markOf, Physical, Repetition, TimeUnit } from '../format.js';
import type { Struct } from './thrift-reader.js';

/** How stored values differ from what their physical type and SQL type alone would say. */
export type Form = 'usual' | 'unsigned' | 'millis' | 'nanos' | 'float16' | 'uuid' | 'exactInterval' | 'null';

interface Meaning {
  readonly type: SqlType;
  readonly form: Form;
}

export interface Levels {
  readonly definition: number;
  readonly repetition: number;
}

/** The leaves that each of our metadata keys lists. */
export type Marks = Record<keyof typeof MarkKey, ReadonlySet<string>>;

export interface FlatColumn extends Meaning {
  readonly name: string;
  /** Its place among the chunks of a row group. */
  readonly leaf: number;
  readonly physical: number;
  /** Bytes of a PLAIN value; 0 for booleans and byte arrays. */
  readonly width: number;
  readonly optional: boolean;
  /** Its greatest levels, if it is within a nested column. */
  readonly levels?: Levels;
}

/** By physical type. */
const PLAIN_WIDTHS = [0, 4, 8, 12, 4, 8, 0];
const BARE_TYPES = [BOOLEAN, INT4, INT8, TIMESTAMP, FLOAT4, FLOAT8, BYTEA, BYTEA];

const as = (type: SqlType, form: Form = 'usual'): Meaning => ({ type, form });

/** A string says what it is that we cannot read. */
export function flatColumn(element: Struct, path: readonly string[], leaf: number, marks: Marks): FlatColumn | string {
  const name = path.join('.');
  const physical = element.count(1);
  ensure(physical <= Physical.fixedBytes, `column "${name}" has an unknown physical type`);
  const width = PLAIN_WIDTHS[physical] ?? element.count(2);
  ensure(physical !== Physical.fixedBytes || width > 0, `column "${name}" has no width`);
  const isMarked = (leaves: ReadonlySet<string>) => leaves.size > 0 && leaves.has(markOf(path));
  const meaning =
    width === 16 && isMarked(marks.exactInterval) ? as(INTERVAL, 'exactInterval') : meaningOf(element, physical, width);
  if (typeof meaning === 'string') return meaning;
  const type = meaning.type.kind === 'json' && isMarked(marks.jsonb) ? JSONB : meaning.type;
  return { name, leaf, physical, width, optional: element.integer(3) !== Repetition.required, ...meaning, type };
}

/** An annotation that we do not know, or that does not suit the physical type, leaves the bare type. */
function meaningOf(element: Struct, physical: number, width: number): Meaning | string {
  const logical = element.struct(10);
  const converted = element.integer(6);
  const is = (field: number, ...older: number[]) => logical?.has(field) || older.includes(converted ?? -1);
  const isBytes = physical >= Physical.byteArray;
  const isInteger = physical === Physical.int32 || physical === Physical.int64;

  if (is(Logical.null)) return as(isBytes ? TEXT : BARE_TYPES[physical], 'null');
  if (is(Logical.time, Converted.timeMillis, Converted.timeMicros) && isInteger) {
    return timeMeaning(logical?.struct(Logical.time)?.requiredStruct(2), physical);
  }
  if (is(Logical.decimal, Converted.decimal) && (isBytes || isInteger)) return decimalMeaning(element);
  if (isBytes) {
    if (is(Logical.uuid) && width === 16) return as(UUID, 'uuid');
    if (is(Logical.float16) && width === 2) return as(FLOAT4, 'float16');
    if (converted === Converted.interval && width === 12) return as(INTERVAL);
    if (is(Logical.string, Converted.utf8) || is(Logical.enum, Converted.enum)) return as(TEXT);
    if (is(Logical.json, Converted.json)) return as(JSON_TYPE);
  }
  if (physical === Physical.int32 && is(Logical.date, Converted.date)) return as(DATE);
  if (physical === Physical.int64 && is(Logical.timestamp, Converted.timestampMillis, Converted.timestampMicros)) {
    return timestampMeaning(logical?.struct(Logical.timestamp), converted);
  }
  return isInteger ? integerMeaning(logical?.struct(Logical.integer), converted, width) : as(BARE_TYPES[physical]);
}

function decimalMeaning(element: Struct): Meaning | string {
  const decimal = element.struct(10)?.struct(Logical.decimal);
  const scale = (decimal ? decimal.integer(1) : element.integer(7)) ?? 0;
  const precision = (decimal ? decimal.integer(2) : element.integer(8)) ?? 0;
  const fits = precision >= 1 && precision <= MAX_PRECISION && scale >= 0 && scale <= precision;
  return fits ? as(numeric(precision, scale)) : `type decimal(${precision},${scale})`;
}

/** Only milliseconds are kept in 32 bits. */
const timeMeaning = (unit: Struct | undefined, physical: number): Meaning =>
  as(TIME, physical === Physical.int32 ? 'millis' : unit?.has(TimeUnit.nanos) ? 'nanos' : 'usual');

function timestampMeaning(timestamp: Struct | undefined, converted: number | undefined): Meaning | string {
  if (!timestamp) return as(TIMESTAMPTZ, converted === Converted.timestampMillis ? 'millis' : 'usual');
  const type = timestamp.flag(1) ? TIMESTAMPTZ : TIMESTAMP;
  const unit = timestamp.requiredStruct(2);
  if (unit.has(TimeUnit.millis)) return as(type, 'millis');
  if (unit.has(TimeUnit.nanos)) return as(type, 'nanos');
  return unit.has(TimeUnit.micros) ? as(type) : 'a timestamp of an unknown unit';
}

function integerMeaning(integer: Struct | undefined, converted: number | undefined, width: number): Meaning {
  let bits = integer?.integer(1) ?? width * 8;
  let signed = integer?.flag(2) ?? true;
  if (!integer && converted !== undefined && converted >= Converted.uint8 && converted <= Converted.int64) {
    bits = 8 << ((converted - Converted.uint8) % 4);
    signed = converted >= Converted.int8;
  }
  if (width === 8) return signed ? as(INT8) : as(numeric(20, 0), 'unsigned');
  if (!signed && bits >= 32) return as(INT8, 'unsigned');
  return as(bits + Number(!signed) <= 16 ? INT2 : INT4);
}

import type { ColumnDefinition } from '../../../../catalog/table.js';
import { MAX_NARROW_PRECISION, type NumericType, type SqlType } from '../../../../catalog/types/type.js';
import { Converted, Logical, Physical, Repetition, TimeUnit } from '../format.js';
import type { Kernels } from '../kernels.js';
import { binary, byte, flag, i32, struct, type Encoded, type Fields } from './thrift.js';

/** How the values of a type are kept in a file. */
export interface StoredType {
  readonly physical: number;
  /** Bytes of a buffered value; 0 for byte arrays. */
  readonly width: number;
  /** Fields of its SchemaElement. */
  readonly annotations?: Fields;
  /** Rewrites a batch's values in place. It gives 0 if one cannot be kept in this form. */
  readonly convert?: (kernels: Kernels, at: number, count: number) => number | void;
  readonly unordered?: true;
}

const annotated = (converted: number | undefined, logical: number, detail: Fields = {}): Fields => ({
  6: converted === undefined ? undefined : i32(converted),
  10: struct({ [logical]: struct(detail) }),
});

/** What other programs know as an interval. It holds only whole milliseconds, and no negative part. */
const STANDARD_INTERVAL: StoredType = {
  physical: Physical.fixedBytes,
  width: 12,
  annotations: { 6: i32(Converted.interval) },
  convert: (kernels, at, count) => kernels.narrowIntervals(at, count),
  unordered: true,
};

export const EXACT_INTERVAL: StoredType = { physical: Physical.fixedBytes, width: 16, unordered: true };

/** The forms that a type may take, best first. The last holds every value. */
export const storedTypes = (type: SqlType): StoredType[] =>
  type.kind === 'interval' ? [STANDARD_INTERVAL, storedType(type)] : [storedType(type)];

function storedType(type: SqlType): StoredType {
  switch (type.kind) {
    case 'boolean':
      return { physical: Physical.boolean, width: 1 };
    case 'int2': {
      const annotations = annotated(Converted.int16, Logical.integer, { 1: byte(16), 2: flag(true) });
      return { physical: Physical.int32, width: 4, annotations };
    }
    case 'int4':
      return { physical: Physical.int32, width: 4 };
    case 'int8':
      return { physical: Physical.int64, width: 8 };
    case 'float4':
      return { physical: Physical.float, width: 4, convert: (kernels, at, count) => kernels.narrowFloats(at, count) };
    case 'float8':
      return { physical: Physical.double, width: 8 };
    case 'numeric':
      return storedDecimal(type);
    case 'date':
      return {
        physical: Physical.int32,
        width: 4,
        annotations: annotated(Converted.date, Logical.date),
        convert: (kernels, at, count) => kernels.convertMinusInfinity(at, 4, count, true),
      };
    case 'timestamp':
    case 'timestamptz':
      return storedTimestamp(type.kind === 'timestamptz');
    case 'interval':
      return EXACT_INTERVAL;
    case 'bytea':
      return { physical: Physical.byteArray, width: 0 };
    case 'text':
    case 'varchar':
    case 'bpchar':
    case 'unknown':
      return { physical: Physical.byteArray, width: 0, annotations: annotated(Converted.utf8, Logical.string) };
  }
}

function storedDecimal({ precision, scale }: NumericType): StoredType {
  const annotations = {
    ...annotated(Converted.decimal, Logical.decimal, { 1: i32(scale), 2: i32(precision) }),
    7: i32(scale),
    8: i32(precision),
  };
  if (precision <= MAX_NARROW_PRECISION) return { physical: Physical.int64, width: 8, annotations };
  const convert: StoredType['convert'] = (kernels, at, count) => kernels.reverseInt128(at, count);
  return { physical: Physical.fixedBytes, width: 16, annotations, convert };
}

function storedTimestamp(isUtc: boolean): StoredType {
  const detail = { 1: flag(isUtc), 2: struct({ [TimeUnit.micros]: struct() }) };
  return {
    physical: Physical.int64,
    width: 8,
    annotations: annotated(isUtc ? Converted.timestampMicros : undefined, Logical.timestamp, detail),
    convert: (kernels, at, count) => kernels.convertMinusInfinity(at, 8, count, true),
  };
}

export const schemaElement = ({ name, notNull }: ColumnDefinition, stored: StoredType): Encoded =>
  struct({
    1: i32(stored.physical),
    2: stored.physical === Physical.fixedBytes ? i32(stored.width) : undefined,
    3: i32(notNull ? Repetition.required : Repetition.optional),
    4: binary(name),
    ...stored.annotations,
  });

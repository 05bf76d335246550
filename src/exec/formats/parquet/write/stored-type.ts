import { MAX_NARROW_PRECISION, type NumericType, type SqlType } from '../../../../catalog/types/type.js';
import type { Kernels } from '../../binary/kernels.js';
import { Converted, Logical, MarkKey, Physical, TimeUnit } from '../format.js';
import { byte, flag, i32, struct, type Fields } from './thrift.js';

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
  /** Its bytes are a number in two's complement. */
  readonly signed?: true;
  /** The metadata key that must list it, since no annotation tells what it is. */
  readonly mark?: string;
}

export const annotated = (converted: number | undefined, logical: number, detail: Fields = {}): Fields => ({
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

const EXACT_INTERVAL: StoredType = {
  physical: Physical.fixedBytes,
  width: 16,
  unordered: true,
  mark: MarkKey.exactInterval,
};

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
    case 'time':
      return { physical: Physical.int64, width: 8, annotations: annotated(undefined, Logical.time, inMicros(false)) };
    case 'uuid':
      return {
        physical: Physical.fixedBytes,
        width: 16,
        annotations: annotated(undefined, Logical.uuid),
        convert: (kernels, at, count) => kernels.parseUuids(at, count),
      };
    case 'json':
    case 'jsonb':
      return {
        physical: Physical.byteArray,
        width: 0,
        annotations: annotated(Converted.json, Logical.json),
        unordered: true,
        mark: type.kind === 'jsonb' ? MarkKey.jsonb : undefined,
      };
    case 'array':
    case 'struct':
    case 'map':
      throw new Error(`a leaf cannot be of type ${type.kind}`);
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
  return { physical: Physical.fixedBytes, width: 16, annotations, convert, signed: true };
}

const inMicros = (isUtc: boolean): Fields => ({ 1: flag(isUtc), 2: struct({ [TimeUnit.micros]: struct() }) });

function storedTimestamp(isUtc: boolean): StoredType {
  return {
    physical: Physical.int64,
    width: 8,
    annotations: annotated(isUtc ? Converted.timestampMicros : undefined, Logical.timestamp, inMicros(isUtc)),
    convert: (kernels, at, count) => kernels.convertMinusInfinity(at, 8, count, true),
  };
}

/** Those of its SchemaElement that tell its type. */
export const schemaFields = (stored: StoredType): Fields => ({
  1: i32(stored.physical),
  2: stored.physical === Physical.fixedBytes ? i32(stored.width) : undefined,
  ...stored.annotations,
});

// Avro's primitive types, `fixed`, and the logical types over them.
import { divideFloored, formatDecimal } from '../../../catalog/types/numbers/decimal.js';
import { MICROS_PER_DAY } from '../../../catalog/types/time/calendar.js';
import { makeInterval } from '../../../catalog/types/time/interval.js';
import {
  BOOLEAN,
  BYTEA,
  DATE,
  FLOAT4,
  FLOAT8,
  INT4,
  INT8,
  INTERVAL,
  MAX_PRECISION,
  numeric,
  type SqlType,
  TEXT,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  UUID,
} from '../../../catalog/types/type.js';
import { parseUuid, uuidFromBytes } from '../../../catalog/types/uuid.js';
import type { Value } from '../../../catalog/types/value.js';
import { Cursor } from '../binary/cursor.js';
import { checkedDate, checkedDecimal, checkedTimestamp } from '../binary/limits.js';
import { provisional } from '../columns/merging.js';
import { ensure, FileFault } from '../errors.js';
import { readCount } from './container.js';

/** How to read one type of a schema. */
export interface Decoder {
  readonly type: SqlType;
  read(cursor: Cursor): Value;
  /** Where that is quicker than reading. */
  skip?(cursor: Cursor): void;
}

export type Attributes = Readonly<Record<string, unknown>>;

/** For decimals that are read as text. */
const MAX_DECIMAL_BYTES = 1000;
const MAX_DECIMAL_SCALE = 2000;

function readInt(cursor: Cursor): number {
  const value = Number(cursor.signedVarint());
  ensure((value | 0) === value, 'an int has over 32 bits');
  return value;
}

function readLong(cursor: Cursor): bigint {
  const value = cursor.signedVarint();
  if (typeof value === 'number') return BigInt(value);
  ensure(BigInt.asIntN(64, value) === value, 'a long has over 64 bits');
  return value;
}

function readBoolean(cursor: Cursor): boolean {
  const byte = cursor.byte();
  ensure(byte <= 1, 'a boolean is neither 0 nor 1');
  return byte === 1;
}

const readBytes = (cursor: Cursor): Buffer => cursor.bytes(readCount(cursor));
const skipBytes = (cursor: Cursor): void => cursor.skip(readCount(cursor));
const skipNumber = (cursor: Cursor): void => void cursor.varint();
export const readString = (cursor: Cursor): string => cursor.text(readCount(cursor));

export const NULL: Decoder = { type: provisional(TEXT), read: () => null };

export const PRIMITIVES: ReadonlyMap<string, Decoder> = new Map<string, Decoder>([
  ['null', NULL],
  ['boolean', { type: BOOLEAN, read: readBoolean }],
  ['int', { type: INT4, read: readInt }],
  ['long', { type: INT8, read: readLong, skip: skipNumber }],
  ['float', { type: FLOAT4, read: (cursor) => cursor.float() }],
  ['double', { type: FLOAT8, read: (cursor) => cursor.double() }],
  ['bytes', { type: BYTEA, read: readBytes, skip: skipBytes }],
  ['string', { type: TEXT, read: readString, skip: skipBytes }],
]);

function timeOfDay(micros: bigint): bigint {
  if (micros < 0n || micros > MICROS_PER_DAY) throw new FileFault('time out of range', '22008');
  return micros;
}

function bigEndian(bytes: Buffer): bigint {
  ensure(bytes.length <= MAX_DECIMAL_BYTES, 'a decimal is too long');
  if (bytes.length <= 6) return bytes.length === 0 ? 0n : BigInt(bytes.readIntBE(0, bytes.length));
  return BigInt.asIntN(8 * bytes.length, BigInt(`0x${bytes.toString('hex')}`));
}

function decimalText(unscaled: bigint, scale: number): string {
  ensure(Math.abs(scale) <= MAX_DECIMAL_SCALE, 'the scale of a decimal is out of range');
  return scale < 0 ? String(unscaled * 10n ** BigInt(-scale)) : formatDecimal(unscaled, scale);
}

function readBigDecimal(cursor: Cursor): string {
  const inner = new Cursor(readBytes(cursor));
  return decimalText(bigEndian(readBytes(inner)), readInt(inner));
}

function readDuration(cursor: Cursor): Value {
  const bytes = cursor.bytes(12);
  return makeInterval(bytes.readUInt32LE(0), bytes.readUInt32LE(4), BigInt(bytes.readUInt32LE(8)) * 1000n);
}

function decimal({ precision, scale = 0 }: Attributes, bytesOf: (cursor: Cursor) => Buffer): Decoder | undefined {
  if (typeof precision !== 'number' || typeof scale !== 'number') return undefined;
  if (![precision, scale].every(Number.isInteger) || precision < 1 || scale < 0 || scale > precision) return undefined;
  if (precision > MAX_PRECISION)
    return { type: TEXT, read: (cursor) => decimalText(bigEndian(bytesOf(cursor)), scale) };
  const type = numeric(precision, scale);
  return { type, read: (cursor) => checkedDecimal(bigEndian(bytesOf(cursor)), type) };
}

const TO_MICROS: Record<string, (ticks: bigint) => bigint> = {
  millis: (ticks) => ticks * 1000n,
  micros: (ticks) => ticks,
  nanos: (ticks) => divideFloored(ticks, 1000n),
};

/** By the underlying type, and then the logical one. */
const LOGICAL_TYPES = new Map<string, Decoder>([
  ['int date', { type: DATE, read: (cursor) => checkedDate(readInt(cursor)) }],
  ['int time-millis', { type: TIME, read: (cursor) => timeOfDay(BigInt(readInt(cursor)) * 1000n) }],
  ['long time-micros', { type: TIME, read: (cursor) => timeOfDay(readLong(cursor)) }],
  ['string uuid', { type: UUID, read: (cursor) => parseUuid(readString(cursor)) }],
  ['bytes big-decimal', { type: TEXT, read: readBigDecimal }],
  ['fixed 16 uuid', { type: UUID, read: (cursor) => uuidFromBytes(cursor.bytes(16)) }],
  ['fixed 12 duration', { type: INTERVAL, read: readDuration }],
  ...Object.entries(TO_MICROS).flatMap(([unit, toMicros]): [string, Decoder][] => {
    const read = (cursor: Cursor): bigint => checkedTimestamp(toMicros(readLong(cursor)));
    return [
      [`long timestamp-${unit}`, { type: TIMESTAMPTZ, read }],
      [`long local-timestamp-${unit}`, { type: TIMESTAMP, read }],
    ];
  }),
]);

/** As the specification asks, a logical type that is unknown or invalid leaves the underlying one. */
function annotated(bare: Decoder, name: string, attributes: Attributes): Decoder {
  const { logicalType } = attributes;
  if (typeof logicalType !== 'string') return bare;
  const logical =
    logicalType === 'decimal' && bare.type === BYTEA
      ? decimal(attributes, bare.read as (cursor: Cursor) => Buffer)
      : LOGICAL_TYPES.get(`${name} ${logicalType}`);
  return logical ? { ...logical, skip: bare.skip ?? bare.read } : bare;
}

export function primitive(name: string, attributes: Attributes): Decoder | undefined {
  const bare = PRIMITIVES.get(name);
  return bare && annotated(bare, name, attributes);
}

export function fixed(attributes: Attributes): Decoder {
  const { size } = attributes;
  ensure(typeof size === 'number' && Number.isInteger(size) && size >= 0, 'a fixed in its schema has no valid size');
  return annotated({ type: BYTEA, read: (cursor) => cursor.bytes(size) }, `fixed ${size}`, attributes);
}

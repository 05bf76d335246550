// Values to and from the binary format of PostgreSQL's protocol.
import { SqlError } from '../errors.js';
import type { Environment } from '../functions/definition.js';
import { arrayBytes, scanArrayBinary } from './nested/array-binary.js';
import { foldArray } from './nested/array-text.js';
import {
  checkDate,
  checkTimestamp,
  isFiniteDate,
  isFiniteTimestamp,
  MICROS_PER_DAY,
  midnightOf,
} from './time/calendar.js';
import { asBuffer, decodeUtf8, fitText, padCharacters } from './characters.js';
import { type Decimal, fitNumeric, formatNumeric, nonFiniteNumeric, rescale } from './numbers/decimal.js';
import { datetimeOverflow } from './errors.js';
import { checkJson, jsonFormatter, nestedFromJson, toJsonb } from './json/json.js';
import { kindName, typeSize } from './names.js';
import { parseSystemBinary, systemBinaryFormatter } from './system/binary.js';
import { elementsOfVector, isVector } from './system/types.js';
import { type ArrayType, leafType, type NumericType, type SqlType, travelsAsJson, type TypeKind } from './type.js';
import { uuidBytes, uuidFromBytes } from './uuid.js';
import type { Interval, Present, Value } from './value.js';
import { roundSeconds } from './time/time-precision.js';

/** The protocol counts from 2000-01-01. */
const EPOCH_DAYS = 10_957;
const EPOCH_MICROS = midnightOf(EPOCH_DAYS);

// A numeric is four 16-bit words (count of groups, weight of the first, sign, scale), then groups of four digits.
const NUMERIC_HEADER_BYTES = 8;
const NUMERIC_NEGATIVE = 0x4000;
const NUMERIC_NOT_FINITE = 0xc000;
const MAX_NUMERIC_SCALE = 0x3fff;

/** The byte before the text of a jsonb. */
const JSONB_VERSION = 1;

const malformed = (kind: TypeKind): SqlError =>
  new SqlError('22P03', `incorrect binary data format for type ${kindName(kind)}`);

/** Reads a numeric at the scale that the client gave it. */
export function parseBinaryDecimal(bytes: Buffer): Decimal {
  if (bytes.length < NUMERIC_HEADER_BYTES) throw malformed('numeric');
  const [count, sign, scale] = [0, 4, 6].map((offset) => bytes.readUInt16BE(offset));
  if (sign >= NUMERIC_NOT_FINITE) throw nonFiniteNumeric();
  const isValid = bytes.length === NUMERIC_HEADER_BYTES + 2 * count && (sign === 0 || sign === NUMERIC_NEGATIVE);
  if (!isValid || scale > MAX_NUMERIC_SCALE) throw malformed('numeric');
  let digits = sign ? '-0' : '0';
  for (let offset = NUMERIC_HEADER_BYTES; offset < bytes.length; offset += 2) {
    const group = bytes.readUInt16BE(offset);
    if (group > 9999) throw malformed('numeric');
    digits += String(group).padStart(4, '0');
  }
  return { unscaled: rescale(BigInt(digits), 4 * (count - 1 - bytes.readInt16BE(2)), scale), scale };
}

function numericBytes(value: bigint, type: NumericType): Buffer {
  const [whole, fraction = ''] = formatNumeric(value, type).replace('-', '').split('.');
  const wholeGroups = Math.ceil(whole.length / 4);
  const digits = whole.padStart(4 * wholeGroups, '0') + fraction.padEnd(4 * Math.ceil(fraction.length / 4), '0');
  const groups = (digits.match(/\d{4}/g) ?? []).map(Number);
  const first = groups.findIndex(Boolean);
  const kept = groups.slice(first, groups.findLastIndex(Boolean) + 1);
  const weight = value === 0n ? 0 : wholeGroups - 1 - first;
  const words = [kept.length, weight, value < 0n ? NUMERIC_NEGATIVE : 0, fraction.length, ...kept];
  const bytes = Buffer.allocUnsafe(2 * words.length);
  words.forEach((word, i) => bytes.writeInt16BE(word, 2 * i));
  return bytes;
}

function parseVector(bytes: Buffer, type: ArrayType, environment: Environment): Present {
  const items = parseBinary(bytes, elementsOfVector(type), environment) as Value[];
  if (items.includes(null)) throw new SqlError('22P03', `invalid ${type.alias} data`);
  return items;
}

export function parseBinary(bytes: Buffer, type: SqlType, environment: Environment): Present {
  if (isVector(type)) return parseVector(bytes, type, environment);
  if (type.alias) return parseSystemBinary(bytes, type, environment);
  if (typeSize(type) > 0 && bytes.length !== typeSize(type)) throw malformed(type.kind);
  switch (type.kind) {
    case 'boolean':
      return bytes[0] !== 0;
    case 'int2':
      return bytes.readInt16BE();
    case 'int4':
      return bytes.readInt32BE();
    case 'int8':
      return bytes.readBigInt64BE();
    case 'float4':
      return bytes.readFloatBE();
    case 'float8':
      return bytes.readDoubleBE();
    case 'numeric': {
      const { unscaled, scale } = parseBinaryDecimal(bytes);
      return fitNumeric(unscaled, scale, type);
    }
    case 'text':
    case 'unknown':
      return decodeUtf8(bytes);
    case 'varchar':
    case 'bpchar':
      return fitText(decodeUtf8(bytes), type, false);
    case 'bytea':
      return new Uint8Array(bytes);
    case 'date': {
      const days = bytes.readInt32BE();
      return isFiniteDate(days) ? checkDate(days + EPOCH_DAYS) : days;
    }
    case 'timestamp':
    case 'timestamptz': {
      const micros = bytes.readBigInt64BE();
      return isFiniteTimestamp(micros) ? roundSeconds(checkTimestamp(micros + EPOCH_MICROS), type) : micros;
    }
    case 'interval':
      return { months: bytes.readInt32BE(12), days: bytes.readInt32BE(8), micros: bytes.readBigInt64BE() };
    case 'time': {
      const micros = bytes.readBigInt64BE();
      if (micros < 0n || micros > MICROS_PER_DAY) throw datetimeOverflow('time out of range');
      return roundSeconds(micros, type);
    }
    case 'uuid':
      return uuidFromBytes(bytes);
    case 'json':
      return checkJson(decodeUtf8(bytes));
    case 'jsonb':
      if (bytes[0] !== JSONB_VERSION) throw malformed(type.kind);
      return toJsonb(decodeUtf8(bytes.subarray(1)));
    case 'array':
    case 'struct':
    case 'map':
      if (type.kind !== 'array' || travelsAsJson(type)) return nestedFromJson(decodeUtf8(bytes), type, environment);
      return foldArray(scanArrayBinary(bytes, type), type, (item) => parseBinary(item, leafType(type), environment));
  }
}

export function binaryFormatter(type: SqlType, environment: Environment): (value: Present) => Buffer {
  if (isVector(type)) return binaryFormatter(elementsOfVector(type), environment);
  if (type.alias) return systemBinaryFormatter(type);
  const size = typeSize(type);
  const fixed =
    <T extends Present>(write: (bytes: Buffer, value: T) => void) =>
    (value: Present) => {
      const bytes = Buffer.allocUnsafe(size);
      write(bytes, value as T);
      return bytes;
    };
  switch (type.kind) {
    case 'boolean':
      return (value) => Buffer.of(value ? 1 : 0);
    case 'int2':
      return fixed((bytes, value: number) => bytes.writeInt16BE(value));
    case 'int4':
      return fixed((bytes, value: number) => bytes.writeInt32BE(value));
    case 'int8':
    case 'time':
      return fixed((bytes, value: bigint) => bytes.writeBigInt64BE(value));
    case 'float4':
      return fixed((bytes, value: number) => bytes.writeFloatBE(value));
    case 'float8':
      return fixed((bytes, value: number) => bytes.writeDoubleBE(value));
    case 'numeric':
      return (value) => numericBytes(value as bigint, type);
    case 'text':
    case 'varchar':
    case 'json':
    case 'unknown':
      return (value) => Buffer.from(value as string);
    case 'jsonb':
      return (value) => Buffer.from(String.fromCharCode(JSONB_VERSION) + (value as string));
    case 'uuid':
      return (value) => uuidBytes(value as string);
    case 'bpchar':
      return (value) => Buffer.from(padCharacters(value as string, type.length ?? 0));
    case 'bytea':
      return (value) => asBuffer(value as Uint8Array);
    case 'date':
      return fixed((bytes, days: number) => bytes.writeInt32BE(isFiniteDate(days) ? days - EPOCH_DAYS : days));
    case 'timestamp':
    case 'timestamptz':
      return fixed((bytes, micros: bigint) =>
        bytes.writeBigInt64BE(isFiniteTimestamp(micros) ? micros - EPOCH_MICROS : micros),
      );
    case 'interval':
      return fixed((bytes, { months, days, micros }: Interval) => {
        bytes.writeBigInt64BE(micros);
        bytes.writeInt32BE(days, 8);
        bytes.writeInt32BE(months, 12);
      });
    case 'array':
    case 'struct':
    case 'map': {
      if (type.kind === 'array' && !travelsAsJson(type)) {
        const formatLeaf = binaryFormatter(leafType(type), environment);
        return (value) => arrayBytes(value, type, formatLeaf);
      }
      const format = jsonFormatter(type, environment);
      return (value) => Buffer.from(format(value));
    }
  }
}

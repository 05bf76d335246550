// Turns a chunk's statistics into bounds that are safe to prune by. Whatever is in doubt is left unknown.
import { isUtf8 } from 'node:buffer';
import type { ColumnBounds } from '../../../../catalog/tables/table.js';
import { storageOf } from '../../../../catalog/types/storage.js';
import { isFloat, scaleOf, type SqlType } from '../../../../catalog/types/type.js';
import { uuidFromBytes } from '../../../../catalog/types/uuid.js';
import { compareValues, type Present } from '../../../../catalog/types/value.js';
import { changesKind } from '../../columns/matching.js';
import { Physical, Statistic } from '../format.js';
import type { FlatColumn } from './leaf.js';
import type { Struct } from './thrift-reader.js';

const MAX_BOUND_BYTES = 1024;
const MAX_INT32 = 2 ** 31 - 1;
const MAX_INT64 = 2n ** 63n - 1n;

/** Of the least and the greatest value as they are stored. */
export function boundsBetween(
  least: Buffer | undefined,
  greatest: Buffer | undefined,
  column: FlatColumn,
  wanted: SqlType,
): ColumnBounds {
  // What is read as a jsonb is rewritten, and may then lie outside the bounds.
  if (wanted.kind === 'json' || wanted.kind === 'jsonb') return {};
  if (changesKind(column.type, wanted)) return {};
  const [min, max] = [least, greatest].map((bytes) => {
    const value = bytes && decodeValue(bytes, column);
    return value === undefined ? undefined : widen(value, column.type, wanted);
  });
  if (Number.isNaN(min) || Number.isNaN(max)) return {};
  return min !== undefined && max !== undefined && compareValues(min, max) > 0 ? {} : { min, max };
}

export function decodeBounds(statistics: Struct, column: FlatColumn, wanted: SqlType, ordered: boolean): ColumnBounds {
  const [least, greatest] = rawBounds(statistics, column, ordered);
  const { min, max } = boundsBetween(least, greatest, column, wanted);
  // Writers leave NaN out of the bounds, and it sorts above every number.
  if (isFloat(wanted) && statistics.integer(Statistic.nans) !== 0) return { min };
  if (wanted.kind === 'bpchar' && typeof min === 'string') return { min: beforeFirstBlank(min), max };
  return { min, max };
}

function rawBounds(statistics: Struct, column: FlatColumn, ordered: boolean): (Buffer | undefined)[] {
  if (statistics.has(Statistic.max) || statistics.has(Statistic.min))
    return ordered ? [statistics.bytes(Statistic.min), statistics.bytes(Statistic.max)] : [];
  // The deprecated pair was found by signed comparison, even of bytes.
  const signedOrderHolds = column.physical < Physical.byteArray && column.form !== 'unsigned';
  return signedOrderHolds ? [statistics.bytes(Statistic.deprecatedMin), statistics.bytes(Statistic.deprecatedMax)] : [];
}

/** Dropping its trailing spaces can take a value below the stored minimum, but never below this. */
function beforeFirstBlank(text: string): string {
  let end = 0;
  while (text.charCodeAt(end) > 0x20) end++;
  return text.slice(0, end);
}

function decodeValue(bytes: Buffer, column: FlatColumn): Present | undefined {
  const { physical, width, form, type } = column;
  if (bytes.length > MAX_BOUND_BYTES || (width > 0 && bytes.length !== width)) return undefined;
  switch (physical) {
    case Physical.boolean:
      return bytes.length === 1 ? bytes[0] !== 0 : undefined;
    case Physical.int32: {
      const value = form === 'unsigned' ? bytes.readUInt32LE() : bytes.readInt32LE();
      if (type.kind === 'time') return toMicros(BigInt(value), column);
      return type.kind === 'date' && value === -MAX_INT32 ? value - 1 : value;
    }
    case Physical.int64:
      if (['time', 'timestamp', 'timestamptz'].includes(type.kind)) return toMicros(bytes.readBigInt64LE(), column);
      return form === 'unsigned' ? bytes.readBigUInt64LE() : bytes.readBigInt64LE();
    case Physical.float:
      return bytes.readFloatLE();
    case Physical.double:
      return bytes.readDoubleLE();
    case Physical.int96:
      return undefined;
    default:
      return decodeBytes(bytes, column);
  }
}

function toMicros(value: bigint, { form }: FlatColumn): bigint | undefined {
  if (value === MAX_INT64) return value;
  if (value <= -MAX_INT64) return -MAX_INT64 - 1n;
  if (form === 'nanos') return (value < 0n ? value - 999n : value) / 1000n;
  const micros = form === 'millis' ? value * 1000n : value;
  return BigInt.asIntN(64, micros) === micros ? micros : undefined;
}

function decodeBytes(bytes: Buffer, { type, form }: FlatColumn): Present | undefined {
  if (form === 'uuid') return uuidFromBytes(bytes);
  if (type.kind === 'text') return isUtf8(bytes) ? bytes.toString() : undefined;
  if (type.kind === 'bytea') return new Uint8Array(bytes);
  if (type.kind !== 'numeric' || bytes.length === 0) return undefined;
  return BigInt.asIntN(bytes.length * 8, BigInt(`0x${bytes.toString('hex')}`));
}

function widen(value: Present, stored: SqlType, wanted: SqlType): Present {
  const storage = storageOf(wanted);
  if (storage !== 'i64' && storage !== 'i128') return value;
  return BigInt(value as number | bigint) * 10n ** BigInt(scaleOf(wanted) - scaleOf(stored));
}

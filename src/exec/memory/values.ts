import { nestedDecoder, nestedEncoder } from '../../catalog/types/nested/codec.js';
import { storageOf, WIDTHS } from '../../catalog/types/storage.js';
import { isNested, type SqlType } from '../../catalog/types/type.js';
import type { Interval, Present, Value } from '../../catalog/types/value.js';
import type { Vector } from './batch.js';

/** Views of one buffer, from its start: a slot's memory, or a block outside it. */
export interface Views {
  readonly bytes: Buffer;
  readonly i32: Int32Array;
  readonly i64: BigInt64Array;
  readonly f64: Float64Array;
}

/** The length must be a multiple of 8. */
export const viewsOf = (buffer: ArrayBufferLike, length = buffer.byteLength): Views => ({
  bytes: Buffer.from(buffer, 0, length),
  i32: new Int32Array(buffer, 0, length / 4),
  i64: new BigInt64Array(buffer, 0, length / 8),
  f64: new Float64Array(buffer, 0, length / 8),
});

export type ValueReader = (address: number) => Present;
export type ValueWriter = (address: number, value: Present) => void;

export function valueReader({ bytes, i32, i64, f64 }: Views, type: SqlType): ValueReader {
  switch (storageOf(type)) {
    case 'i8':
      return (at) => bytes[at] !== 0;
    case 'i32':
      return (at) => i32[at >> 2];
    case 'i64':
      return (at) => i64[at >> 3];
    case 'f64':
      return (at) => f64[at >> 3];
    case 'i128':
      return (at) => (i64[(at >> 3) + 1] << 64n) | BigInt.asUintN(64, i64[at >> 3]);
    case 'interval':
      return (at) => ({ months: i32[(at >> 2) + 3], days: i32[(at >> 2) + 2], micros: i64[at >> 3] });
    case 'slice':
      if (isNested(type)) {
        const decode = nestedDecoder(type);
        return (at) => decode(bytes, i32[at >> 2]);
      }
      return type.kind === 'bytea'
        ? (at) => new Uint8Array(bytes.subarray(i32[at >> 2], i32[at >> 2] + i32[(at >> 2) + 1]))
        : (at) => bytes.toString('utf8', i32[at >> 2], i32[at >> 2] + i32[(at >> 2) + 1]);
  }
}

/** `allocate` finds room for the bytes of a text. */
export function valueWriter(views: Views, type: SqlType, allocate: (bytes: number) => number): ValueWriter {
  const { bytes, i32, i64, f64 } = views;
  switch (storageOf(type)) {
    case 'i8':
      return (at, value) => void (bytes[at] = value ? 1 : 0);
    case 'i32':
      return (at, value) => void (i32[at >> 2] = value as number);
    case 'i64':
      return (at, value) => void (i64[at >> 3] = value as bigint);
    case 'f64':
      return (at, value) => void (f64[at >> 3] = value as number);
    case 'i128':
      return (at, value) => {
        i64[at >> 3] = value as bigint;
        i64[(at >> 3) + 1] = (value as bigint) >> 64n;
      };
    case 'interval':
      return (at, value) => {
        const { months, days, micros } = value as Interval;
        i64[at >> 3] = micros;
        i32[(at >> 2) + 2] = days;
        i32[(at >> 2) + 3] = months;
      };
    case 'slice': {
      const writeSlice: ValueWriter = (at, value) => {
        const length = typeof value === 'string' ? Buffer.byteLength(value) : (value as Uint8Array).length;
        const start = allocate(length);
        if (typeof value === 'string') bytes.write(value, start, length);
        else bytes.set(value as Uint8Array, start);
        i32[at >> 2] = start;
        i32[(at >> 2) + 1] = length;
      };
      if (!isNested(type)) return writeSlice;
      const encode = nestedEncoder(type);
      return (at, value) => writeSlice(at, encode(value));
    }
  }
}

export function readVector(views: Views, { data, validity }: Vector, type: SqlType, rows: number): Value[] {
  const read = valueReader(views, type);
  const width = WIDTHS[storageOf(type)];
  const values = new Array<Value>(rows);
  for (let row = 0; row < rows; row++) {
    values[row] = validity && !views.bytes[validity + row] ? null : read(data + row * width);
  }
  return values;
}

/** Always gives the vector a validity if `nullable`, and never otherwise. */
export function writeVector(
  views: Views,
  values: readonly Value[],
  { type, nullable }: { type: SqlType; nullable: boolean },
  allocate: (bytes: number) => number,
): Vector {
  const write = valueWriter(views, type, allocate);
  const width = WIDTHS[storageOf(type)];
  const data = Math.ceil(allocate(values.length * width + 8) / 8) * 8;
  const validity = nullable ? allocate(values.length) : 0;
  views.bytes.fill(0, data, data + values.length * width);
  values.forEach((value, row) => {
    if (validity) views.bytes[validity + row] = value === null ? 0 : 1;
    if (value !== null) write(data + row * width, value);
  });
  return { data, validity };
}

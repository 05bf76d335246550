import { MAX_NARROW_PRECISION, type SqlType } from './type.js';

/**
 * How a value lies in a batch. Operators and kernels know only these, so a new type that picks one needs no new kernel.
 * - `slice`: a 32-bit address, then a 32-bit length in bytes. Nested values are encoded so that their bytes order as they do.
 * - `interval`: 64-bit microseconds, then 32-bit days, then 32-bit months.
 */
export type Storage = 'i8' | 'i32' | 'i64' | 'i128' | 'f64' | 'slice' | 'interval';

export const WIDTHS: Record<Storage, number> = { i8: 1, i32: 4, i64: 8, i128: 16, f64: 8, slice: 8, interval: 16 };

export function storageOf(type: SqlType): Storage {
  switch (type.kind) {
    case 'boolean':
      return 'i8';
    case 'int2':
    case 'int4':
    case 'date':
      return 'i32';
    case 'int8':
    case 'time':
    case 'timestamp':
    case 'timestamptz':
      return 'i64';
    case 'float4':
    case 'float8':
      return 'f64';
    case 'numeric':
      return type.precision <= MAX_NARROW_PRECISION ? 'i64' : 'i128';
    case 'interval':
      return 'interval';
    case 'text':
    case 'varchar':
    case 'bpchar':
    case 'bytea':
    case 'uuid':
    case 'json':
    case 'jsonb':
    case 'array':
    case 'struct':
    case 'map':
    case 'unknown':
      return 'slice';
  }
}

export const widthOf = (type: SqlType): number => WIDTHS[storageOf(type)];

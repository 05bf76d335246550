import { MICROS_PER_DAY } from './time/calendar.js';

export interface Interval {
  readonly months: number;
  readonly days: number;
  readonly micros: bigint;
}

/**
 * One value outside a batch. Its type is always known beside it.
 *
 * | Type                   | As                                                                          |
 * | ---------------------- | --------------------------------------------------------------------------- |
 * | boolean                | boolean                                                                     |
 * | int2, int4, the floats | number                                                                      |
 * | int8                   | bigint                                                                      |
 * | numeric                | bigint, unscaled: 1.50 at scale 2 is 150n                                   |
 * | date                   | number of days since 1970; the ends of 32 bits are the infinities           |
 * | timestamp, timestamptz | bigint of microseconds since 1970; the ends of 64 bits are the infinities   |
 * | the text types         | string                                                                      |
 * | bytea                  | Uint8Array                                                                  |
 * | time                   | bigint of microseconds since midnight                                       |
 * | uuid, json, jsonb      | string; a uuid and a jsonb in the one form that PostgreSQL prints           |
 * | array, struct          | an array of the elements, or of the fields in order                         |
 * | map                    | an array of [key, value] pairs                                              |
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | Interval | readonly Value[];
export type Present = NonNullable<Value>;

/** Intervals compare as if every month had 30 days. */
export const intervalSpan = ({ months, days, micros }: Interval): bigint =>
  BigInt(months * 30 + days) * MICROS_PER_DAY + micros;

/** Orders by UTF-8 bytes, which differs from JavaScript's order only where surrogates meet U+E000 and above. */
function compareText(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return (a.codePointAt(i) as number) - (b.codePointAt(i) as number);
  }
  return a.length - b.length;
}

/** Item by item, with NULL equal to itself and above every value. */
function compareLists(a: readonly Value[], b: readonly Value[]): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    const [x, y] = [a[i], b[i]];
    const order = x === null || y === null ? Number(x === null) - Number(y === null) : compareValues(x, y);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

/** Orders two values of one type as SQL does: NaN equals itself and is above every number. */
export function compareValues(a: Present, b: Present): number {
  if (typeof a === 'string') return compareText(a, b as string);
  if (a instanceof Uint8Array) return Buffer.compare(a, b as Uint8Array);
  if (Array.isArray(a)) return compareLists(a, b as readonly Value[]);
  if (typeof a === 'object') return compareValues(intervalSpan(a as Interval), intervalSpan(b as Interval));
  if (Number.isNaN(a) || Number.isNaN(b)) return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  return a < b ? -1 : a > b ? 1 : 0;
}

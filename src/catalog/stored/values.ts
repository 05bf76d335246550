// Values as JSON that can be read without their types. What is written here is part of the format.
import type { Interval, Value } from '../types/value.js';

type Tagged = { float: string } | { integer: string } | { bytes: string } | { interval: [number, number, string] };
type Stored = null | boolean | number | string | Tagged | Stored[];

function stored(value: Value): Stored {
  if (typeof value === 'bigint') return { integer: String(value) };
  if (typeof value === 'number') {
    if (Object.is(value, -0)) return { float: '-0' };
    return Number.isFinite(value) ? value : { float: String(value) };
  }
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Uint8Array) return { bytes: Buffer.from(value).toString('base64') };
  if (Array.isArray(value)) return value.map(stored);
  const { months, days, micros } = value as Interval;
  return { interval: [months, days, String(micros)] };
}

function restored(json: Stored): Value {
  if (typeof json !== 'object' || json === null) return json;
  if (Array.isArray(json)) return json.map(restored);
  if ('integer' in json) return BigInt(json.integer);
  if ('float' in json) return Number(json.float);
  if ('bytes' in json) return new Uint8Array(Buffer.from(json.bytes, 'base64'));
  const [months, days, micros] = json.interval;
  return { months, days, micros: BigInt(micros) };
}

export const valuesToJson = (values: readonly Value[]): string => JSON.stringify(stored(values));
export const valuesFromJson = (json: string): Value[] => (JSON.parse(json) as Stored[]).map(restored);

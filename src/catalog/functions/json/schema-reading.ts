// JSON as values of a given type, by Spark's rules: a string is no number, but anything is a string.
import { SqlError } from '../../errors.js';
import { dayOf } from '../../types/time/calendar.js';
import { caster } from '../../types/casts.js';
import { type Json, jsonToValue } from '../../types/json/json.js';
import { checkMapKeys } from '../../types/nested/map-keys.js';
import { typeName } from '../../types/names.js';
import { parseText } from '../../types/text.js';
import { toInstant } from '../../types/time/time-zone.js';
import { isFloat, isInteger, isText, isTimestamp, type SqlType, TIMESTAMP, TIMESTAMPTZ } from '../../types/type.js';
import type { Present, Value } from '../../types/value.js';
import type { Environment } from '../definition.js';
import { javaPatternReader } from '../spark/java-pattern-reading.js';
import { compact } from './forms.js';
import { unlessInvalid } from './spark-paths.js';

export interface ReadOptions {
  readonly failsFast?: boolean;
  readonly dateFormat?: string;
  readonly timestampFormat?: string;
}

/** Undefined for JSON of a kind that the type does not take. */
type Reader = (json: Json) => Value | undefined;

const ENDS_IN_ZONE = /:\d\d(\.\d+)? ?(Z|[-+]\d\d(:?\d\d)?)$/;
const NOT_FINITE = /^(NaN|[-+]?(Infinity|INF))$/;
const BASE64 = /^[\w+/]*={0,2}$/;

/** A time with a zone is an instant, which a `timestamp` shows on the session's clocks. */
function timestampReader(type: SqlType, pattern: string | undefined, environment: Environment): Reader {
  const from = (source: SqlType): ((value: Present) => Value) =>
    source.kind === type.kind ? (value) => value : caster(source, type, 'explicit', environment);
  const [fromInstant, fromLocal] = [from(TIMESTAMPTZ), from(TIMESTAMP)];
  const byPattern = pattern === undefined ? undefined : javaPatternReader(pattern);
  return (json) => {
    if (json.kind === 'number' && /^-?\d{1,11}$/.test(json.text)) return fromInstant(BigInt(json.text) * 1_000_000n);
    if (json.kind !== 'string') return undefined;
    if (byPattern) {
      const { local, zone } = byPattern(json.value);
      return zone ? fromInstant(toInstant(local, zone)) : fromLocal(local);
    }
    return ENDS_IN_ZONE.test(json.value)
      ? fromInstant(parseText(json.value, TIMESTAMPTZ, environment))
      : parseText(json.value, type, environment);
  };
}

function takes(type: SqlType, json: Json): boolean {
  if (isInteger(type)) return json.kind === 'number';
  if (isFloat(type)) return json.kind === 'number' || (json.kind === 'string' && NOT_FINITE.test(json.value));
  if (type.kind === 'numeric') return json.kind === 'number' || (json.kind === 'string' && /\d/.test(json.value));
  return (
    type.kind === 'json' || type.kind === 'jsonb' || json.kind === (type.kind === 'boolean' ? 'boolean' : 'string')
  );
}

function flatReader(type: SqlType, { dateFormat, timestampFormat }: ReadOptions, environment: Environment): Reader {
  if (isText(type)) return (json) => parseText(json.kind === 'string' ? json.value : compact(json), type, environment);
  if (isTimestamp(type)) return timestampReader(type, timestampFormat, environment);
  if (type.kind === 'bytea')
    return (json) =>
      json.kind === 'string' && BASE64.test(json.value) ? Buffer.from(json.value, 'base64') : undefined;
  if (type.kind === 'date' && dateFormat !== undefined) {
    const byPattern = javaPatternReader(dateFormat);
    return (json) => (json.kind === 'string' ? dayOf(byPattern(json.value).local) : undefined);
  }
  return (json) => (takes(type, json) ? jsonToValue(json, type, environment) : undefined);
}

function readerOf(type: SqlType, options: ReadOptions, environment: Environment): Reader {
  if (type.kind === 'array') {
    const element = schemaReader(type.element, options, environment);
    return (json) => (json.kind === 'array' ? json.items.map(element) : undefined);
  }
  if (type.kind === 'map') {
    const value = schemaReader(type.value, options, environment);
    const entry = ([key, json]: [string, Json]): Value[] => [parseText(key, type.key, environment), value(json)];
    return (json) => (json.kind === 'object' ? checkMapKeys([...new Map(json.entries)].map(entry)) : undefined);
  }
  if (type.kind !== 'struct') return flatReader(type, options, environment);
  const places = new Map(type.fields.map(({ field }, i) => [field, i]));
  const readers = type.fields.map((field) => schemaReader(field.type, options, environment));
  return (json) => {
    if (json.kind !== 'object') return undefined;
    const values = Array<Value>(readers.length).fill(null);
    for (const [key, member] of json.entries) {
      const place = places.get(key);
      if (place !== undefined) values[place] = readers[place](member);
    }
    return values;
  };
}

/** Unless it is to fail fast, the smallest part that does not fit becomes NULL, and the rest is kept. */
export function schemaReader(type: SqlType, options: ReadOptions, environment: Environment): (json: Json) => Value {
  const read = readerOf(type, options, environment);
  return (json) => {
    if (json.kind === 'null') return null;
    if (!options.failsFast) return unlessInvalid(() => read(json)) ?? null;
    const value = read(json);
    if (value === undefined)
      throw new SqlError('22P02', `a JSON ${json.kind} cannot be read as type ${typeName(type)}`);
    return value;
  };
}

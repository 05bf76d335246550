import { type Json, jsonFormatter, parseJson, quoteJson } from '../../types/json/json.js';
import { arrayOf, INT4, type SqlType, TEXT } from '../../types/type.js';
import type { Present, Value } from '../../types/value.js';
import { plain, sited } from '../define.js';
import type { Environment } from '../definition.js';
import { orNull } from '../spark/overloads.js';
import type { Meanings } from './define.js';
import { javaFloat, sparkFormatter } from './value-text.js';

type Items = readonly Value[];

/** To the millisecond, and with Z for UTC. */
const inMilliseconds = (quoted: string): string =>
  quoted
    .replace(
      /(T[\d:]{8})\.?(\d*)/,
      (_, time: string, fraction: string) => `${time}.${fraction.padEnd(3, '0').slice(0, 3)}`,
    )
    .replace('+00:00', 'Z');

/** Unlike PostgreSQL's, it leaves out the fields of a struct that are NULL. */
function writer(type: SqlType, environment: Environment): (value: Present) => string {
  const inner = (part: SqlType) => {
    const write = writer(part, environment);
    return (value: Value): string => (value === null ? 'null' : write(value));
  };
  const { kind } = type;
  if (type.kind === 'array') {
    const element = inner(type.element);
    return (items) => `[${(items as Items).map(element).join(',')}]`;
  }
  if (type.kind === 'struct') {
    const fields = type.fields.map((field) => ({ name: quoteJson(field.field), write: inner(field.type) }));
    return (items) =>
      `{${(items as Items).flatMap((item, i) => (item === null ? [] : `${fields[i].name}:${fields[i].write(item)}`)).join(',')}}`;
  }
  if (type.kind === 'map') {
    const [name, write] = [sparkFormatter(type.key, environment), inner(type.value)];
    return (entries) =>
      `{${(entries as readonly Items[]).map(([key, value]) => `${quoteJson(name(key as Present))}:${write(value)}`).join(',')}}`;
  }
  if (kind === 'bytea') return (bytes) => `"${Buffer.from(bytes as Uint8Array).toString('base64')}"`;
  const usual = jsonFormatter(type, environment);
  if (kind === 'float4' || kind === 'float8')
    return (value) => (Number.isFinite(value) ? javaFloat(value as number, kind) : usual(value));
  return kind === 'timestamp' || kind === 'timestamptz' ? (value) => inMilliseconds(usual(value)) : usual;
}

/** NULL for text that is not JSON. */
const ofJson = (returns: SqlType, read: (json: Json) => Value) => [
  orNull(plain(['text'], returns, (text) => read(parseJson(text)))),
];

export const JSON_MEANINGS: Meanings = {
  to_json: [sited(['any'], TEXT, ({ argTypes, environment }) => writer(argTypes[0], environment))],
  json_array_length: ofJson(INT4, (json) => (json.kind === 'array' ? json.items.length : null)),
  json_object_keys: ofJson(arrayOf(TEXT), (json) => (json.kind === 'object' ? json.entries.map(([key]) => key) : null)),
};

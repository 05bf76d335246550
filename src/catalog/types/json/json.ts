// SQL values to and from JSON text.
import { SqlError } from '../../errors.js';
import type { Environment } from '../../functions/definition.js';
import { type Json, parseAnyJson, parseJson } from './parser.js';
import { isWellFormed } from './scanner.js';
import { formatJsonb } from './jsonb.js';
import { checkMapKeys } from '../nested/map-keys.js';
import { bareTypeName } from '../names.js';
import { parseText, textFormatter } from '../text.js';
import { isJson, isNested, type MapType, type SqlType } from '../type.js';
import type { Present, Value } from '../value.js';

export { type Json, type JsonEntry, parseJson } from './parser.js';

/** Escapes just what PostgreSQL does. */
export const quoteJson = (text: string): string => JSON.stringify(text);

/** The type `json` keeps its text, so any escape will do. Only bad text is parsed, for the sake of the error. */
export function checkJson(text: string): string {
  if (!isWellFormed(text)) parseAnyJson(text);
  return text;
}

export const toJsonb = (text: string): string => formatJsonb(parseJson(text));

export type JsonFormatter = (value: Value) => string;
type Items = readonly Value[];

function presentFormatter(type: SqlType, environment: Environment): (value: Present) => string {
  switch (type.kind) {
    case 'array': {
      const element = jsonFormatter(type.element, environment);
      return (items) => `[${(items as Items).map((item) => element(item)).join(',')}]`;
    }
    case 'struct': {
      const names = type.fields.map(({ field }) => quoteJson(field));
      const formats = type.fields.map((field) => jsonFormatter(field.type, environment));
      return (items) => `{${(items as Items).map((item, i) => `${names[i]}:${formats[i](item)}`).join(',')}}`;
    }
    case 'map': {
      const [formatKey, formatValue] = [type.key, type.value].map((part) => jsonFormatter(part, environment));
      const name = (key: string): string => (key.startsWith('"') ? key : quoteJson(key));
      const member = ([key, value]: Items): string => `${name(formatKey(key))}:${formatValue(value)}`;
      return (entries) => `{${(entries as readonly Items[]).map(member).join(',')}}`;
    }
    case 'boolean':
    case 'json':
    case 'jsonb':
      return String;
    default:
      return flatFormatter(type, textFormatter(type, environment));
  }
}

function flatFormatter({ kind, alias }: SqlType, format: (value: Present) => string): (value: Present) => string {
  switch (alias ?? kind) {
    case 'int2':
    case 'int4':
    case 'int8':
    case 'numeric':
      return format;
    case 'float4':
    case 'float8':
      return (value) => (Number.isFinite(value) ? format(value) : `"${format(value)}"`);
    case 'timestamp':
    case 'timestamptz':
      return (value) => `"${isoTimestamp(format(value))}"`;
    default:
      return (value) => quoteJson(format(value));
  }
}

const isoTimestamp = (text: string): string => text.replace(' ', 'T').replace(/[-+]\d\d(?=$| )/, '$&:00');

/** As `to_json`. Make it once where there are many values. */
export function jsonFormatter(type: SqlType, environment: Environment): JsonFormatter {
  const format = presentFormatter(type, environment);
  return (value) => (value === null ? 'null' : format(value));
}

/** The way back. A struct takes its fields by name: one that is missing is NULL, and other keys are ignored. */
export function jsonToValue(json: Json, type: SqlType, environment: Environment): Value {
  if (json.kind === 'null') return null;
  if (!isNested(type)) {
    const isString = json.kind === 'string' && !isJson(type);
    return parseText(isString ? json.value : json.text, type, environment);
  }
  if (type.kind === 'array' && json.kind === 'array') {
    return json.items.map((item) => jsonToValue(item, type.element, environment));
  }
  if (type.kind === 'array' || json.kind !== 'object') throw wrongShape(json, type);
  const members = new Map(json.entries);
  if (type.kind === 'map') return mapFrom(members, type, environment);
  return type.fields.map(({ field, type: fieldType }) => {
    const member = members.get(field);
    return member ? jsonToValue(member, fieldType, environment) : null;
  });
}

/** The same for a whole value, which JSON's null cannot stand for. */
export function nestedFromJson(text: string, type: SqlType, environment: Environment): Present {
  const json = parseJson(text);
  const value = jsonToValue(json, type, environment);
  if (value === null) throw wrongShape(json, type);
  return value;
}

const wrongShape = (json: Json, type: SqlType): SqlError =>
  new SqlError('22P02', `a JSON ${json.kind} cannot be read as type ${bareTypeName(type)}`);

function mapFrom(members: ReadonlyMap<string, Json>, type: MapType, environment: Environment): Items {
  const readKey = isNested(type.key) ? nestedFromJson : parseText;
  return checkMapKeys(
    [...members].map(([key, value]) => [
      readKey(key, type.key, environment),
      jsonToValue(value, type.value, environment),
    ]),
  );
}

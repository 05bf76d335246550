// Values to and from PostgreSQL's text format.
import type { Environment } from '../functions/definition.js';
import { arrayFormatter, foldArray, scanArrayText } from './nested/array-text.js';
import { formatBytea, parseBytea } from './bytea.js';
import { fitText, padCharacters } from './characters.js';
import { parseDate, parseTime, parseTimestamp } from './time/datetime-input.js';
import { formatDate, formatInterval, formatTime, formatTimestamp, formatTimestamptz } from './time/datetime-output.js';
import { formatNumeric, parseNumeric } from './numbers/decimal.js';
import { invalidText } from './errors.js';
import { formatFloat, parseFloatText } from './numbers/float.js';
import { parseInteger } from './numbers/integer.js';
import { parseInterval } from './time/interval-input.js';
import { checkJson, jsonFormatter, nestedFromJson, toJsonb } from './json/json.js';
import { parseSystemText, systemTextFormatter } from './system/text.js';
import { roundSeconds } from './time/time-precision.js';
import { sessionZone } from './time/time-zone.js';
import { leafType, type SqlType, travelsAsJson } from './type.js';
import { parseUuid } from './uuid.js';
import type { Interval, Present } from './value.js';

function parseBoolean(text: string): boolean {
  const word = text.trim();
  if (/^(t|tr|tru|true|y|ye|yes|on|1)$/i.test(word)) return true;
  if (/^(f|fa|fal|fals|false|n|no|of|off|0)$/i.test(word)) return false;
  throw invalidText('boolean', text);
}

export function parseText(text: string, type: SqlType, environment: Environment): Present {
  if (type.alias) return parseSystemText(text, type.alias, environment);
  switch (type.kind) {
    case 'boolean':
      return parseBoolean(text);
    case 'int2':
    case 'int4':
    case 'int8':
      return parseInteger(text, type.kind);
    case 'float4':
    case 'float8':
      return parseFloatText(text, type.kind);
    case 'numeric':
      return parseNumeric(text, type);
    case 'text':
    case 'unknown':
      return text;
    case 'varchar':
    case 'bpchar':
      return fitText(text, type, false);
    case 'bytea':
      return parseBytea(text);
    case 'date':
      return parseDate(text, environment);
    case 'timestamp':
    case 'timestamptz':
      return roundSeconds(parseTimestamp(text, type.kind, environment), type);
    case 'interval':
      return parseInterval(text);
    case 'time':
      return roundSeconds(parseTime(text, environment), type);
    case 'uuid':
      return parseUuid(text);
    case 'json':
      return checkJson(text);
    case 'jsonb':
      return toJsonb(text);
    case 'array':
      if (travelsAsJson(type)) return nestedFromJson(text, type, environment);
      return foldArray(scanArrayText(text), type, (element) => parseText(element, leafType(type), environment));
    case 'struct':
    case 'map':
      return nestedFromJson(text, type, environment);
  }
}

export function textFormatter(type: SqlType, environment: Environment): (value: Present) => string {
  if (type.alias) return systemTextFormatter(type.alias, environment);
  switch (type.kind) {
    case 'boolean':
      return (value) => (value ? 't' : 'f');
    case 'int2':
    case 'int4':
    case 'int8':
    case 'text':
    case 'varchar':
    case 'uuid':
    case 'json':
    case 'jsonb':
    case 'unknown':
      return String;
    case 'float4':
      return (value) => formatFloat(value as number, 'float4');
    case 'float8':
      return (value) => formatFloat(value as number, 'float8');
    case 'numeric':
      return (value) => formatNumeric(value as bigint, type);
    case 'bpchar':
      return (value) => padCharacters(value as string, type.length ?? 0);
    case 'bytea':
      return (value) => formatBytea(value as Uint8Array);
    case 'date':
      return (value) => formatDate(value as number);
    case 'timestamp':
      return (value) => formatTimestamp(value as bigint);
    case 'timestamptz': {
      const zone = sessionZone(environment);
      return (value) => formatTimestamptz(value as bigint, zone);
    }
    case 'interval':
      return (value) => formatInterval(value as Interval);
    case 'time':
      return (value) => formatTime(value as bigint);
    case 'array':
      if (travelsAsJson(type)) return jsonFormatter(type, environment);
      return arrayFormatter(type, textFormatter(leafType(type), environment));
    case 'struct':
    case 'map':
      return jsonFormatter(type, environment);
  }
}

// What a JSON value means as a value of a type. The kernels take the common scalars first, and must agree with it.
import { SqlError } from '../../../catalog/errors.js';
import { checkTimestamp } from '../../../catalog/types/calendar.js';
import { parseDecimal, rescale } from '../../../catalog/types/decimal.js';
import { invalidText } from '../../../catalog/types/errors.js';
import { kindOf, unquote } from '../../../catalog/types/json-scanner.js';
import { toJsonb } from '../../../catalog/types/json.js';
import { checkMapKeys } from '../../../catalog/types/map-keys.js';
import { typeName } from '../../../catalog/types/names.js';
import { parseText } from '../../../catalog/types/text.js';
import {
  isFloat,
  isInteger,
  isNested,
  isText,
  type MapType,
  type SqlType,
  type StructType,
} from '../../../catalog/types/type.js';
import type { Present, Value } from '../../../catalog/types/value.js';
import { parseValue, type ValueRules } from '../text/values.js';
import { shortened, unknownKey } from './faults.js';
import { isNonFiniteWord, items, members, strictJson } from './parts.js';

/** Takes the text of one value. */
export type JsonReader = (part: string) => Value;
type PresentReader = (part: string) => Present;

const SHORT_INTEGER = /^-?\d{1,18}$/;
const SHORT_DECIMAL = /^-?[\d.]{1,15}$/;

export const isNumber = (type: SqlType): boolean => isInteger(type) || isFloat(type) || type.kind === 'numeric';

const misfit = (part: string, type: SqlType): SqlError =>
  new SqlError('22P02', `the ${kindOf(part)} ${shortened(part, 60)} cannot be read as type ${typeName(type)}`);

/** Finds a key among names: the very name, or else, unless `isExact`, one that differs in case. */
export function keyFinder(names: readonly string[], isExact: boolean): (key: string) => number | undefined {
  const exact = new Map(names.map((name, place) => [name, place]));
  const folded = new Map(names.map((name, place) => [name.toLowerCase(), place]));
  return (key) => exact.get(key) ?? (isExact ? undefined : folded.get(key.toLowerCase()));
}

/** As we write bytes, as PostgreSQL does, or as Spark does. */
function readBytes(text: string): Uint8Array {
  const isHex = text.startsWith('\\x');
  const digits = isHex ? text.replaceAll('\\x', '') : text;
  const bytes = Buffer.from(digits, isHex ? 'hex' : 'base64');
  const isWhole = isHex ? 2 * bytes.length === digits.length : bytes.toString('base64') === text;
  if (!isWhole) throw invalidText('bytea', text);
  return bytes;
}

function numberReader(rules: ValueRules): PresentReader {
  const { type, isExact, environment } = rules;
  return (part) => {
    if (type.kind === 'int8' && SHORT_INTEGER.test(part)) return BigInt(part);
    if (type.kind === 'float8' && SHORT_DECIMAL.test(part)) return Number(part);
    const kind = kindOf(part);
    if (kind === 'number') return parseValue(part, rules);
    if (kind !== 'string' || (isExact && !isNonFiniteWord(unquote(part)))) throw misfit(part, type);
    return parseText(unquote(part), type, environment);
  };
}

function scalarReader(rules: ValueRules): PresentReader {
  const { type, isExact, environment } = rules;
  if (type.alias || isText(type)) return (part) => parseText(part[0] === '"' ? unquote(part) : part, type, environment);
  if (isNumber(type)) return numberReader(rules);
  const takesSeconds = !isExact && (type.kind === 'timestamp' || type.kind === 'timestamptz');
  return (part) => {
    const kind = kindOf(part);
    if (kind === 'boolean' && type.kind === 'boolean') return part === 'true';
    if (kind === 'number' && takesSeconds) {
      const { unscaled, scale } = parseDecimal(part);
      return checkTimestamp(rescale(unscaled, scale, 6));
    }
    if (kind !== 'string' || (isExact && type.kind === 'boolean')) throw misfit(part, type);
    return type.kind === 'bytea' ? readBytes(unquote(part)) : parseValue(unquote(part), rules);
  };
}

function structReader({ fields }: StructType, rules: ValueRules): PresentReader {
  const readers = fields.map(({ type }) => jsonReader({ ...rules, type }));
  const names = fields.map(({ field }) => field);
  const placeOf = keyFinder(names, rules.isExact);
  return (object) => {
    const parts = names.map(() => 'null');
    for (const [key, part] of members(object)) {
      const place = placeOf(key);
      if (place === undefined) {
        if (rules.isExact && part !== 'null') throw unknownKey(key);
      } else if (key === names[place] || parts[place] === 'null') parts[place] = part;
    }
    return parts.map((part, place) => readers[place](part));
  };
}

function mapReader(type: MapType, rules: ValueRules): PresentReader {
  const readValue = jsonReader({ ...rules, type: type.value });
  const readPart = presentReader({ ...rules, type: type.key, isExact: false });
  const isWrittenAsJson = isNested(type.key) || type.key.kind === 'jsonb';
  const readKey = (key: string): Present => readPart(isWrittenAsJson ? toJsonb(key) : JSON.stringify(key));
  return (object) => checkMapKeys([...new Map(members(object))].map(([key, part]) => [readKey(key), readValue(part)]));
}

function presentReader(rules: ValueRules): PresentReader {
  const { type } = rules;
  if (type.kind === 'json') return strictJson;
  if (type.kind === 'jsonb') return (part) => toJsonb(strictJson(part));
  if (!isNested(type)) return scalarReader(rules);
  const opening = (opener: string, read: PresentReader): PresentReader => {
    return (part) => {
      if (part[0] !== opener) throw misfit(part, type);
      return read(part);
    };
  };
  if (type.kind !== 'array')
    return opening('{', type.kind === 'map' ? mapReader(type, rules) : structReader(type, rules));
  const readItem = jsonReader({ ...rules, type: type.element });
  return opening('[', (array) => items(array).map((item) => readItem(item)));
}

export function jsonReader(rules: ValueRules): JsonReader {
  const read = presentReader(rules);
  return (part) => (part === 'null' ? null : read(part));
}

// What a JSON value means as a value of a type. The kernels take the common scalars first, and must agree with it.
import { SqlError } from '../../../catalog/errors.js';
import { checkTimestamp } from '../../../catalog/types/time/calendar.js';
import { parseDecimal, rescale } from '../../../catalog/types/numbers/decimal.js';
import { invalidText } from '../../../catalog/types/errors.js';
import { kindOf, unquote } from '../../../catalog/types/json/scanner.js';
import { toJsonb } from '../../../catalog/types/json/json.js';
import { checkMapKeys } from '../../../catalog/types/nested/map-keys.js';
import { typeName } from '../../../catalog/types/names.js';
import { parseText } from '../../../catalog/types/text.js';
import {
  isNested,
  isNumber,
  isText,
  isTimestamp,
  type MapType,
  type SqlType,
  type StructType,
} from '../../../catalog/types/type.js';
import type { Present, Value } from '../../../catalog/types/value.js';
import { shortened } from '../text/text-file.js';
import { parseValue, type ValueRules } from '../text/values.js';
import { JsonCursor } from './cursor.js';
import { unknownKey } from './faults.js';
import { isNonFiniteWord, members, strictJson } from './parts.js';

/** Takes the text of one value. */
export type JsonReader = (part: string) => Value;
type PresentReader = (part: string) => Present;
/** Reads the value at the cursor, and moves past it. */
type CursorReader = (cursor: JsonCursor) => Value;

const SHORT_INTEGER = /^-?\d{1,18}$/;
const SHORT_DECIMAL = /^-?[\d.]{1,15}$/;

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
    if (type.kind === 'int8' && SHORT_INTEGER.test(part)) return BigInt(part.length < 10 ? Number(part) : part);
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
  const takesSeconds = !isExact && isTimestamp(type);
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

function structReader({ fields }: StructType, rules: ValueRules): CursorReader {
  const readers = fields.map(({ type }) => cursorReader({ ...rules, type }));
  const names = fields.map(({ field }) => field);
  const plainNames = names.map((name) => (/["\\]/.test(name) ? undefined : name));
  const placeOf = keyFinder(names, rules.isExact);
  const nulls = names.map((): Value => null);
  return (cursor) => {
    const values = nulls.slice();
    // A value that does not fit is no fault if its key comes again.
    let misfits: Map<number, SqlError> | undefined;
    for (let next = 0; cursor.nextPart();) {
      // Most objects have their keys in the fields' order.
      const likely = plainNames.at(next);
      const isLikely = likely !== undefined && cursor.acceptKey(likely);
      const key = isLikely ? likely : cursor.takeKey();
      const place = isLikely ? next : placeOf(key);
      if (place === undefined || (key !== names[place] && (values[place] !== null || misfits?.has(place)))) {
        if (cursor.takeValue() !== 'null' && rules.isExact) throw unknownKey(key);
        continue;
      }
      next = place + 1;
      const start = cursor.at;
      try {
        values[place] = readers[place](cursor);
        misfits?.delete(place);
      } catch (error) {
        if (!(error instanceof SqlError)) throw error;
        (misfits ??= new Map()).set(place, error);
        cursor.at = start;
        cursor.takeValue();
      }
    }
    if (misfits?.size) throw [...misfits.values()][0];
    return values;
  };
}

function arrayReader(rules: ValueRules): CursorReader {
  const readItem = cursorReader(rules);
  return (cursor) => {
    const values: Value[] = [];
    while (cursor.nextPart()) values.push(readItem(cursor));
    return values;
  };
}

function cursorReader(rules: ValueRules): CursorReader {
  const { type } = rules;
  if (type.kind === 'struct' || type.kind === 'array') {
    const [opener, read] =
      type.kind === 'struct' ? ['{', structReader(type, rules)] : ['[', arrayReader({ ...rules, type: type.element })];
    return (cursor) => {
      if (cursor.first === opener) return read(cursor);
      const part = cursor.takeValue();
      if (part !== 'null') throw misfit(part, type);
      return null;
    };
  }
  const read = jsonReader(rules);
  if (type.kind !== 'text') return (cursor) => read(cursor.takeValue());
  return (cursor) =>
    cursor.first === '"' ? parseText(cursor.takeString(), type, rules.environment) : read(cursor.takeValue());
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
  if (type.kind !== 'map') {
    const read = cursorReader(rules);
    return (part) => read(new JsonCursor(strictJson(part))) as Present;
  }
  const readMap = mapReader(type, rules);
  return (part) => {
    if (part[0] !== '{') throw misfit(part, type);
    return readMap(part);
  };
}

export function jsonReader(rules: ValueRules): JsonReader {
  const read = presentReader(rules);
  return (part) => (part === 'null' ? null : read(part));
}

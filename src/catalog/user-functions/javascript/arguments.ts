// SQL values as a body gets them.
import { SqlError } from '../../errors.js';
import type { Environment } from '../../functions/definition.js';
import { SECONDS_PER_DAY } from '../../types/time/calendar.js';
import { decimalToNumber, divideFloored } from '../../types/numbers/decimal.js';
import { textFormatter } from '../../types/text.js';
import type { SqlType } from '../../types/type.js';
import type { Interval, Present, Value } from '../../types/value.js';
import type { Realm } from './realm.js';

type Items = readonly Value[];

const numberIfExact = (value: bigint): number | bigint => (Number.isSafeInteger(Number(value)) ? Number(value) : value);

function dateAt(milliseconds: number, realm: Realm): Date {
  const date = new realm.Date(milliseconds);
  if (Number.isNaN(date.getTime())) throw new SqlError('22008', 'an argument is out of the range of a Date');
  return date;
}

function presentReader(type: SqlType, realm: Realm, environment: Environment): (value: Present) => unknown {
  const inner = (part: SqlType) => argumentReader(part, realm, environment);
  if (type.alias) return textFormatter(type, environment);
  switch (type.kind) {
    case 'int8':
      return (value) => numberIfExact(value as bigint);
    case 'numeric':
      return (value) => decimalToNumber(value as bigint, type.scale);
    case 'date':
      return (days) => dateAt((days as number) * SECONDS_PER_DAY * 1000, realm);
    case 'timestamp':
    case 'timestamptz':
      return (micros) => dateAt(Number(divideFloored(micros as bigint, 1000n)), realm);
    case 'time':
      return textFormatter(type, environment);
    case 'interval':
      return (value) =>
        realm.Object.assign(new realm.Object(), value, { micros: numberIfExact((value as Interval).micros) });
    case 'bytea':
      return (bytes) => new realm.Uint8Array(bytes as Uint8Array);
    case 'json':
    case 'jsonb':
      return (text) => realm.JSON.parse(text as string);
    case 'array': {
      const element = inner(type.element);
      return (items) => realm.Array.from(items as Items, (item) => element(item));
    }
    case 'struct': {
      const fields = type.fields.map((field) => inner(field.type));
      return (items) =>
        realm.Object.fromEntries((items as Items).map((item, i) => [type.fields[i].field, fields[i](item)]));
    }
    case 'map': {
      const [key, value] = [type.key, type.value].map(inner);
      return (entries) => new realm.Map((entries as readonly Items[]).map((entry) => [key(entry[0]), value(entry[1])]));
    }
    default:
      return (value) => value;
  }
}

export function argumentReader(type: SqlType, realm: Realm, environment: Environment): (value: Value) => unknown {
  const read = presentReader(type, realm, environment);
  return (value) => (value === null ? null : read(value));
}

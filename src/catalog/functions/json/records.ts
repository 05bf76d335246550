// `json_to_record` and its kin. The binder adds a NULL whose type is the call's column definition list.
import { invalidArgument } from '../../types/errors.js';
import { type Json, jsonToValue, parseJson } from '../../types/json/json.js';
import { parseText } from '../../types/text.js';
import { isPlainArray, type StructType } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import type { CallSite, TableFunction } from '../definition.js';
import { forBoth, type JsonKind } from './forms.js';

const fieldsAt = (type: unknown) => (type as StructType).fields;

function rowOf({ entries }: Json & { kind: 'object' }, { argTypes, environment }: CallSite): Value[] {
  const members = new Map(entries);
  return fieldsAt(argTypes[1]).map(({ field, type }) => {
    const member = members.get(field);
    if (member?.kind === 'string' && isPlainArray(type)) return parseText(member.value, type, environment);
    return member ? jsonToValue(member, type, environment) : null;
  });
}

function recordsIn(text: string | null, name: string, site: CallSite): Value[][] {
  const isSet = name.endsWith('set');
  if (text === null) return isSet ? [] : [[]];
  const json = parseJson(text);
  if (json.kind === (isSet ? 'array' : 'object')) {
    return (json.kind === 'array' ? json.items : [json]).map((item) => {
      if (item.kind !== 'object') throw invalidArgument(`argument of ${name} must be an array of objects`);
      return rowOf(item, site);
    });
  }
  const found = json.kind === 'array' || json.kind === 'object' ? `an ${json.kind}` : 'a scalar';
  throw invalidArgument(`cannot call ${name} on ${found}`);
}

const reader = (kind: JsonKind, name: string): TableFunction => ({
  name,
  params: [kind, 'struct'],
  takesNulls: true,
  spreads: true,
  doc: 'A row for each object, with the fields that the column definition list names.',
  examples: [],
  columns: ([, shape]) => fieldsAt(shape.type).map(({ field, type }) => ({ name: field, type })),
  body: (site) => (text: string | null) => recordsIn(text, name, site),
});

export const JSON_RECORDS = forBoth((kind) => [
  reader(kind, `${kind}_to_record`),
  reader(kind, `${kind}_to_recordset`),
]);

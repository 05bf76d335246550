// The table functions that take JSON apart.
import { invalidArgument } from '../../types/errors.js';
import { asText, isScalar, itemsOf, kindOf, membersOf } from '../../types/json/scanner.js';
import { TEXT } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import type { TableFunction } from '../definition.js';
import { forBoth, type JsonKind } from './forms.js';

/** PostgreSQL words these few errors in their own way. `found` is as in "a scalar". */
function complaint(name: string, found: string): string {
  if (name.startsWith('jsonb_array')) return `cannot extract elements from ${found}`;
  if (name.startsWith('jsonb_each')) return `cannot call ${name} on a non-object`;
  if (name.startsWith('json_each')) return `cannot deconstruct ${found}${found === 'an array' ? ' as an object' : ''}`;
  return `cannot call ${name} on ${found === 'an object' ? 'a non-array' : found}`;
}

function partsOf<Part>(name: string, text: string, split: (text: string) => Part[] | undefined): Part[] {
  const parts = split(text);
  if (!parts) throw invalidArgument(complaint(name, isScalar(text) ? 'a scalar' : `an ${kindOf(text)}`));
  return parts;
}

function splitters(kind: JsonKind, suffix: '' | '_text'): TableFunction[] {
  const value = { name: 'value', type: suffix ? TEXT : { kind } };
  const convert = (part: string): Value => (suffix ? asText(part) : part);
  const [each, elements] = [`${kind}_each${suffix}`, `${kind}_array_elements${suffix}`];
  const [form, shown] = suffix ? [', with the value as text', 'x'] : ['', '"x"'];
  return [
    {
      name: each,
      params: [kind],
      doc: `A row for each field of an object${form}.`,
      examples: [[`(SELECT key || '=' || value::text FROM ${each}('{"a": "x"}'))`, `a=${shown}`]],
      columns: () => [{ name: 'key', type: TEXT }, value],
      body: () => (text: string) => partsOf(each, text, membersOf).map(([key, part]) => [key, convert(part)]),
    },
    {
      name: elements,
      params: [kind],
      doc: `A row for each item of an array${form}.`,
      examples: [[`(SELECT value FROM ${elements}('["x"]'))`, shown]],
      columns: () => [value],
      body: () => (text: string) => partsOf(elements, text, itemsOf).map((part) => [convert(part)]),
    },
  ];
}

function keyLister(kind: JsonKind): TableFunction {
  const name = `${kind}_object_keys`;
  return {
    name,
    params: [kind],
    doc: 'A row for each key of an object.',
    examples: [[`(SELECT max(k) FROM ${name}('{"a": 1, "b": 2}') k)`, 'b']],
    columns: () => [{ name, type: TEXT }],
    body: () => (text: string) => partsOf(name, text, membersOf).map(([key]) => [key]),
  };
}

export const JSON_SPLITTERS = forBoth((kind) => [...splitters(kind, ''), ...splitters(kind, '_text'), keyLister(kind)]);

// The narrowest of Spark's types that holds a JSON value.
import { quoteField } from '../../identifiers.js';
import type { Json } from '../../types/json/json.js';
import { MAX_PRECISION } from '../../types/type.js';
import { compareValues } from '../../types/value.js';

type Shape =
  | { readonly kind: 'null' | 'BOOLEAN' | 'STRING' | 'BIGINT' | 'DOUBLE' }
  | { readonly kind: 'decimal'; readonly digits: number }
  | { readonly kind: 'array'; readonly element: Shape }
  | { readonly kind: 'struct'; readonly fields: ReadonlyMap<string, Shape> };

const NULL: Shape = { kind: 'null' };
const NUMBERS: readonly Shape['kind'][] = ['BIGINT', 'decimal', 'DOUBLE'];
/** What Spark counts a bigint as, beside a decimal. */
const BIGINT_DIGITS = 20;

function numberShape(text: string): Shape {
  const digits = text.replace('-', '').length;
  if (/[.e]/i.test(text) || digits > MAX_PRECISION) return { kind: 'DOUBLE' };
  return BigInt.asIntN(64, BigInt(text)) === BigInt(text) ? { kind: 'BIGINT' } : { kind: 'decimal', digits };
}

function structOf(members: Iterable<readonly [string, Shape]>): Shape {
  const fields = new Map<string, Shape>();
  for (const [name, shape] of members) fields.set(name, merge(fields.get(name) ?? NULL, shape));
  return { kind: 'struct', fields };
}

/** Values that have no type in common are read as strings. */
function merge(a: Shape, b: Shape): Shape {
  if (a.kind === 'null' || b.kind === 'null') return a.kind === 'null' ? b : a;
  if (a.kind === 'array' && b.kind === 'array') return { kind: 'array', element: merge(a.element, b.element) };
  if (a.kind === 'struct' && b.kind === 'struct') return structOf([...a.fields, ...b.fields]);
  if (a.kind === b.kind && a.kind !== 'decimal') return a;
  if (!NUMBERS.includes(a.kind) || !NUMBERS.includes(b.kind)) return { kind: 'STRING' };
  if (a.kind === 'DOUBLE' || b.kind === 'DOUBLE') return { kind: 'DOUBLE' };
  return {
    kind: 'decimal',
    digits: Math.max(...[a, b].map((shape) => (shape.kind === 'decimal' ? shape.digits : BIGINT_DIGITS))),
  };
}

function shapeOf(json: Json): Shape {
  switch (json.kind) {
    case 'null':
      return NULL;
    case 'boolean':
      return { kind: 'BOOLEAN' };
    case 'string':
      return { kind: 'STRING' };
    case 'number':
      return numberShape(json.text);
    case 'array':
      return { kind: 'array', element: json.items.map(shapeOf).reduce(merge, NULL) };
    case 'object':
      return structOf(json.entries.map(([name, value]) => [name, shapeOf(value)]));
  }
}

function describe(shape: Shape): string {
  if (shape.kind === 'array') return `ARRAY<${describe(shape.element)}>`;
  if (shape.kind === 'decimal') return `DECIMAL(${shape.digits},0)`;
  if (shape.kind !== 'struct') return shape.kind === 'null' ? 'STRING' : shape.kind;
  const fields = [...shape.fields].sort(([a], [b]) => compareValues(a, b));
  return `STRUCT<${fields.map(([name, field]) => `${quoteField(name)}: ${describe(field)}`).join(', ')}>`;
}

export const schemaOf = (json: Json): string => describe(shapeOf(json));

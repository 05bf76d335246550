// Arbitrary types and values of them, for fast-check.
import fc from 'fast-check';
import { typeFromText, typeName } from '../../dist/catalog/types/names.js';
import { arrayOf, mapOf, structOf } from '../../dist/catalog/types/type.js';
import { compareValues } from '../../dist/catalog/types/value.js';

const digits = (count) => fc.bigInt({ min: 1n - 10n ** BigInt(count), max: 10n ** BigInt(count) - 1n });
const unsignedZero = (number) => number + 0;
const text = fc.string({ unit: fc.constantFrom(...'ab\x01\x02 "é한😀\uffff'), maxLength: 40 });

const LEAVES = {
  boolean: fc.boolean(),
  smallint: fc.integer({ min: -32768, max: 32767 }),
  integer: fc.integer(),
  bigint: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  real: fc.float().map(unsignedZero),
  'double precision': fc.double().map(unsignedZero),
  'numeric(9,2)': digits(9),
  'numeric(38,4)': digits(38),
  text,
  bytea: fc.uint8Array({ max: 3 }),
  date: fc.integer({ min: -99_999, max: 99_999 }),
  'time without time zone': fc.bigInt({ min: 0n, max: 86_400_000_000n }),
  'timestamp with time zone': digits(16),
  uuid: fc.uuid(),
  jsonb: fc.constantFrom('{"a": [1.50]}', '"x"', '7'),
};

const keyType = fc.constantFrom('integer', 'text', 'date', 'bytea').map((name) => typeFromText(name));
const leafType = fc.constantFrom(...Object.keys(LEAVES)).map((name) => typeFromText(name));
const fieldNames = fc.uniqueArray(fc.constantFrom('a', 'B', 'c d', 'e`"'), { minLength: 1, maxLength: 3 });

const around = (inner) =>
  fc.oneof(
    inner.map(arrayOf),
    fc.tuple(keyType, inner).map(([key, value]) => mapOf(key, value)),
    fieldNames
      .chain((names) => fc.tuple(...names.map((field) => inner.map((type) => ({ field, type })))))
      .map(structOf),
  );

export const nestedType = around(fc.oneof(leafType, around(fc.oneof(leafType, around(leafType)))));

export const orNull = (type) => fc.option(valueOf(type), { freq: 4 });

export function valueOf(type) {
  if (type.kind === 'array') return fc.array(orNull(type.element), { maxLength: 4 });
  if (type.kind === 'struct') return fc.tuple(...type.fields.map((field) => orNull(field.type)));
  if (type.kind !== 'map') return LEAVES[typeName(type)];
  const comparator = ([a], [b]) => compareValues(a, b) === 0;
  return fc.uniqueArray(fc.tuple(valueOf(type.key), orNull(type.value)), { maxLength: 3, comparator });
}

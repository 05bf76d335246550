import { typeName } from '../../types/names.js';
import { INT8, type SqlType, TEXT, type TypeKind } from '../../types/type.js';
import { uuidFromBytes } from '../../types/uuid.js';
import { digest } from '../text/bytes.js';
import { MAPS } from '../collections/maps.js';
import { define, family, sited, TOTAL_SEES_NULLS, TOTAL_VOLATILE } from '../define.js';
import type { CallSite } from '../definition.js';
import { overloadsNamed } from './overloads.js';

/** Spark keeps the low bits of an id for the row's place in its partition. */
const ROW_BITS = 33n;

const SPARK_NAMES: Partial<Record<TypeKind, string>> = {
  int4: 'int',
  float4: 'float',
  float8: 'double',
  text: 'string',
  varchar: 'string',
  bpchar: 'string',
  bytea: 'binary',
  time: 'time(6)',
  timestamp: 'timestamp_ntz',
  timestamptz: 'timestamp',
};

export function sparkTypeName(type: SqlType): string {
  if (type.kind === 'numeric') return `decimal(${type.precision},${type.scale})`;
  if (type.kind === 'array') return `array<${sparkTypeName(type.element)}>`;
  if (type.kind === 'map') return `map<${sparkTypeName(type.key)},${sparkTypeName(type.value)}>`;
  if (type.kind === 'struct')
    return `struct<${type.fields.map((each) => `${each.field}:${sparkTypeName(each.type)}`)}>`;
  return SPARK_NAMES[type.kind] ?? typeName(type);
}

/** The seed alone has too few bits to keep the tasks of all queries apart. */
function repeatableUuids({ seed, partition, environment }: CallSite) {
  let count = 0;
  return () => {
    const bytes = digest('sha256', `${environment.now} ${seed} ${partition} ${count++}`);
    // The version, 4, and the variant.
    bytes[6] = (bytes[6] & 0x0f) | 0x40;
    bytes[8] = (bytes[8] & 0x3f) | 0x80;
    return uuidFromBytes(bytes.subarray(0, 16));
  };
}

function increasingIds({ partition }: CallSite) {
  let next = BigInt(partition) << ROW_BITS;
  return () => next++;
}

// prettier-ignore
export const SPARK_GENERAL = family(
  "Spark's other functions",
  define('typeof', "Spark's name for the argument's type.", { 'typeof(1.50)': 'decimal(3,2)', 'typeof(float(1))': 'float' },
    sited(['any'], TEXT, ({ argTypes }) => () => sparkTypeName(argTypes[0]), TOTAL_SEES_NULLS)),
  define('get', 'Serves `f(x)[key]`: the value of a key in a map, or NULL.', { "map('a', 1)['a']": '1' }, ...overloadsNamed('element_at', MAPS)),
  define('uuid', 'A UUID as text. A task that is run again draws the same ones, so they are no secrets.', { 'uuid() = uuid()': 'f' },
    sited([], TEXT, repeatableUuids, TOTAL_VOLATILE)),
  define('monotonically_increasing_id', "A number that no other row has: the partition's index times 2^33, plus the row's place in it.",
    { 'monotonically_increasing_id()': '0' }, sited([], INT8, increasingIds, TOTAL_VOLATILE)),
);

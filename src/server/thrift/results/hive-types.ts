// Our types as Hive's clients know them.
import { backticked } from '../../../catalog/dialect.js';
import { isNested, type SqlType, type TypeKind } from '../../../catalog/types/type.js';
import type { ResultColumn } from '../../session/session.js';
import type { COLUMN_DESCRIPTION } from '../structs.js';
import type { ValueOf } from '../wire/codecs.js';

interface HiveType {
  /** TTypeId. */
  readonly id: number;
  /** In java.sql.Types. */
  readonly jdbc: number;
  /** The most digits or characters, where the type alone says. */
  readonly size?: number;
  readonly scale?: number;
  readonly isNumber?: true;
}

const TYPES = {
  BOOLEAN: { id: 0, jdbc: 16 },
  SMALLINT: { id: 2, jdbc: 5, size: 5, scale: 0, isNumber: true },
  INT: { id: 3, jdbc: 4, size: 10, scale: 0, isNumber: true },
  BIGINT: { id: 4, jdbc: -5, size: 19, scale: 0, isNumber: true },
  FLOAT: { id: 5, jdbc: 6, size: 7, scale: 7, isNumber: true },
  DOUBLE: { id: 6, jdbc: 8, size: 15, scale: 15, isNumber: true },
  STRING: { id: 7, jdbc: 12 },
  TIMESTAMP: { id: 8, jdbc: 93, size: 26, scale: 6 },
  BINARY: { id: 9, jdbc: -2 },
  ARRAY: { id: 10, jdbc: 2003 },
  MAP: { id: 11, jdbc: 2000 },
  STRUCT: { id: 12, jdbc: 2002 },
  DECIMAL: { id: 15, jdbc: 3, size: 38, isNumber: true },
  DATE: { id: 17, jdbc: 91, size: 10 },
  VARCHAR: { id: 18, jdbc: 12 },
  CHAR: { id: 19, jdbc: 1 },
} as const;

export type HiveKind = keyof typeof TYPES;
export const HIVE_TYPES: Readonly<Record<HiveKind, HiveType>> = TYPES;

// prettier-ignore
const KINDS: Partial<Record<TypeKind, HiveKind>> = {
  boolean: 'BOOLEAN', int2: 'SMALLINT', int4: 'INT', int8: 'BIGINT', float4: 'FLOAT', float8: 'DOUBLE', numeric: 'DECIMAL',
  bytea: 'BINARY', date: 'DATE', timestamp: 'TIMESTAMP', timestamptz: 'TIMESTAMP', array: 'ARRAY', map: 'MAP', struct: 'STRUCT',
};

export const lengthOf = (type: SqlType): number | undefined => ('length' in type ? type.length : undefined);

/** What Hive has no type for is a STRING. */
export function hiveKind(type: SqlType): HiveKind {
  if (type.alias) return 'STRING';
  if (lengthOf(type) !== undefined) return type.kind === 'bpchar' ? 'CHAR' : 'VARCHAR';
  return KINDS[type.kind] ?? 'STRING';
}

function qualifiersOf(type: SqlType): [name: string, value: number][] {
  if (type.kind === 'numeric') return Object.entries({ precision: type.precision, scale: type.scale });
  const length = lengthOf(type);
  return length === undefined ? [] : [['characterMaximumLength', length]];
}

function innerNames(type: SqlType): string[] {
  if (type.kind === 'array') return [hiveTypeName(type.element)];
  if (type.kind === 'map') return [type.key, type.value].map(hiveTypeName);
  const quoted = (name: string) => (/^[a-z_]\w*$/i.test(name) ? name : backticked(name));
  return type.kind === 'struct' ? type.fields.map((each) => `${quoted(each.field)}: ${hiveTypeName(each.type)}`) : [];
}

/** As Spark writes it: `DECIMAL(10,2)`, `MAP<STRING, INT>`. */
export function hiveTypeName(type: SqlType): string {
  if (isNested(type) && !type.alias) return `${hiveKind(type)}<${innerNames(type).join(', ')}>`;
  const modifiers = qualifiersOf(type).map(([, value]) => value);
  return modifiers.length > 0 ? `${hiveKind(type)}(${modifiers.join()})` : hiveKind(type);
}

/** As in Hive, even a nested type has a primitive entry, which is the only kind that clients read. */
export function describeColumn({ name, type }: ResultColumn, place: number): ValueOf<typeof COLUMN_DESCRIPTION> {
  const qualifiers = new Map(qualifiersOf(type).map(([key, i32Value]) => [key, { i32Value }]));
  const primitiveEntry = {
    type: HIVE_TYPES[hiveKind(type)].id,
    typeQualifiers: qualifiers.size > 0 ? { qualifiers } : undefined,
  };
  return { columnName: name, typeDesc: { types: [{ primitiveEntry }] }, position: place + 1 };
}

import { SqlError, unsupported } from '../errors.js';
import { FLEXIBLE_NUMERIC, MAX_PRECISION, numeric, type PlainKind, type SqlType, type TypeKind } from './type.js';

interface TypeEntry {
  readonly oid: number;
  /** As in `pg_type.typlen`: bytes, or a negative number where they vary. */
  readonly size: number;
  readonly name: string;
  /** Other spellings than the kind and the name: SQL's and Spark's. */
  readonly aliases?: readonly string[];
}

const TYPES: Record<TypeKind, TypeEntry> = {
  boolean: { oid: 16, size: 1, name: 'boolean', aliases: ['bool'] },
  bytea: { oid: 17, size: -1, name: 'bytea', aliases: ['binary'] },
  int8: { oid: 20, size: 8, name: 'bigint', aliases: ['long'] },
  int2: { oid: 21, size: 2, name: 'smallint', aliases: ['short', 'tinyint', 'byte'] },
  int4: { oid: 23, size: 4, name: 'integer', aliases: ['int'] },
  text: { oid: 25, size: -1, name: 'text', aliases: ['string', 'name'] },
  float4: { oid: 700, size: 4, name: 'real' },
  float8: { oid: 701, size: 8, name: 'double precision', aliases: ['double', 'float'] },
  unknown: { oid: 705, size: -2, name: 'unknown' },
  bpchar: { oid: 1042, size: -1, name: 'character', aliases: ['char'] },
  varchar: { oid: 1043, size: -1, name: 'character varying' },
  date: { oid: 1082, size: 4, name: 'date' },
  timestamp: { oid: 1114, size: 8, name: 'timestamp without time zone', aliases: ['timestamp_ntz'] },
  timestamptz: { oid: 1184, size: 8, name: 'timestamp with time zone', aliases: ['timestamp_ltz'] },
  interval: { oid: 1186, size: 16, name: 'interval' },
  numeric: { oid: 1700, size: -1, name: 'numeric', aliases: ['decimal', 'dec'] },
};

const KINDS = Object.keys(TYPES) as TypeKind[];
const KIND_BY_OID = new Map(KINDS.map((kind) => [TYPES[kind].oid, kind]));
const KIND_BY_NAME = new Map(
  KINDS.flatMap((kind) =>
    [kind, TYPES[kind].name, ...(TYPES[kind].aliases ?? [])].map((name) => [name, kind] as const),
  ),
);

/** PostgreSQL's modifiers count the length word of the value. */
const HEADER_BYTES = 4;
const MAX_TEXT_LENGTH = 10_485_760;

/** The name with no modifiers, as error messages give it. */
export const kindName = (kind: TypeKind): string => TYPES[kind].name;

export function typeName(type: SqlType): string {
  const name = kindName(type.kind);
  if (type.kind === 'numeric' && !type.flexible) return `${name}(${type.precision},${type.scale})`;
  return 'length' in type && type.length !== undefined ? `${name}(${type.length})` : name;
}

export const typeOid = (type: SqlType): number => TYPES[type.kind].oid;
export const typeSize = (type: SqlType): number => TYPES[type.kind].size;

export function typeModifier(type: SqlType): number {
  if (type.kind === 'numeric' && !type.flexible) return ((type.precision << 16) | type.scale) + HEADER_BYTES;
  return 'length' in type && type.length !== undefined ? type.length + HEADER_BYTES : -1;
}

export function typeFromOid(oid: number): SqlType | undefined {
  const kind = KIND_BY_OID.get(oid);
  return kind && modifiedType(kind, []);
}

/** Undefined for a name that is not a type. Modifiers that the type cannot take are an error. */
export function typeFromName(name: string, modifiers: readonly number[]): SqlType | undefined {
  const kind = KIND_BY_NAME.get(name);
  return kind && modifiedType(kind, modifiers);
}

function modifiedType(kind: TypeKind, modifiers: readonly number[]): SqlType {
  if (kind === 'numeric') return numericType(modifiers);
  if (kind === 'varchar' || kind === 'bpchar') return boundedTextType(kind, modifiers);
  if (modifiers.length > 0) checkPlainModifiers(kind, modifiers);
  return { kind };
}

function numericType(modifiers: readonly number[]): SqlType {
  if (modifiers.length === 0) return FLEXIBLE_NUMERIC;
  if (modifiers.length > 2) throw new SqlError('22023', 'invalid NUMERIC type modifier');
  const [precision, scale = 0] = modifiers;
  if (precision < 1 || precision > 1000) {
    throw new SqlError('22023', `NUMERIC precision ${precision} must be between 1 and ${MAX_PRECISION}`);
  }
  if (precision > MAX_PRECISION) throw unsupported(`numeric precision above ${MAX_PRECISION}`);
  if (scale < 0 || scale > precision) throw unsupported('a numeric scale below 0 or above the precision');
  return numeric(precision, scale);
}

function boundedTextType(kind: 'varchar' | 'bpchar', modifiers: readonly number[]): SqlType {
  if (modifiers.length === 0) return { kind };
  if (modifiers.length > 1) throw new SqlError('22023', 'invalid type modifier');
  const [length] = modifiers;
  const subject = `length for type ${kind === 'bpchar' ? 'char' : kind}`;
  if (length < 1) throw new SqlError('22023', `${subject} must be at least 1`);
  if (length > MAX_TEXT_LENGTH) throw new SqlError('22023', `${subject} cannot exceed ${MAX_TEXT_LENGTH}`);
  return { kind, length };
}

function checkPlainModifiers(kind: PlainKind, [first]: readonly number[]): void {
  // An interval's modifiers name its fields, which shape a literal (see parseInterval) and not the type.
  if (kind === 'interval') return;
  if (kind !== 'timestamp' && kind !== 'timestamptz') {
    throw new SqlError('42601', `type modifier is not allowed for type "${kind}"`);
  }
  if (first < 6) throw unsupported(`${kind}(${first})`, { hint: 'Timestamps always keep microseconds.' });
}

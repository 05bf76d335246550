import { SqlError, unsupported } from '../errors.js';
import { quoteField } from '../identifiers.js';
import { type BuiltinType, builtinTypeNamed } from './system/builtin-types.js';
import { isDeclared } from './numbers/derived.js';
import { SYSTEM_TYPES } from './system/types.js';
import { hasSeconds, timeWithDecimals } from './time/time-precision.js';
import { TypeParser } from './type-parser.js';
import {
  arrayOf,
  decimalsOf,
  FLEXIBLE_NUMERIC,
  innerTypes,
  isNested,
  leafType,
  MAX_PRECISION,
  type NestedType,
  numeric,
  type SqlType,
  travelsAsJson,
  type TypeKind,
} from './type.js';

type FlatKind = Exclude<TypeKind, NestedType['kind']>;

interface TypeEntry {
  readonly oid: number;
  readonly arrayOid: number;
  /** As in `pg_type.typlen`: bytes, or a negative number where they vary. */
  readonly size: number;
  readonly name: string;
  /** Other spellings than the kind and the name: SQL's and Spark's. */
  readonly aliases?: readonly string[];
}

const TYPES: Record<FlatKind, TypeEntry> = {
  boolean: { oid: 16, arrayOid: 1000, size: 1, name: 'boolean', aliases: ['bool'] },
  bytea: { oid: 17, arrayOid: 1001, size: -1, name: 'bytea', aliases: ['binary'] },
  int8: { oid: 20, arrayOid: 1016, size: 8, name: 'bigint', aliases: ['long'] },
  int2: { oid: 21, arrayOid: 1005, size: 2, name: 'smallint', aliases: ['short', 'tinyint', 'byte'] },
  int4: { oid: 23, arrayOid: 1007, size: 4, name: 'integer', aliases: ['int'] },
  text: { oid: 25, arrayOid: 1009, size: -1, name: 'text', aliases: ['string'] },
  json: { oid: 114, arrayOid: 199, size: -1, name: 'json' },
  float4: { oid: 700, arrayOid: 1021, size: 4, name: 'real' },
  float8: { oid: 701, arrayOid: 1022, size: 8, name: 'double precision', aliases: ['double', 'float'] },
  unknown: { oid: 705, arrayOid: 1009, size: -2, name: 'unknown' },
  bpchar: { oid: 1042, arrayOid: 1014, size: -1, name: 'character', aliases: ['char'] },
  varchar: { oid: 1043, arrayOid: 1015, size: -1, name: 'character varying' },
  date: { oid: 1082, arrayOid: 1182, size: 4, name: 'date' },
  time: { oid: 1083, arrayOid: 1183, size: 8, name: 'time without time zone' },
  timestamp: { oid: 1114, arrayOid: 1115, size: 8, name: 'timestamp without time zone', aliases: ['timestamp_ntz'] },
  timestamptz: { oid: 1184, arrayOid: 1185, size: 8, name: 'timestamp with time zone', aliases: ['timestamp_ltz'] },
  interval: { oid: 1186, arrayOid: 1187, size: 16, name: 'interval' },
  numeric: { oid: 1700, arrayOid: 1231, size: -1, name: 'numeric', aliases: ['decimal', 'dec'] },
  uuid: { oid: 2950, arrayOid: 2951, size: 16, name: 'uuid' },
  jsonb: { oid: 3802, arrayOid: 3807, size: -1, name: 'jsonb' },
};

const KINDS = Object.keys(TYPES) as FlatKind[];
const KIND_BY_NAME = new Map(
  KINDS.flatMap((kind) =>
    [kind, TYPES[kind].name, ...(TYPES[kind].aliases ?? [])].map((name) => [name, kind] as const),
  ),
);

const SYSTEM_TYPE_BY_NAME = new Map(SYSTEM_TYPES.map((type) => [type.alias as string, type]));

const catalogEntry = (alias: string): BuiltinType => builtinTypeNamed(alias.replaceAll('"', '')) as BuiltinType;

/** PostgreSQL's modifiers count the length word of the value. */
export const MODIFIER_OFFSET = 4;
const MAX_TEXT_LENGTH = 10_485_760;

export const kindName = (kind: TypeKind): string =>
  kind === 'array' || kind === 'struct' || kind === 'map' ? kind : TYPES[kind].name;

function nestedName(type: NestedType, nameOf: (inner: SqlType) => string): string {
  const inner = innerTypes(type).map(nameOf);
  if (type.kind === 'struct') return `struct<${type.fields.map(({ field }, i) => `${quoteField(field)}:${inner[i]}`)}>`;
  return travelsAsJson(type) ? `${type.kind}<${inner}>` : `${inner}[]`;
}

/** The name with no modifiers, as error messages and `pg_typeof` give it. */
export function bareTypeName(type: SqlType): string {
  if (type.alias || !isNested(type)) return type.alias ?? kindName(type.kind);
  return travelsAsJson(type) ? nestedName(type, bareTypeName) : `${bareTypeName(leafType(type))}[]`;
}

/** The whole name, which `typeFromText` reads back. */
export function typeName(type: SqlType): string {
  if (type.alias) return type.alias;
  if (isNested(type)) return nestedName(type, typeName);
  const name = kindName(type.kind);
  if (decimalsOf(type) !== undefined) return name.replace(' ', `(${decimalsOf(type)}) `);
  if (type.kind === 'numeric' && !type.flexible) return `${name}(${type.precision},${type.scale})`;
  return 'length' in type && type.length !== undefined ? `${name}(${type.length})` : name;
}

export function typeOid(type: SqlType): number {
  const leaf = leafType(type);
  if (leaf.alias) {
    const { oid, typarray } = catalogEntry(leaf.alias);
    return leaf === type ? oid : typarray || TYPES.text.arrayOid;
  }
  return isNested(leaf) ? TYPES.json.oid : TYPES[leaf.kind][type.kind === 'array' ? 'arrayOid' : 'oid'];
}

export function typeSize(type: SqlType): number {
  if (type.alias) return catalogEntry(type.alias).typlen;
  return isNested(type) ? -1 : TYPES[type.kind].size;
}

export function typeModifier(type: SqlType): number {
  if (type.kind === 'array') return typeModifier(type.element);
  if (type.kind === 'numeric' && isDeclared(type)) return ((type.precision << 16) | type.scale) + MODIFIER_OFFSET;
  return 'length' in type && type.length !== undefined ? type.length + MODIFIER_OFFSET : (decimalsOf(type) ?? -1);
}

export function typeFromOid(oid: number): SqlType | undefined {
  const kind = KINDS.find((candidate) => TYPES[candidate].oid === oid || TYPES[candidate].arrayOid === oid);
  if (!kind) return SYSTEM_TYPES.flatMap((type) => [type, arrayOf(type)]).find((type) => typeOid(type) === oid);
  return TYPES[kind].oid === oid ? modifiedType(kind, []) : arrayOf(modifiedType(kind, []));
}

/** The type with no modifiers that has this alias or this kind, unless the kind is a nested one. */
export const typeFromTag = (tag: string): SqlType | undefined =>
  SYSTEM_TYPE_BY_NAME.get(tag) ?? (Object.hasOwn(TYPES, tag) ? modifiedType(tag as FlatKind, []) : undefined);

/** Reads one type, or fields such as `a INT, b STRING` as a struct. */
export const typeFromText = (text: string): SqlType => new TypeParser(text, typeFromName).parse();

/** Undefined for a name that is not a type. Modifiers that the type cannot take are an error. */
export function typeFromName(name: string, modifiers: readonly number[]): SqlType | undefined {
  // The catalog's name for an array is that of its element after an underscore.
  const isArray = name.startsWith('_');
  const element = name === '_char' ? '"char"' : name.slice(Number(isArray));
  const kind = KIND_BY_NAME.get(element);
  const type = kind ? modifiedType(kind, modifiers) : SYSTEM_TYPE_BY_NAME.get(element);
  if (type?.alias && modifiers.length > 0) {
    throw new SqlError('42601', `type modifier is not allowed for type "${element}"`);
  }
  return type && isArray ? arrayOf(type) : type;
}

function modifiedType(kind: FlatKind, modifiers: readonly number[]): SqlType {
  if (kind === 'numeric') return numericType(modifiers);
  if (kind === 'varchar' || kind === 'bpchar') return boundedTextType(kind, modifiers);
  // An interval's modifiers name its fields, which shape a literal (see parseInterval) and not the type.
  if (modifiers.length === 0 || kind === 'interval') return { kind };
  if (hasSeconds(kind)) return timeWithDecimals(kind, modifiers);
  throw new SqlError('42601', `type modifier is not allowed for type "${kind}"`);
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

export const MAX_PRECISION = 38;
/** The most digits that always fit a 64-bit integer. */
export const MAX_NARROW_PRECISION = 18;

/** The types of PostgreSQL's catalog, which system/types.ts defines. */
export type Alias =
  | 'oid'
  | 'xid'
  | `reg${'proc' | 'procedure' | 'class' | 'type' | 'namespace' | 'role' | 'collation' | 'oper' | 'operator' | 'config' | 'dictionary'}`
  | 'name'
  | '"char"'
  | 'aclitem'
  | 'pg_node_tree'
  | 'pg_lsn'
  | 'inet'
  | 'void'
  | 'int2vector'
  | 'oidvector';

interface Aliased {
  /** The type that SQL sees. Storage and kernels go by the kind; names, text, casts and overloads go by this. */
  readonly alias?: Alias;
}

export interface NumericType extends Aliased {
  readonly kind: 'numeric';
  readonly precision: number;
  readonly scale: number;
  /** Declared with no precision, so the scale is only room: trailing zeros of the fraction are not shown. */
  readonly flexible?: true;
  /** In a view's column, where the digits were worked out. Clients are told of plain `numeric`. */
  readonly undeclared?: true;
}

/** `bpchar` values are kept without their trailing spaces, and padded when shown. */
export interface BoundedTextType extends Aliased {
  readonly kind: 'varchar' | 'bpchar';
  readonly length?: number;
}

type PlainKind =
  | 'boolean'
  | 'int2'
  | 'int4'
  | 'int8'
  | 'float4'
  | 'float8'
  | 'text'
  | 'bytea'
  | 'date'
  | 'timestamp'
  | 'timestamptz'
  | 'time'
  | 'interval'
  | 'uuid'
  | 'json'
  | 'jsonb'
  /** A quoted literal, NULL or parameter that no context has typed yet. It does not outlive binding. */
  | 'unknown';

/** Indexed from 1. An array of several dimensions is an array of arrays. */
export interface ArrayType extends Aliased {
  readonly kind: 'array';
  readonly element: SqlType;
  /** Indexed from 0, as what is cast from an `int2vector` or an `oidvector` is. */
  readonly zeroBased?: true;
}

export interface StructField {
  readonly field: string;
  readonly type: SqlType;
}

export interface StructType extends Aliased {
  readonly kind: 'struct';
  readonly fields: readonly StructField[];
}

export interface MapType extends Aliased {
  readonly kind: 'map';
  readonly key: SqlType;
  readonly value: SqlType;
}

export type NestedType = ArrayType | StructType | MapType;
interface PlainType extends Aliased {
  readonly kind: PlainKind;
  /** The declared decimals of the seconds of a time or a timestamp, to which its values have been rounded. */
  readonly decimals?: number;
}

export const scaleOf = (type: SqlType): number => (type.kind === 'numeric' ? type.scale : 0);

export const decimalsOf = (type: SqlType): number | undefined => ('decimals' in type ? type.decimals : undefined);

export type SqlType = PlainType | NumericType | BoundedTextType | NestedType;
export type TypeKind = SqlType['kind'];

export const BOOLEAN: SqlType = { kind: 'boolean' };
export const INT2: SqlType = { kind: 'int2' };
export const INT4: SqlType = { kind: 'int4' };
export const INT8: SqlType = { kind: 'int8' };
export const FLOAT4: SqlType = { kind: 'float4' };
export const FLOAT8: SqlType = { kind: 'float8' };
export const TEXT: SqlType = { kind: 'text' };
export const BYTEA: SqlType = { kind: 'bytea' };
export const DATE: SqlType = { kind: 'date' };
export const TIMESTAMP: SqlType = { kind: 'timestamp' };
export const TIMESTAMPTZ: SqlType = { kind: 'timestamptz' };
export const INTERVAL: SqlType = { kind: 'interval' };
export const TIME: SqlType = { kind: 'time' };
export const UUID: SqlType = { kind: 'uuid' };
export const JSON_TYPE: SqlType = { kind: 'json' };
export const JSONB: SqlType = { kind: 'jsonb' };
export const UNKNOWN: SqlType = { kind: 'unknown' };

export const numeric = (precision: number, scale: number): NumericType => ({ kind: 'numeric', precision, scale });

export const arrayOf = (element: SqlType): ArrayType => ({ kind: 'array', element });
export const structOf = (fields: readonly StructField[]): StructType => ({ kind: 'struct', fields });
export const mapOf = (key: SqlType, value: SqlType): MapType => ({ kind: 'map', key, value });

/** What `numeric` with no precision means where no value or source type says more. */
export const FLEXIBLE_NUMERIC: NumericType = { kind: 'numeric', precision: MAX_PRECISION, scale: 16, flexible: true };

export const isInteger = ({ kind }: SqlType): boolean => kind === 'int2' || kind === 'int4' || kind === 'int8';
export const isFloat = ({ kind }: SqlType): boolean => kind === 'float4' || kind === 'float8';
export const isNumber = (type: SqlType): boolean => isInteger(type) || isFloat(type) || type.kind === 'numeric';
export const isTimestamp = ({ kind }: SqlType): boolean => kind === 'timestamp' || kind === 'timestamptz';
export const isJson = ({ kind }: SqlType): boolean => kind === 'json' || kind === 'jsonb';
export const isText = ({ kind }: SqlType): boolean => kind === 'text' || kind === 'varchar' || kind === 'bpchar';

export const isNested = (type: SqlType): type is NestedType =>
  type.kind === 'array' || type.kind === 'struct' || type.kind === 'map';

/** A map is a list of these. */
export const entryType = ({ key, value }: MapType): StructType =>
  structOf([
    { field: 'key', type: key },
    { field: 'value', type: value },
  ]);

/** The types directly inside a type. */
export function innerTypes(type: SqlType): readonly SqlType[] {
  if (type.kind === 'array') return [type.element];
  if (type.kind === 'map') return [type.key, type.value];
  return type.kind === 'struct' ? type.fields.map((field) => field.type) : [];
}

/** The same shape around other types, given in the order of `innerTypes`. */
export function withInnerTypes(type: NestedType, inner: readonly SqlType[]): NestedType {
  if (type.kind === 'array') return { ...type, element: inner[0] };
  if (type.kind === 'map') return mapOf(inner[0], inner[1]);
  return structOf(type.fields.map(({ field }, i) => ({ field, type: inner[i] })));
}

export const containsKind = (type: SqlType, kind: TypeKind): boolean =>
  type.kind === kind || innerTypes(type).some((inner) => containsKind(inner, kind));

/** As in PostgreSQL, `json` has no equality and no order. Nor has anything that holds it. */
export const isComparable = (type: SqlType): boolean => !containsKind(type, 'json');

/** A vector is stored as an array, but is one value to the arrays that hold it. */
export const isPlainArray = (type: SqlType): type is ArrayType & { alias?: undefined } =>
  type.kind === 'array' && !type.alias;

/** What an array holds at the bottom of all its dimensions. Any other type is its own leaf. */
export const leafType = (type: SqlType): SqlType => (isPlainArray(type) ? leafType(type.element) : type);
export const dimensionsOf = (type: SqlType): number => (isPlainArray(type) ? 1 + dimensionsOf(type.element) : 0);

export const withDimensions = (type: SqlType, count: number): SqlType =>
  count === 0 ? leafType(type) : arrayOf(withDimensions(type, count - 1));

/** PostgreSQL has no types for structs and maps, so they and arrays of them are read and shown as JSON. */
export const travelsAsJson = (type: SqlType): boolean => ['struct', 'map'].includes(leafType(type).kind);

export function sameType(a: SqlType, b: SqlType): boolean {
  if (a.alias !== b.alias) return false;
  if (a.kind === 'array') return b.kind === 'array' && a.zeroBased === b.zeroBased && sameType(a.element, b.element);
  if (a.kind === 'map') return b.kind === 'map' && sameType(a.key, b.key) && sameType(a.value, b.value);
  if (a.kind === 'struct') {
    if (b.kind !== 'struct' || a.fields.length !== b.fields.length) return false;
    return a.fields.every(({ field, type }, i) => field === b.fields[i].field && sameType(type, b.fields[i].type));
  }
  if (a.kind === 'numeric') {
    return b.kind === 'numeric' && a.precision === b.precision && a.scale === b.scale && a.flexible === b.flexible;
  }
  if (a.kind === 'varchar' || a.kind === 'bpchar') return b.kind === a.kind && a.length === b.length;
  return a.kind === b.kind && decimalsOf(a) === decimalsOf(b);
}

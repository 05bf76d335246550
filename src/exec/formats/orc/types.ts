// A file's tree of types.
import type { ColumnDefinition } from '../../../catalog/tables/table.js';
import { decodeUtf8 } from '../../../catalog/types/characters.js';
import {
  arrayOf,
  BOOLEAN,
  BYTEA,
  DATE,
  FLOAT4,
  FLOAT8,
  INT2,
  INT4,
  INT8,
  mapOf,
  MAX_PRECISION,
  numeric,
  type SqlType,
  structOf,
  TEXT,
  TIMESTAMP,
  TIMESTAMPTZ,
} from '../../../catalog/types/type.js';
import { MAX_TYPE_DEPTH } from '../binary/limits.js';
import { ensure, notSupported } from '../errors.js';
import { Message } from './protobuf.js';

/** By their numbers in the file. */
// prettier-ignore
const KINDS = [
  'boolean', 'byte', 'short', 'int', 'long', 'float', 'double', 'string', 'binary', 'timestamp', 'list', 'map', 'struct',
  'union', 'decimal', 'date', 'varchar', 'char', 'instant',
] as const;
type Kind = (typeof KINDS)[number];

// prettier-ignore
const FLAT_TYPES: Partial<Record<Kind, SqlType>> = {
  boolean: BOOLEAN, byte: INT2, short: INT2, int: INT4, long: INT8, float: FLOAT4, double: FLOAT8, string: TEXT,
  varchar: TEXT, char: TEXT, binary: BYTEA, date: DATE, timestamp: TIMESTAMP, instant: TIMESTAMPTZ,
};

const TypeField = { kind: 1, subtypes: 2, fieldNames: 3, precision: 5, scale: 6 };
const MAX_TYPES = 100_000;
/** Hive 0.11 gave its decimals no precision. */
const UNBOUNDED_DECIMAL = numeric(MAX_PRECISION, 18);

export interface TypeNode {
  /** By which streams and statistics name it. */
  readonly id: number;
  readonly kind: Kind;
  readonly type: SqlType;
  readonly children: readonly TypeNode[];
}

export type OrcColumn = TypeNode & ColumnDefinition;

function decimalType(message: Message): SqlType {
  const [precision, scale] = [message.count(TypeField.precision), message.count(TypeField.scale)];
  if (precision === 0) return UNBOUNDED_DECIMAL;
  if (precision > MAX_PRECISION || scale > precision) throw notSupported(`type decimal(${precision},${scale})`);
  return numeric(precision, scale);
}

function sqlType(kind: Kind, message: Message, inner: readonly SqlType[]): SqlType {
  if (kind === 'union') return structOf(inner.map((type, i) => ({ field: `member${i}`, type })));
  const names = message.all(TypeField.fieldNames).map(decodeUtf8);
  const parts = kind === 'struct' ? new Set(names).size : kind === 'map' ? 2 : Number(kind === 'list');
  ensure(inner.length === parts, `a type ${kind} has the wrong number of parts`);
  if (kind === 'struct') return structOf(inner.map((type, i) => ({ field: names[i], type })));
  if (kind === 'map') return mapOf(inner[0], inner[1]);
  return kind === 'list' ? arrayOf(inner[0]) : (FLAT_TYPES[kind] ?? decimalType(message));
}

/** The types are listed with each before its children. */
export function typeTree(types: readonly Buffer[]): TypeNode {
  if (types.length > MAX_TYPES) throw notSupported(`a schema of over ${MAX_TYPES} types`);
  let next = 0;
  const nodeOf = (id: number, depth: number): TypeNode => {
    ensure(id === next++ && id < types.length, 'its types do not form a tree');
    if (depth > MAX_TYPE_DEPTH) throw notSupported('a schema that is nested so deeply');
    const message = new Message(types[id]);
    const kind = KINDS.at(message.count(TypeField.kind));
    if (!kind) throw notSupported(`the type numbered ${message.count(TypeField.kind)}`);
    const children = message.counts(TypeField.subtypes).map((child) => nodeOf(child, depth + 1));
    const inner = children.map(({ type }) => type);
    return { id, kind, children, type: sqlType(kind, message, inner) };
  };
  return nodeOf(0, 0);
}

/** A file of anything but structs has one column, `value`. Old Hive named columns by place, so the table names them. */
export function columnsOf(root: TypeNode, table: readonly ColumnDefinition[] = []): OrcColumn[] {
  if (root.kind !== 'struct' || root.type.kind !== 'struct') return [{ ...root, name: 'value' }];
  const names = root.type.fields.map(({ field }) => field);
  const isByPlace = names.every((name, i) => name === `_col${i}`) && !table.some(({ name }) => /^_col\d+$/.test(name));
  return root.children.map((node, i) => ({ ...node, name: (isByPlace && table.at(i)?.name) || names[i] }));
}

export const idsUnder = ({ id, children }: TypeNode): number[] => [id, ...children.flatMap(idsUnder)];

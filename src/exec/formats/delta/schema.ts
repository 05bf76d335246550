// A Delta table's protocol and schema.
import { unsupported } from '../../../catalog/errors.js';
import * as types from '../../../catalog/types/type.js';
import { ensure } from '../errors.js';
import { type Fields, fieldsIn, isCount, parseObject } from './actions.js';

/** How a column or a struct's field is found in the files. */
export interface StoredField {
  readonly name: string;
  /** Present when it, and not the name, is what counts. */
  readonly id?: number;
  readonly inner: StoredParts;
}

/** For a struct, its fields. For an array or a map, those of each type inside it. */
export interface StoredParts {
  readonly fields?: readonly StoredField[];
  readonly items?: readonly StoredParts[];
}

export interface DeltaColumn {
  readonly name: string;
  readonly type: types.SqlType;
  readonly comment?: string;
  readonly stored: StoredField;
}

export interface DeltaSchema {
  readonly columns: readonly DeltaColumn[];
  readonly partitionBy: readonly number[];
}

const READER_FEATURES = new Set([
  'columnMapping',
  'deletionVectors',
  'timestampNtz',
  'v2Checkpoint',
  'vacuumProtocolCheck',
  'typeWidening',
  'typeWidening-preview',
]);

const PRIMITIVES = new Map(
  Object.entries({
    string: types.TEXT,
    binary: types.BYTEA,
    boolean: types.BOOLEAN,
    byte: types.INT2,
    short: types.INT2,
    integer: types.INT4,
    long: types.INT8,
    float: types.FLOAT4,
    double: types.FLOAT8,
    date: types.DATE,
    timestamp: types.TIMESTAMPTZ,
    timestamp_ntz: types.TIMESTAMP,
  }),
);

const MAX_DEPTH = 60;

/** Refuses a table that needs what we lack. Says whether its columns may be mapped. */
export function checkProtocol({ minReaderVersion: version, readerFeatures }: Fields, table: string): boolean {
  ensure(isCount(version), 'its protocol has no reader version');
  if (version > 3) throw unsupported(`reader version ${version}, which the Delta table "${table}" needs,`);
  if (version < 3) return version === 2;
  ensure(Array.isArray(readerFeatures), 'its protocol lists no reader features');
  const lacking = readerFeatures.find((feature) => !READER_FEATURES.has(feature));
  if (lacking === undefined) return readerFeatures.includes('columnMapping');
  throw unsupported(
    `the table feature ${JSON.stringify(lacking).replaceAll('"', '')}, which the Delta table "${table}" needs,`,
  );
}

function primitiveOf(name: string, column: string): types.SqlType {
  const [, precision, scale] = (/^decimal\(\s*(\d+)\s*,\s*(\d+)\s*\)$/.exec(name) ?? []).map(Number);
  if (precision >= 1 && precision <= types.MAX_PRECISION && scale <= precision) return types.numeric(precision, scale);
  const type = PRIMITIVES.get(name);
  if (!type) throw unsupported(`the Delta type ${name}, of column "${column}",`);
  return type;
}

class SchemaReader {
  constructor(private readonly mapping: 'none' | 'name' | 'id') {}

  /** Fields of type void hold nothing, and Spark leaves them out too. */
  fields(list: unknown, depth: number): DeltaColumn[] {
    ensure(Array.isArray(list), 'a struct in its schema lists no fields');
    const fields = list.map(fieldsIn).flatMap((field) => (field.type === 'void' ? [] : this.field(field, depth)));
    ensure(new Set(fields.map(({ name }) => name)).size === fields.length, 'a name appears twice in its schema');
    return fields;
  }

  private field({ name, type: written, metadata }: Fields, depth: number): DeltaColumn {
    ensure(typeof name === 'string', 'a field in its schema has no name');
    const { comment, 'delta.columnMapping.id': id, 'delta.columnMapping.physicalName': physical } = fieldsIn(metadata);
    const storedName = this.mapping === 'none' ? name : physical;
    ensure(typeof storedName === 'string', `column "${name}" has no physical name`);
    ensure(this.mapping !== 'id' || isCount(id), `column "${name}" has no id`);
    const { type, inner } = this.type(written, name, depth + 1);
    const stored = { name: storedName, inner, ...(this.mapping === 'id' && { id: id as number }) };
    return { name, type, stored, ...(typeof comment === 'string' && { comment }) };
  }

  private type(written: unknown, column: string, depth: number): { type: types.SqlType; inner: StoredParts } {
    if (typeof written === 'string') return { type: primitiveOf(written, column), inner: {} };
    if (depth > MAX_DEPTH) throw unsupported(`a Delta schema that is nested more than ${MAX_DEPTH} levels deep`);
    const { type: kind, fields: list, elementType, keyType, valueType } = fieldsIn(written);
    if (kind === 'struct') {
      const fields = this.fields(list, depth);
      const type = types.structOf(fields.map(({ name, type }) => ({ field: name, type })));
      return { type, inner: { fields: fields.map(({ stored }) => stored) } };
    }
    ensure(kind === 'array' || kind === 'map', `column "${column}" has no type that Delta knows`);
    const items = (kind === 'array' ? [elementType] : [keyType, valueType]).map((item) =>
      this.type(item, column, depth + 1),
    );
    const type = kind === 'array' ? types.arrayOf(items[0].type) : types.mapOf(items[0].type, items[1].type);
    return { type, inner: { items: items.map(({ inner }) => inner) } };
  }
}

export function schemaOf(metaData: Fields, mayBeMapped: boolean): DeltaSchema {
  const { schemaString, partitionColumns, configuration, format } = metaData;
  const provider = fieldsIn(format).provider ?? 'parquet';
  if (provider !== 'parquet') throw unsupported(`a Delta table of ${JSON.stringify(provider)} files`);
  const mode = mayBeMapped ? (fieldsIn(configuration)['delta.columnMapping.mode'] ?? 'none') : 'none';
  const mapping = typeof mode === 'string' ? mode.toLowerCase() : undefined;
  if (mapping !== 'none' && mapping !== 'name' && mapping !== 'id') {
    throw unsupported(`the column mapping mode ${JSON.stringify(mode)}`);
  }
  ensure(typeof schemaString === 'string' && Array.isArray(partitionColumns), 'its metadata has no schema');
  const columns = new SchemaReader(mapping).fields(parseObject(schemaString, 'its schema').fields, 0);
  const partitionBy = partitionColumns.map((wanted) =>
    columns.findIndex(({ name }) => typeof wanted === 'string' && name.toLowerCase() === wanted.toLowerCase()),
  );
  const fits = (place: number, i: number): boolean =>
    place >= 0 && partitionBy.indexOf(place) === i && !types.isNested(columns[place].type);
  ensure(partitionBy.every(fits), 'its partition columns do not fit its schema');
  return { columns, partitionBy };
}

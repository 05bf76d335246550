// The schema, the headers of messages, and a file's footer.
import type { ColumnDefinition } from '../../../../catalog/tables/table.js';
import { INTEGER_BITS } from '../../../../catalog/types/numbers/integer.js';
import { typeName } from '../../../../catalog/types/names.js';
import { isReference } from '../../../../catalog/types/system/types.js';
import { entryType, type SqlType } from '../../../../catalog/types/type.js';
import {
  CONTINUATION,
  DateUnit,
  Extension,
  Header,
  IntervalUnit,
  MetadataKey,
  Precision,
  TimeUnit,
  TypeId,
  Version,
} from '../format.js';
import type { Body } from './body.js';
import { byte, flatbuffer, int, long, short, type Table } from './flatbuffer.js';

export type NamedType = Pick<ColumnDefinition, 'name' | 'type'>;

const EXTENSIONS: Partial<Record<SqlType['kind'], string>> = {
  uuid: Extension.uuid,
  json: Extension.json,
  jsonb: Extension.json,
};

function arrowType(type: SqlType): [id: number, parameters: Table] {
  if (isReference(type)) return [TypeId.utf8, []];
  switch (type.kind) {
    case 'boolean':
      return [TypeId.bool, []];
    case 'int2':
    case 'int4':
    case 'int8':
      return [TypeId.int, [int(INTEGER_BITS[type.kind]), byte(true)]];
    case 'float4':
    case 'float8':
      return [TypeId.float, [short(type.kind === 'float4' ? Precision.single : Precision.double)]];
    case 'numeric':
      return [TypeId.decimal, [int(type.precision), int(type.scale), int(128)]];
    case 'date':
      return [TypeId.date, [short(DateUnit.day)]];
    case 'time':
      return [TypeId.time, [short(TimeUnit.micro), int(64)]];
    case 'timestamp':
    case 'timestamptz':
      return [TypeId.timestamp, [short(TimeUnit.micro), type.kind === 'timestamptz' ? 'UTC' : undefined]];
    case 'interval':
      return [TypeId.interval, [short(IntervalUnit.monthDayNano)]];
    case 'uuid':
      return [TypeId.fixedBinary, [int(16)]];
    case 'bytea':
      return [TypeId.binary, []];
    case 'text':
    case 'varchar':
    case 'bpchar':
    case 'json':
    case 'jsonb':
    case 'unknown':
      return [TypeId.utf8, []];
    case 'array':
      return [TypeId.list, []];
    case 'struct':
      return [TypeId.struct, []];
    case 'map':
      return [TypeId.map, []];
  }
}

function childFields(type: SqlType, isEntry: boolean): Table[] {
  if (type.kind === 'array') return [field('item', type.element)];
  if (type.kind === 'map') return [field('entries', entryType(type), 'entry')];
  if (type.kind !== 'struct') return [];
  return type.fields.map((each, place) => field(each.field, each.type, isEntry && place === 0 ? 'key' : undefined));
}

/** Arrow requires a map's entries and keys to be declared free of NULLs. */
function field(name: string, type: SqlType, roleInMap?: 'entry' | 'key'): Table {
  const [id, parameters] = arrowType(type);
  const extension = EXTENSIONS[type.kind];
  const metadata: Table[] = [[MetadataKey.sqlType, typeName(type)]];
  if (extension) metadata.push([MetadataKey.extension, extension], [MetadataKey.extensionDetail, '']);
  const children = childFields(type, roleInMap === 'entry');
  return [
    name,
    byte(!roleInMap),
    byte(id),
    { table: parameters },
    undefined,
    { tables: children },
    { tables: metadata },
  ];
}

const schema = (columns: readonly NamedType[]): Table => [
  undefined,
  { tables: columns.map(({ name, type }) => field(name, type)) },
];

function framed(metadata: Uint8Array): Buffer {
  const frame = Buffer.alloc(8 + Math.ceil(metadata.length / 8) * 8);
  frame.writeInt32LE(CONTINUATION, 0);
  frame.writeInt32LE(frame.length - 8, 4);
  frame.set(metadata, 8);
  return frame;
}

const message = (kind: number, header: Table, bodyBytes: number): Buffer =>
  framed(flatbuffer([short(Version.v5), byte(kind), { table: header }, long(bodyBytes)]));

export const schemaMessage = (columns: readonly NamedType[]): Buffer => message(Header.schema, schema(columns), 0);

export const endOfStream = (): Buffer => framed(new Uint8Array());

export function batchHeader(rows: number, { nodes, buffers, length }: Body, codec?: number): Buffer {
  const compression = codec === undefined ? undefined : { table: [byte(codec)] };
  const batch = [long(rows), { longs: nodes, perStruct: 2 }, { longs: buffers, perStruct: 2 }, compression];
  return message(Header.recordBatch, batch, length);
}

/** `blocks` has the position of each record batch, the length of its header, and that of its body. */
export const footer = (columns: readonly NamedType[], blocks: readonly number[]): Uint8Array =>
  flatbuffer([
    short(Version.v5),
    { table: schema(columns) },
    { longs: [], perStruct: 3 },
    { longs: blocks, perStruct: 3 },
  ]);

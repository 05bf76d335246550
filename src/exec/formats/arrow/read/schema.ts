// What each field of a schema holds, and how its buffers are laid out.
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
  INTERVAL,
  JSON_TYPE,
  JSONB,
  mapOf,
  MAX_PRECISION,
  numeric,
  type SqlType,
  structOf,
  TEXT,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  UUID,
} from '../../../../catalog/types/type.js';
import { provisional } from '../../columns/merging.js';
import { ensure, FileFault, notSupported } from '../../errors.js';
import { Extension, MetadataKey, Precision, TimeUnit, TypeId } from '../format.js';
import type { Table } from './flatbuffer.js';

const MAX_DEPTH = 64;
/** Columns and a struct's fields are matched by a search for each name. */
const MAX_FIELDS = 20_000;
const BAD_TYPE = 'its schema has a malformed type';

/** The buffers of each layout. Views have more, which each batch counts. */
export const BUFFER_COUNTS = {
  none: 0,
  bits: 2,
  fixed: 2,
  offsets: 3,
  views: 2,
  list: 2,
  listView: 3,
  fixedList: 1,
  struct: 1,
  sparseUnion: 1,
  denseUnion: 2,
} as const;

interface Meaning {
  readonly layout: keyof typeof BUFFER_COUNTS;
  readonly type: SqlType;
  /** The bytes of a value or of an offset, or the items of a fixed list. */
  readonly width: number;
  readonly unit?: number;
  readonly isUnsigned?: boolean;
  /** It is a `char(n)` that we wrote. */
  readonly isPadded?: boolean;
  /** What it is, or holds, that we cannot read. */
  readonly refused?: string;
}

export interface Field extends Meaning {
  readonly name: string;
  readonly typeId: number;
  readonly children: readonly Field[];
  /** With one, a record batch has only indexes, and the rest describes the dictionary's values. */
  readonly dictionary?: { readonly id: string; readonly index: Meaning };
}

const laidOut = (layout: Meaning['layout'], type: SqlType, width = 0): Meaning => ({ layout, type, width });
const refusal = (layout: Meaning['layout'], refused: string): Meaning => ({ ...laidOut(layout, TEXT), refused });

function oneOf(value: number, ...allowed: number[]): number {
  ensure(allowed.includes(value), BAD_TYPE);
  return value;
}

function integerMeaning(parameters: Table): Meaning {
  const width = oneOf(parameters.integer(0, 4), 8, 16, 32, 64) / 8;
  const isUnsigned = !parameters.flag(1);
  const needed = isUnsigned ? 2 * width : width;
  const type = needed <= 2 ? INT2 : needed === 4 ? INT4 : needed === 8 ? INT8 : numeric(20, 0);
  return { ...laidOut('fixed', type, width), isUnsigned };
}

function decimalMeaning(parameters: Table): Meaning {
  const [precision, scale] = [parameters.integer(0, 4), parameters.integer(1, 4)];
  const width = oneOf(parameters.integer(2, 4, 128), 32, 64, 128, 256) / 8;
  return precision >= 1 && precision <= MAX_PRECISION && scale >= 0 && scale <= precision
    ? laidOut('fixed', numeric(precision, scale), width)
    : refusal('fixed', `type decimal(${precision},${scale})`);
}

function temporalMeaning(id: number, parameters: Table): Meaning {
  const unit = parameters.integer(0, 2, id === TypeId.timestamp || id === TypeId.interval ? 0 : TimeUnit.milli);
  const as = (type: SqlType, ...widthByUnit: number[]): Meaning => {
    ensure(widthByUnit[unit], BAD_TYPE);
    return { ...laidOut('fixed', type, widthByUnit[unit]), unit };
  };
  if (id === TypeId.date) return as(DATE, 4, 8);
  if (id === TypeId.interval) return as(INTERVAL, 4, 8, 16);
  if (id === TypeId.duration) return as(INTERVAL, 8, 8, 8, 8);
  if (id === TypeId.timestamp) return as(parameters.text(1) ? TIMESTAMPTZ : TIMESTAMP, 8, 8, 8, 8);
  const time = as(TIME, 4, 4, 8, 8);
  ensure(parameters.integer(1, 4, 32) === 8 * time.width, BAD_TYPE);
  return time;
}

function sizeIn(parameters: Table): number {
  const size = parameters.integer(0, 4);
  ensure(size >= 0, BAD_TYPE);
  return size;
}

function meaningOf(id: number, parameters: Table, children: readonly Field[]): Meaning {
  const onlyChild = (): Field => {
    ensure(children.length === 1, BAD_TYPE);
    return children[0];
  };
  switch (id) {
    case TypeId.null:
      return laidOut('none', provisional(TEXT));
    case TypeId.bool:
      return laidOut('bits', BOOLEAN);
    case TypeId.int:
      return integerMeaning(parameters);
    case TypeId.float: {
      const precision = oneOf(parameters.integer(0, 2), ...Object.values(Precision));
      return laidOut('fixed', precision === Precision.double ? FLOAT8 : FLOAT4, 2 << precision);
    }
    case TypeId.decimal:
      return decimalMeaning(parameters);
    case TypeId.date:
    case TypeId.time:
    case TypeId.timestamp:
    case TypeId.interval:
    case TypeId.duration:
      return temporalMeaning(id, parameters);
    case TypeId.binary:
    case TypeId.largeBinary:
      return laidOut('offsets', BYTEA, id === TypeId.binary ? 4 : 8);
    case TypeId.utf8:
    case TypeId.largeUtf8:
      return laidOut('offsets', TEXT, id === TypeId.utf8 ? 4 : 8);
    case TypeId.binaryView:
    case TypeId.utf8View:
      return laidOut('views', id === TypeId.utf8View ? TEXT : BYTEA, 16);
    case TypeId.fixedBinary:
      return laidOut('fixed', BYTEA, sizeIn(parameters));
    case TypeId.list:
    case TypeId.largeList:
      return laidOut('list', arrayOf(onlyChild().type), id === TypeId.list ? 4 : 8);
    case TypeId.listView:
    case TypeId.largeListView:
      return laidOut('listView', arrayOf(onlyChild().type), id === TypeId.listView ? 4 : 8);
    case TypeId.fixedList:
      return laidOut('fixedList', arrayOf(onlyChild().type), sizeIn(parameters));
    case TypeId.map: {
      const { layout, dictionary, children: pair } = onlyChild();
      ensure(layout === 'struct' && !dictionary && pair.length === 2, BAD_TYPE);
      return laidOut('list', mapOf(pair[0].type, pair[1].type), 4);
    }
    case TypeId.struct:
      if (children.length === 0) return refusal('struct', 'a struct of no fields');
      return laidOut('struct', structOf(children.map(({ name, type }) => ({ field: name, type }))));
    case TypeId.union:
      return refusal(parameters.integer(0, 2) === 0 ? 'sparseUnion' : 'denseUnion', 'a union');
    case TypeId.runEndEncoded:
      return refusal('none', 'run-end encoding');
    default:
      throw notSupported(`type number ${id}`);
  }
}

/** An extension that we do not know is read as what it is stored as. */
function withMetadata(meaning: Meaning, metadata: ReadonlyMap<string, string>): Meaning {
  const [extension, sqlType] = [metadata.get(MetadataKey.extension), metadata.get(MetadataKey.sqlType)];
  const { type, layout, width } = meaning;
  if (type === BYTEA && layout === 'fixed' && width === 16 && extension === Extension.uuid) {
    return { ...meaning, type: UUID };
  }
  if (type !== TEXT) return meaning;
  if (extension === Extension.json) return { ...meaning, type: sqlType === 'jsonb' ? JSONB : JSON_TYPE };
  return { ...meaning, isPadded: sqlType?.startsWith('character(') };
}

const hasDictionary = (field: Field): boolean => field.dictionary !== undefined || field.children.some(hasDictionary);

function fieldTables(parent: Table, place: number): Table[] {
  const count = parent.vector(place, 4).length / 4;
  if (count > MAX_FIELDS)
    throw new FileFault(`it has ${count} fields side by side, and ${MAX_FIELDS} is the most`, '54011');
  return parent.tables(place);
}

function fieldOf(table: Table, depth: number): Field {
  if (depth > MAX_DEPTH) throw notSupported(`nesting over ${MAX_DEPTH} levels deep`);
  const children = fieldTables(table, 5).map((child) => fieldOf(child, depth + 1));
  const typeId = table.integer(2, 1);
  const metadata = new Map(table.tables(6).map((pair) => [pair.text(0), pair.text(1)]));
  const meaning = withMetadata(meaningOf(typeId, table.requiredTable(3), children), metadata);
  const encoding = table.table(4);
  const indexType = encoding?.table(1);
  const dictionary = encoding && {
    id: String(encoding.long(0)),
    index: indexType ? integerMeaning(indexType) : laidOut('fixed', INT4, 4),
  };
  const refused =
    meaning.refused ??
    children.find((child) => child.refused)?.refused ??
    (dictionary && children.some(hasDictionary) ? 'a dictionary within a dictionary' : undefined);
  const name = table.text(0);
  ensure(!name.includes('\0'), 'the name of a field has a NUL character');
  return { ...meaning, name, typeId, children, dictionary, refused };
}

export function fieldsOf(schema: Table): Field[] {
  if (schema.integer(0, 2) !== 0) throw notSupported('big-endian data');
  const fields = fieldTables(schema, 1).map((field) => fieldOf(field, 1));
  const lastPlaces = new Map(fields.map(({ name }, place) => [name, place]));
  return fields.map((field, place) =>
    lastPlaces.get(field.name) === place ? field : { ...field, refused: 'a second column of its name' },
  );
}

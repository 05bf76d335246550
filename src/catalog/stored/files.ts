// A managed table's files to and from the metastore's records. What is written here is part of the format.
import { statSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import type { FileRecord } from '../../metastore/records.js';
import type { ManagedFile, ManagedTable } from '../state.js';
import type { ColumnSummary, DataFile, RowGroupSummary } from '../tables/table.js';
import { decodeNested, encodeNested } from '../types/nested/codec.js';
import { isNested, type SqlType } from '../types/type.js';
import type { Present } from '../types/value.js';

type TableShape = Pick<ManagedTable, 'columns' | 'layout'>;
type StoredSummary = Omit<ColumnSummary, 'min' | 'max'> & { min?: string; max?: string };
type StoredRowGroup = Omit<RowGroupSummary, 'columns'> & { columns: Record<number, StoredSummary | undefined> };

/** Values are kept as the numbers that stand for them, which no setting or parser can read differently. */
function encodeValue(value: Present, type: SqlType): string {
  if (isNested(type)) return Buffer.from(encodeNested(value, type)).toString('hex');
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  if (typeof value === 'object' && 'months' in value) return `${value.months} ${value.days} ${value.micros}`;
  return Object.is(value, -0) ? '-0' : String(value);
}

function decodeValue(text: string, type: SqlType): Present {
  switch (type.kind) {
    case 'boolean':
      return text === 'true';
    case 'int2':
    case 'int4':
    case 'float4':
    case 'float8':
    case 'date':
      return Number(text);
    case 'int8':
    case 'numeric':
    case 'time':
    case 'timestamp':
    case 'timestamptz':
      return BigInt(text);
    case 'text':
    case 'varchar':
    case 'bpchar':
    case 'uuid':
    case 'json':
    case 'jsonb':
    case 'unknown':
      return text;
    case 'array':
    case 'struct':
    case 'map':
      return decodeNested(Buffer.from(text, 'hex'), type);
    case 'bytea':
      return new Uint8Array(Buffer.from(text, 'hex'));
    case 'interval': {
      const [months, days, micros] = text.split(' ');
      return { months: Number(months), days: Number(days), micros: BigInt(micros) };
    }
  }
}

function mapBounds<Rest extends object, From, To>(
  { min, max, ...rest }: Rest & { min?: From; max?: From },
  convert: (bound: From) => To,
) {
  return {
    ...rest,
    ...(min !== undefined && { min: convert(min) }),
    ...(max !== undefined && { max: convert(max) }),
  };
}

export const rowsOf = (file: DataFile): number => file.rowGroups.reduce((sum, group) => sum + group.rows, 0);

// The base is the data directory, or the prefix on S3 that stands in for it.
const isOnS3 = (base: string): boolean => base.startsWith('s3://');

export const storedPath = (path: string, base: string): string =>
  isOnS3(base) ? path.slice(base.length + 1) : relative(base, path).replaceAll(sep, '/');
export const pathFrom = (stored: string, base: string): string =>
  isOnS3(base) ? `${base}/${stored}` : join(base, stored);

/**
 * Copying a data directory changes the times. A file that is gone fails the queries that read it, and no others.
 * An object's name is never used twice, so it is read whatever its time.
 */
const modifiedTime = (path: string): number =>
  isOnS3(path) ? 0 : (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);

export function fileRecord(file: ManagedFile, { columns, layout }: TableShape, base: string): FileRecord {
  const rowGroups = file.rowGroups.map((group): StoredRowGroup => ({
    rows: group.rows,
    bytes: group.bytes,
    columns: Object.fromEntries(
      columns.map(({ id, type }, place) => [
        id,
        mapBounds(group.columns[place], (bound: Present) => encodeValue(bound, type)),
      ]),
    ),
  }));
  return {
    path: storedPath(file.path, base),
    position: file.position ?? 0,
    bytes: file.size,
    rows: rowsOf(file),
    bucket: file.bucket ?? null,
    partitionValues: JSON.stringify(
      file.partitionValues.map((value, i) =>
        value === null ? null : encodeValue(value, columns[layout.partitionBy[i]].type),
      ),
    ),
    rowGroups: JSON.stringify(rowGroups),
  };
}

export function fileFrom(record: FileRecord, { columns, layout }: TableShape, base: string): ManagedFile {
  const path = pathFrom(record.path, base);
  const partitionTexts: (string | null)[] = JSON.parse(record.partitionValues);
  const rowGroups: StoredRowGroup[] = JSON.parse(record.rowGroups);
  return {
    path,
    position: record.position,
    size: record.bytes,
    modified: modifiedTime(path),
    partitionValues: partitionTexts.map((text, i) =>
      text === null ? null : decodeValue(text, columns[layout.partitionBy[i]].type),
    ),
    rowGroups: rowGroups.map((group) => ({
      ...group,
      columns: columns.map(({ id, type }) =>
        mapBounds(group.columns[id] ?? {}, (text: string) => decodeValue(text, type)),
      ),
    })),
    ...(record.bucket !== null && { bucket: record.bucket }),
  };
}

import { basename } from 'node:path';
import { SqlError } from '../../../catalog/errors.js';
import type { Environment } from '../../../catalog/functions/definition.js';
import { partitionFolder } from '../../../catalog/partition-path.js';
import type { ColumnDefinition, ColumnSummary, DataFile, TableSnapshot } from '../../../catalog/table.js';
import { parseText, textFormatter } from '../../../catalog/types/text.js';
import { isText } from '../../../catalog/types/type.js';
import type { Value } from '../../../catalog/types/value.js';
import { readFooter } from '../../../exec/formats/parquet/footer.js';
import { summarize } from '../../../exec/formats/parquet/summary.js';
import type { ListedFile } from './listing.js';

export type TableShape = Pick<TableSnapshot, 'columns' | 'layout'>;

/** A folder's name must mean the same to every session. */
export const FOLDER_ENVIRONMENT: Environment = { timeZone: 'UTC', now: 0n, user: '', database: '', schema: null };

/** The item of exactly this name, or else one that differs in case. */
export const named = <Item extends { readonly name: string }>(items: readonly Item[], name: string): Item | undefined =>
  items.find((item) => item.name === name) ?? items.find((item) => item.name.toLowerCase() === name.toLowerCase());

function partitionValue({ path, partition }: ListedFile, { name, type, notNull }: ColumnDefinition): Value {
  const folder = named(partition, name);
  if (!folder) throw new SqlError('42P16', `file "${path}" is in no folder for the partition column "${name}"`);
  if (folder.text === null || (folder.text === '' && !isText(type))) {
    if (notNull) throw new SqlError('23502', `file "${path}" is in the NULL partition of NOT NULL column "${name}"`);
    return null;
  }
  try {
    return parseText(folder.text, type, FOLDER_ENVIRONMENT);
  } catch (error) {
    const { code, message } = SqlError.from(error);
    throw new SqlError(code, `${message}, for the partition column "${name}" of file "${path}"`);
  }
}

/** Spark ends a name with its bucket, as in `part-0-abc_00003.c000.snappy.parquet`. */
function bucketOf(path: string, count: number): number {
  const bucket = Number(/^.*_(\d+)(?:\..*)?$/s.exec(basename(path))?.[1]);
  if (bucket < count) return bucket;
  throw new SqlError('42P16', `the name of file "${path}" does not give one of the table's ${count} buckets`);
}

const constantSummary = (value: Value, rows: number): ColumnSummary =>
  value === null
    ? { nulls: rows, distinct: 0 }
    : {
        min: value,
        max: value,
        nulls: 0,
        distinct: 1,
        ...(typeof value === 'string' && { meanLength: Buffer.byteLength(value) }),
      };

/** Reads the file's footer, and its partition and bucket from its path. */
export function describeFile(file: ListedFile, { columns, layout: { partitionBy, bucketing } }: TableShape): DataFile {
  const identity = { path: file.path, size: file.size, modified: file.modified };
  const partitionValues = partitionBy.map((place) => partitionValue(file, columns[place]));
  const stored = columns.filter((_, place) => !partitionBy.includes(place));
  const rowGroups = summarize(readFooter(identity), stored).map((group) => {
    let nextStored = 0;
    const summaryAt = (place: number): ColumnSummary =>
      partitionBy.includes(place)
        ? constantSummary(partitionValues[partitionBy.indexOf(place)], group.rows)
        : group.columns[nextStored++];
    return { ...group, columns: columns.map((_, place) => summaryAt(place)) };
  });
  return {
    ...identity,
    partitionValues,
    rowGroups,
    ...(bucketing && { bucket: bucketOf(file.path, bucketing.count) }),
  };
}

/** As in `year=2024/month=1`; empty when the table has no partitions. */
export const partitionPath = ({ partitionValues }: DataFile, { columns, layout }: TableShape): string =>
  partitionValues
    .map((value, i) => {
      const { name, type } = columns[layout.partitionBy[i]];
      return partitionFolder(name, value === null ? null : textFormatter(type, FOLDER_ENVIRONMENT)(value));
    })
    .join('/');

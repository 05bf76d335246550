import { basename } from 'node:path';
import { SqlError } from '../../../catalog/errors.js';
import { columnsInFiles, constantSummary, STORED_ENVIRONMENT } from '../../../catalog/tables/file-columns.js';
import { partitionFolder } from '../../../catalog/tables/partition-path.js';
import type {
  ColumnDefinition,
  ColumnSummary,
  DataFile,
  FileIdentity,
  RowGroupSummary,
  StorageFormat,
  TableSnapshot,
} from '../../../catalog/tables/table.js';
import { parseText, textFormatter } from '../../../catalog/types/text.js';
import { isText } from '../../../catalog/types/type.js';
import type { Value } from '../../../catalog/types/value.js';
import { named } from '../../../exec/formats/columns/matching.js';
import { fileFormat, PLAIN_PARQUET } from '../../../exec/formats/index.js';
import type { ListedFile } from './listing.js';

export type TableShape = Pick<TableSnapshot, 'columns' | 'layout'>;

function partitionValue({ path, partition }: ListedFile, column: ColumnDefinition): Value {
  const { name, storedAs = name, type, notNull } = column;
  const folder = named(partition, storedAs);
  if (!folder) throw new SqlError('42P16', `file "${path}" is in no folder for the partition column "${name}"`);
  if (folder.text === null || (folder.text === '' && !isText(type))) {
    if (notNull) throw new SqlError('23502', `file "${path}" is in the NULL partition of NOT NULL column "${name}"`);
    return null;
  }
  try {
    return parseText(folder.text, type, STORED_ENVIRONMENT);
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

/** Equal for two files only if they give the same rows. */
export const versionKey = ({
  path,
  size,
  modified,
  etag,
  revision,
}: FileIdentity & Pick<DataFile, 'revision'>): string => `${size} ${modified} ${etag} ${revision} ${path}\0`;

/** Puts the summaries of a file's partition values among those of the columns that it holds. */
function withPartitionSummaries(
  group: RowGroupSummary,
  partitionValues: readonly Value[],
  { columns, layout: { partitionBy } }: TableShape,
): RowGroupSummary {
  if (partitionBy.length === 0) return group;
  let nextStored = 0;
  const summaryAt = (place: number): ColumnSummary =>
    partitionBy.includes(place)
      ? constantSummary(partitionValues[partitionBy.indexOf(place)], Math.max(group.rows, group.isEstimate ? 1 : 0))
      : group.columns[nextStored++];
  return { ...group, columns: columns.map((_, place) => summaryAt(place)) };
}

/** Has the format cut the file into row groups, and takes its partition and bucket from its path. */
export function describeFile(file: ListedFile, shape: TableShape, format?: StorageFormat): DataFile {
  const { name, options } = format ?? PLAIN_PARQUET;
  const { partitionBy, bucketing } = shape.layout;
  const { partition: _folders, ...identity } = file;
  const partitionValues = partitionBy.map((place) => partitionValue(file, shape.columns[place]));
  const described = fileFormat(name).describe(identity, columnsInFiles({ ...shape, format }), options);
  return {
    ...identity,
    ...described,
    partitionValues,
    rowGroups: described.rowGroups.map((group) => withPartitionSummaries(group, partitionValues, shape)),
    ...(bucketing && { bucket: bucketOf(file.path, bucketing.count) }),
  };
}

/** As in `year=2024/month=1`; empty when the table has no partitions. */
export const partitionPath = (
  { partitionValues }: Pick<DataFile, 'partitionValues'>,
  { columns, layout }: TableShape,
): string =>
  partitionValues
    .map((value, i) => {
      const { name, type } = columns[layout.partitionBy[i]];
      return partitionFolder(name, value === null ? null : textFormatter(type, STORED_ENVIRONMENT)(value));
    })
    .join('/');

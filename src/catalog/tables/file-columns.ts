// How a table's columns relate to those of its files.
import type { Environment } from '../functions/definition.js';
import type { ColumnDefinition, ColumnSummary, DataFile, FileColumnDefinition, TableSnapshot } from './table.js';
import { parseText } from '../types/text.js';
import { INT8, TEXT } from '../types/type.js';
import type { Value } from '../types/value.js';

/** A folder's name, or a stored value, must mean the same to every session. */
export const STORED_ENVIRONMENT: Environment = { timeZone: 'UTC', now: 0n, user: '', database: '', schema: null };

/** The columns that are in the files, under the names that they have there. Only our own files have no `format`. */
export const columnsInFiles = (table: Pick<TableSnapshot, 'columns' | 'layout' | 'format'>): FileColumnDefinition[] =>
  table.columns
    .filter(({ isRowPosition }, place) => !isRowPosition && !table.layout.partitionBy.includes(place))
    .map(({ name, storedAs = name, type, notNull, fill }) => {
      const column: { -readonly [Key in keyof FileColumnDefinition]: FileColumnDefinition[Key] } = {
        name: storedAs,
        type,
      };
      if (notNull) column.notNull = true;
      if (fill !== undefined) column.fill = fill;
      if (!table.format) column.isExact = true;
      return column;
    });

/** What a column holds in a file that lacks it. */
export const fillOf = ({ fill, type }: Pick<ColumnDefinition, 'fill' | 'type'>): Value =>
  fill === undefined ? null : parseText(fill, type, STORED_ENVIRONMENT);

export const constantSummary = (value: Value, rows: number): ColumnSummary =>
  value === null
    ? { nulls: rows, distinct: 0 }
    : {
        min: value,
        max: value,
        nulls: 0,
        distinct: 1,
        ...(typeof value === 'string' && { meanLength: Buffer.byteLength(value) }),
      };

const FILE_PATH_COLUMN = '_file_path';

/** The table with one more column, the last: each row's file. It is a partition column, so it costs nothing to read. */
export function withFilePaths(table: TableSnapshot): TableSnapshot {
  const { columns, layout, files, statistics } = table;
  const withPath = (file: DataFile): DataFile => ({
    ...file,
    partitionValues: [...file.partitionValues, file.path],
    rowGroups: file.rowGroups.map((group) => ({
      ...group,
      columns: [...columns.map((_, place) => group.columns[place] ?? {}), constantSummary(file.path, group.rows)],
    })),
  });
  const summary = { nulls: 0, distinct: files.length, meanLength: files[0]?.path.length };
  return {
    ...table,
    columns: [...columns, { name: FILE_PATH_COLUMN, type: TEXT, notNull: true }],
    layout: { ...layout, partitionBy: [...layout.partitionBy, columns.length] },
    files: files.map(withPath),
    statistics: { ...statistics, columns: [...columns.map((_, place) => statistics.columns[place] ?? {}), summary] },
  };
}

/** The table with one more column, the last: each row's place in its file. Its files must know their numbers of rows. */
export const withRowPositions = (table: TableSnapshot): TableSnapshot => ({
  ...table,
  columns: [...table.columns, { name: '_row_position', type: INT8, notNull: true, isRowPosition: true }],
});

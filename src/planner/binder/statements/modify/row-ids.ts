import { withRowPositions } from '../../../../catalog/tables/file-columns.js';
import type { ColumnSummary, DataFile, TableSnapshot } from '../../../../catalog/tables/table.js';
import { INT4, INT8 } from '../../../../catalog/types/type.js';
import { type Column, newColumn } from '../../../logical/expr.js';
import type { Scan, ScanColumn } from '../../../logical/plan.js';

/** Together they name one row of a snapshot. */
export interface RowId {
  /** The file's place in the snapshot. */
  readonly file: Column;
  /** The row's place in the file. */
  readonly row: Column;
}

export interface IdentifiedScan extends RowId {
  readonly scan: Scan;
  /** The table's own. */
  readonly columns: readonly ScanColumn[];
}

const between = (min: number, max: number): ColumnSummary => ({ min, max, nulls: 0, distinct: max - min + 1 });

const numbered = (file: DataFile, place: number): DataFile => ({
  ...file,
  partitionValues: [...file.partitionValues, place],
  rowGroups: file.rowGroups.map((group) => ({ ...group, columns: [...group.columns, between(place, place)] })),
});

/** Reads the files at `places`, or all. A file's place is given as one more partition column. */
export function scanWithRowIds(table: TableSnapshot, places?: readonly number[]): IdentifiedScan {
  const { layout, statistics } = table;
  const width = table.columns.length;
  const columns = table.columns.map(({ name, type }, index) => ({ ...newColumn(name, type), index }));
  const file = { ...newColumn('file_number', INT4), index: width };
  const row = { ...newColumn('row_index', INT8), index: width + 1 };
  const extended: TableSnapshot = {
    ...table,
    columns: [...table.columns, { name: file.name, type: INT4, notNull: true }],
    layout: { ...layout, partitionBy: [...layout.partitionBy, width] },
    files: (places ?? [...table.files.keys()]).map((place) => numbered(table.files[place], place)),
    statistics: { ...statistics, columns: [...statistics.columns, between(0, table.files.length)] },
  };
  return {
    scan: { kind: 'scan', table: withRowPositions(extended), columns: [...columns, file, row] },
    columns,
    file,
    row,
  };
}

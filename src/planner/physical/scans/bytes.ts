import { storageOf, widthOf } from '../../../catalog/types/storage.js';
import type { SqlType } from '../../../catalog/types/type.js';
import type { ScanField, ScanSource } from '../plan.js';

const GUESSED_TEXT_LENGTH = 16;

const valueBytes = (type: SqlType, meanLength = GUESSED_TEXT_LENGTH): number =>
  widthOf(type) + (storageOf(type) === 'slice' ? meanLength : 0);

/** About how many bytes are decoded for each row, to give these columns. */
export const decodedBytes = ({ table }: ScanSource, columns: readonly ScanField[]): number =>
  columns
    .filter(({ stored }) => stored !== undefined)
    .reduce((sum, { type, index }) => sum + valueBytes(type, table.statistics.columns[index]?.meanLength), 0);

/** About what share of the table's bytes these columns have. */
export function shareOfRowRead(source: ScanSource, columns: readonly ScanField[]): number {
  const { columns: all, statistics } = source.table;
  const rowBytes = all.reduce(
    (sum, { type }, index) => sum + valueBytes(type, statistics.columns[index]?.meanLength),
    0,
  );
  return decodedBytes(source, columns) / Math.max(1, rowBytes);
}

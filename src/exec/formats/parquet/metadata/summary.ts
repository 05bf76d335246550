import { constantSummary, fillOf } from '../../../../catalog/tables/file-columns.js';
import type {
  ColumnBounds,
  ColumnDefinition,
  ColumnSummary,
  RowGroupSummary,
} from '../../../../catalog/tables/table.js';
import { typeName } from '../../../../catalog/types/names.js';
import { storageOf } from '../../../../catalog/types/storage.js';
import type { SqlType } from '../../../../catalog/types/type.js';
import { UUID_TEXT_BYTES } from '../../binary/kernels.js';
import { inFile } from '../errors.js';
import { LENGTH_BYTES, Physical, Statistic } from '../format.js';
import { decodeBounds } from './bounds.js';
import type { Chunk, Footer } from './footer.js';
import type { FlatColumn } from './leaf.js';
import { matchColumn } from './matching.js';
import { leavesOf, type NestedColumn } from './schema.js';

const PAGE_HEADER_BYTES = 14;
const GUESSED_TEXT_BYTES = 16;

export function summarize(footer: Footer, columns: readonly ColumnDefinition[]): RowGroupSummary[] {
  const matches = columns.map((column) => matchColumn(footer, column));
  try {
    return footer.rowGroups.map(({ rows, chunks }) => ({
      rows,
      bytes: chunks.reduce((sum, chunk) => sum + chunk.bytes, 0),
      columns: matches.map((column, index) => {
        if (!column) return constantSummary(fillOf(columns[index]), rows);
        if ('shape' in column) return summarizeNested(column, chunks, rows);
        return summarizeChunk(chunks[column.leaf], rows, column, columns[index].type, footer.ordered[column.leaf]);
      }),
    }));
  } catch (thrown) {
    throw inFile(thrown, footer.file.path);
  }
}

const knownBounds = new WeakMap<Footer, Map<string, readonly ColumnBounds[]>>();

/** By row group. Every task of a scan may ask, so they are kept for as long as the footer is. */
export function columnBounds(footer: Footer, column: ColumnDefinition): readonly ColumnBounds[] {
  const summarizeColumn = () => summarize(footer, [column]).map(({ columns }) => columns[0]);
  const match = matchColumn(footer, column);
  if (!match || 'shape' in match) return summarizeColumn();
  const known = knownBounds.get(footer) ?? new Map<string, readonly ColumnBounds[]>();
  const key = `${match.leaf} ${typeName(column.type)}`;
  const bounds = known.get(key) ?? summarizeColumn();
  knownBounds.set(footer, known.set(key, bounds));
  return bounds;
}

/** The statistics of its leaves say nothing certain of a nested value. */
function summarizeNested({ shape }: NestedColumn, chunks: readonly Chunk[], rows: number): ColumnSummary {
  const leafBytes = (leaf: FlatColumn): number => {
    const chunk = chunks[leaf.leaf];
    return chunk.values && chunk.values * (1 + meanLength(chunk, leaf, chunk.values, undefined));
  };
  return { meanLength: leavesOf(shape).reduce((sum, leaf) => sum + leafBytes(leaf), 0) / Math.max(1, rows) };
}

function summarizeChunk(
  chunk: Chunk,
  rows: number,
  column: FlatColumn,
  wanted: SqlType,
  ordered: boolean,
): ColumnSummary {
  const { statistics } = chunk;
  const stated = (id: number) => {
    const count = statistics?.integer(id);
    return count !== undefined && count >= 0 && count <= rows ? count : undefined;
  };
  const nulls = column.optional ? stated(Statistic.nulls) : 0;
  const values = rows - (nulls ?? 0);
  if (values === 0) return { nulls, distinct: 0 };

  const statedDistinct = stated(Statistic.distinct) || undefined;
  const length = meanLength(chunk, column, values, statedDistinct);
  const entries = Math.round(dictionarySize(chunk) / (column.width || length + LENGTH_BYTES));
  const summary = {
    ...(statistics && decodeBounds(statistics, column, wanted, ordered)),
    nulls,
    distinct: statedDistinct ?? (chunk.dictionaryBytes ? Math.min(Math.max(entries, 1), values) : undefined),
    meanLength: storageOf(column.type) === 'slice' ? length : undefined,
  };
  return Object.fromEntries(Object.entries(summary).filter(([, value]) => value !== undefined));
}

/** The footer has only the compressed size. Codes hardly compress, so what the chunk saved is put down to the entries. */
function dictionarySize({ dictionaryBytes, bytes, uncompressedBytes }: Chunk): number {
  const stored = Math.max(0, dictionaryBytes - PAGE_HEADER_BYTES);
  const bestRatio = stored < 128 ? 1 : 4;
  return Math.min(stored + Math.max(0, uncompressedBytes - bytes), stored * bestRatio);
}

function meanLength(chunk: Chunk, column: FlatColumn, values: number, distinct: number | undefined): number {
  if (column.physical !== Physical.byteArray) return column.form === 'uuid' ? UUID_TEXT_BYTES : column.width;
  if (chunk.textBytes !== undefined) return Math.max(0, chunk.textBytes / values);
  if (!chunk.dictionaryBytes) return Math.max(1, chunk.uncompressedBytes / values - LENGTH_BYTES);
  if (distinct) return Math.max(1, dictionarySize(chunk) / distinct - LENGTH_BYTES);
  const [min, max] = [chunk.statistics?.bytes(Statistic.min), chunk.statistics?.bytes(Statistic.max)];
  return min && max ? (min.length + max.length) / 2 : GUESSED_TEXT_BYTES;
}

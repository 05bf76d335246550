// Cuts a file into stretches that tasks read alone. A line belongs to the range in which it starts.
import type { RowGroupSummary } from '../../../catalog/tables/table.js';
import { firstBytes } from './byte-source.js';
import { CR, LF, type TextFile } from './text-file.js';

const MIN_RANGE_BYTES = 2 ** 22;
const MAX_RANGE_BYTES = 2 ** 25;
const MAX_RANGES = 2 ** 16;
const SEARCH_BYTES = 2 ** 14;

/** Offsets that need not be the starts of lines. The last range has no end. */
export interface TextRange {
  readonly from: number;
  readonly to?: number;
}

interface Cutting {
  /** Where the first row begins. */
  readonly start: number;
  readonly columns: number;
  readonly meanRowBytes: number;
  /** Infinity for a file that must be read in one piece. */
  readonly splitSize?: number;
}

/** Each has a `TextRange` as its detail. */
export function cutIntoRanges(file: TextFile, { start, columns, meanRowBytes, splitSize }: Cutting): RowGroupSummary[] {
  const bytes = Math.max(1, file.identity.size - start);
  const wanted = splitSize ?? Math.min(Math.max(bytes / 16, MIN_RANGE_BYTES), MAX_RANGE_BYTES);
  const count = file.isSeekable ? Math.min(Math.ceil(bytes / wanted), MAX_RANGES) || 1 : 1;
  const cut = (index: number): number => start + Math.floor((bytes * index) / count);
  const rows = Math.ceil(Math.max(1, file.estimatedBytes - start) / count / Math.max(1, meanRowBytes));
  const summaries = Array.from({ length: columns }, () => ({}));
  return Array.from({ length: count }, (_, index) => ({
    rows,
    isEstimate: true,
    bytes: cut(index + 1) - cut(index),
    columns: summaries,
    detail: (index + 1 < count ? { from: cut(index), to: cut(index + 1) } : { from: cut(index) }) satisfies TextRange,
  }));
}

/** The first start of a line at or after an offset above 0, or else the end of the file. */
export function lineStartFrom(file: TextFile, offset: number): number {
  for (let position = offset - 1; position < file.identity.size; position += SEARCH_BYTES) {
    const bytes = firstBytes(file.from(position), SEARCH_BYTES + 1);
    const at = bytes.subarray(0, SEARCH_BYTES).findIndex((byte) => byte === LF || byte === CR);
    if (at >= 0) return position + at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1);
  }
  return file.identity.size;
}

/** The offsets of a range's lines, for formats whose rows hold no line break. `start` is that of the first range. */
export const wholeLines = (file: TextFile, { from, to }: TextRange, start: number): { from: number; to: number } => ({
  from: from > start ? lineStartFrom(file, from) : from,
  to: to === undefined ? Infinity : lineStartFrom(file, to),
});

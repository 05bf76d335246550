// The first rows of a file, and the dialect that they show.
import { SqlError } from '../../../catalog/errors.js';
import type { Arena } from '../../memory/arena.js';
import { firstBytes } from '../text/byte-source.js';
import { LineWindow } from '../text/line-window.js';
import type { TextFile } from '../text/text-file.js';
import type { ReadOptions } from './options.js';
import { type CsvRecord, type Dialect, hasBadQuote, Rule, Scanner, TRIMMED } from './scanner.js';

const HEAD_ROWS = 64;
const HEAD_BYTES = 2 ** 20;
const WINDOW_BYTES = 2 ** 15;
const MAX_COLUMNS = 4096;
/** Longer than any name, number or date. */
export const MAX_CELL_BYTES = 2048;
/** Where several fit as well, the first is taken: a comma is the likeliest to stand inside a value. */
const DELIMITERS = ['\t', ';', ',', '|'];

export interface HeadRow extends Pick<CsvRecord, 'fields' | 'fault' | 'faultyField'> {
  readonly offset: number;
  /** The offset of its line break. */
  readonly end: number;
  /** Trimmed, and '' for NULL. */
  readonly cells: readonly string[];
  /** Whether every delimiter has a space after it. Undefined if all are followed by a quote or by nothing. */
  readonly isSpaced: boolean | undefined;
}

/** With no `width`, the rows have no cells. */
function headRows(parent: Arena, file: TextFile, dialect: Dialect, start: number, width = 0): HeadRow[] {
  const arena = parent.child();
  const fields = Array.from({ length: width }, (_, field) => field);
  const scanner = new Scanner(arena, { ...dialect, skipsBlankRows: true }, width, fields, HEAD_ROWS);
  const window = new LineWindow(arena, file, start, { bytes: WINDOW_BYTES });
  const quote = dialect.quote.charCodeAt(0);
  const head: HeadRow[] = [];
  for (const rows of scanner.batches(window)) {
    const columns = fields.map((field) => scanner.texts(field, TRIMMED, MAX_CELL_BYTES));
    const initials = fields.slice(1).map((field) => scanner.texts(field, Rule.isText, 1));
    for (let row = 0; row < rows; row++) {
      const record = scanner.record(row);
      const isPadded = (texts: string[], i: number): boolean =>
        texts[row] === ' ' || texts[row] === '' || arena.memory.bytes[scanner.addressOf(i + 1, row) - 1] === quote;
      head.push({
        fields: record.fields,
        fault: record.fault,
        faultyField: record.faultyField,
        offset: window.offsetOf(record.start),
        end: window.offsetOf(record.end),
        cells: columns.slice(0, record.fields).map((texts) => texts[row]),
        isSpaced: initials.every(isPadded) && (initials.some((texts) => texts[row] === ' ') || undefined),
      });
    }
    if (head.length >= HEAD_ROWS || (head.length > 1 && window.offsetOf(scanner.next) > start + HEAD_BYTES)) break;
  }
  arena.release();
  return head;
}

/** The offset of the line that follows `count` others. */
export function afterLines(parent: Arena, file: TextFile, start: number, count: number): number {
  if (count === 0) return start;
  const arena = parent.child();
  const lines = { delimiter: '\0', quote: '', escape: '', comment: '', nullValue: '', skipsBlankRows: false };
  const scanner = new Scanner(arena, lines, 1);
  const window = new LineWindow(arena, file, start, { bytes: WINDOW_BYTES });
  let left = count;
  for (const rows of scanner.batches(window)) {
    if (rows > left) scanner.next = scanner.record(left).start;
    if ((left -= rows) < 0) break;
  }
  arena.release();
  return window.offsetOf(scanner.next);
}

/** How many of the rows have the commonest number of fields, if that is more than one. */
function agreement(rows: readonly HeadRow[]): number {
  const counts = new Map<number, number>();
  for (const row of rows)
    if (row.fields > 1 && !hasBadQuote(row)) counts.set(row.fields, (counts.get(row.fields) ?? 0) + 1);
  const share = Math.max(0, ...counts.values()) / rows.length;
  return share >= 0.5 || rows[0]?.fields > 1 ? share : 0;
}

/** `start` lies past the lines to skip and Excel's `sep=` line. */
export function readHead(
  arena: Arena,
  file: TextFile,
  options: ReadOptions,
): { dialect: Dialect; start: number; rows: HeadRow[] } {
  const { quote, comment, nullValue, skipsBlankRows } = options;
  let start = afterLines(arena, file, file.coding.start, options.skip ?? 0);
  const [, announced] = /^"?sep=([^\r\n"])"?\1*[\r\n]/i.exec(firstBytes(file.from(start), 256).toString()) ?? [];
  if (announced) start = afterLines(arena, file, start, 1);

  const given = options.delimiter ?? announced;
  const trial = (delimiter: string, escape: string) => {
    const dialect = { delimiter, quote, escape, comment, nullValue, skipsBlankRows };
    const rows = headRows(arena, file, dialect, start);
    return { dialect, rows, score: agreement(rows), badQuotes: rows.filter(hasBadQuote).length };
  };
  const top = firstBytes(file.from(start), Math.min(WINDOW_BYTES, file.estimatedBytes));
  const present = DELIMITERS.filter((mark) => mark !== quote && (mark === ',' || top.includes(mark)));
  const trials = (given ? [given] : present.length > 0 ? present : [';']).map((delimiter) => {
    const doubling = trial(delimiter, options.escape ?? quote);
    // Spark puts a backslash before a quote.
    const escaping = doubling.badQuotes > 0 && options.escape === undefined ? trial(delimiter, '\\') : undefined;
    return escaping?.badQuotes === 0 ? escaping : doubling;
  });
  const best = trials.reduce((most, each) => (each.score > most.score ? each : most));
  const { dialect, rows } = best.score > 0 ? best : (trials.find((each) => each.dialect.delimiter === ',') ?? best);

  const width = Math.max(1, ...rows.map(({ fields }) => fields));
  if (rows[0]?.fields > MAX_COLUMNS) throw new SqlError('54011', `${file.name} has more than ${MAX_COLUMNS} columns`);
  return {
    dialect,
    start,
    rows: headRows(arena, file, { ...dialect, nullValue: '' }, start, Math.min(width, MAX_COLUMNS)),
  };
}

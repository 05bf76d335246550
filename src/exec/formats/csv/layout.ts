import type { ColumnDefinition } from '../../../catalog/tables/table.js';
import type { Arena } from '../../memory/arena.js';
import { isCorruptColumn } from '../text/options.js';
import type { TextFile } from '../text/text-file.js';
import { faultError } from './faults.js';
import { afterLines, type HeadRow, readHead } from './head.js';
import { columnNames, guessHeader, titleRows, usedWidth } from './header.js';
import type { ReadOptions } from './options.js';
import { type Dialect, hasBadQuote } from './scanner.js';

/** Where a file's rows are, and how they are cut. Plain data. */
export interface Layout {
  readonly dialect: Dialect;
  /** The offset of the first row of data. */
  readonly start: number;
  readonly width: number;
  readonly hasHeader: boolean;
  readonly trimsLeading: boolean;
}

export interface Survey {
  readonly layout: Layout;
  readonly names: readonly string[];
  /** The first rows of data. */
  readonly body: readonly HeadRow[];
}

/** Undefined for a file with no rows. What had to be guessed is added to the file's notices. */
export function survey(
  arena: Arena,
  file: TextFile,
  options: ReadOptions,
  tableColumns?: readonly ColumnDefinition[],
): Survey | undefined {
  const columns = tableColumns?.filter(({ name }) => !isCorruptColumn(name, options));
  const { dialect, start, rows: head } = readHead(arena, file, options);
  if (head.length === 0) {
    if (options.skipsBlankRows || !columns) return undefined;
    return {
      layout: { dialect, start, width: columns.length, hasHeader: false, trimsLeading: false },
      names: [],
      body: [],
    };
  }
  const title = options.header === false || options.skip !== undefined ? 0 : titleRows(head, options);
  const rows = head.slice(title);
  const [first] = rows;
  const guess = options.header === undefined && title === 0 ? guessHeader(rows, options, columns) : undefined;
  const hasHeader = options.header ?? guess?.isHeader ?? true;
  const body = hasHeader ? rows.slice(1) : rows;
  if (hasHeader && hasBadQuote(first)) throw faultError(file, first.offset, first, first.fields, []);

  if (title > 0) {
    const line = file.lineAt(first.offset);
    file.notices.push(
      `${file.name} has its header on line ${line}, and what is above is left out; the option skip settles it`,
    );
  } else if (guess?.isDoubtful) {
    file.notices.push(
      `the first row of ${file.name} is read as ${hasHeader ? 'a header' : 'data'}; the option header settles it`,
    );
  }
  // Delimiters at the ends of lines make no column.
  const used = Math.min(first.fields, Math.max(1, ...rows.map(usedWidth)));
  const width = hasHeader ? used : options.enforceSchema !== false && columns ? columns.length : first.fields;
  const layout = {
    dialect,
    start: hasHeader ? afterLines(arena, file, first.end, 1) : start,
    width,
    hasHeader,
    trimsLeading: options.trimsLeading ?? (!!first.isSpaced && rows.every((row) => row.isSpaced !== false)),
  };
  return { layout, names: columnNames(hasHeader ? first.cells : [], width), body };
}

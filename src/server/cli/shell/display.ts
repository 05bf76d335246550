import stringWidth from 'string-width';
import type { ResultColumn } from '../clients/client.js';
import { type FormatName, FORMATS, printable, type ResultFormat, rowCountLine } from '../formats.js';
import type { Display } from '../runner.js';
import { ProgressBar } from './progress-bar.js';

/** A value to a line, for rows that are too wide for the screen. */
function records(columns: readonly ResultColumn[]): ResultFormat {
  const names = columns.map(({ name }) => printable(name));
  const width = Math.max(0, ...names.map((name) => stringWidth(name)));
  const labels = names.map((name) => `${name}${' '.repeat(width - stringWidth(name))} | `);
  let count = 0;
  const record = (row: readonly (string | null)[]): string =>
    `-[ RECORD ${++count} ]-\n${row.map((value, i) => `${labels[i]}${printable(value ?? 'NULL')}\n`).join('')}`;
  return { rows: (rows) => rows.map(record).join(''), end: () => rowCountLine(count) };
}

/** How the shell shows things: for a person at a terminal. */
export class ShellDisplay implements Display {
  isExpanded = false;
  isTimed = true;
  readonly width = (text: string): number => stringWidth(text);
  readonly progress = ProgressBar.fitsTerminal ? new ProgressBar() : undefined;

  constructor(readonly formatName: FormatName) {}

  format(columns: readonly ResultColumn[]): ResultFormat {
    if (this.isExpanded) return records(columns);
    if (this.formatName === 'table') return FORMATS.table(columns, this.width);
    const format = FORMATS[this.formatName](columns);
    if (!process.stdout.isTTY) return format;
    return { rows: (rows) => this.harmless(format.rows(rows)), end: () => this.harmless(format.end()) };
  }

  harmless(text: string): string {
    return text.replace(/[^\n\t]+/g, printable);
  }
}

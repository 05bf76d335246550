// Tells JSON Lines from whole documents, by the start of a file.
import { SqlError } from '../../../catalog/errors.js';
import type { Arena } from '../../memory/arena.js';
import { firstBytes } from '../text/byte-source.js';
import { CR, LF, type TextCoding, type TextFile } from '../text/text-file.js';
import type { ReadOptions } from './options.js';
import { NO_KEYS, Scanner } from './scanner.js';

const HEAD_BYTES = 2 ** 18;

/** A file's `detail`. */
export interface JsonFile {
  readonly coding: TextCoding;
  /** No row holds a line break, so the file can be split, and a bad row can be passed. */
  readonly isLines: boolean;
}

/** Undefined if bad syntax comes before any row that spans lines. */
function firstRowsSpanLines(arena: Arena, file: TextFile, options: ReadOptions): boolean | undefined {
  const stretch = { from: file.coding.start, to: Infinity };
  const scanner = new Scanner(arena, file, stretch, { ...options, ...NO_KEYS, isLines: false });
  const { bytes } = arena.memory;
  try {
    for (const batches = scanner.batches(); !batches.next().done;) {
      for (let row = 0; row < scanner.rows; row++) {
        const text = bytes.subarray(scanner.rowStart(row), scanner.rowEnd(row));
        if (text.includes(LF) || text.includes(CR)) return true;
      }
      if (scanner.rows > 0 && scanner.window.offsetOf(scanner.window.end) >= HEAD_BYTES) break;
    }
    return false;
  } catch (error) {
    if (error instanceof SqlError && error.code === '22P02') return undefined;
    throw error;
  }
}

export function isJsonLines(arena: Arena, file: TextFile, options: ReadOptions): boolean {
  if (options.multiLine !== undefined) return !options.multiLine;
  const head = firstBytes(file.from(file.coding.start), HEAD_BYTES).toString('latin1');
  if (/^\s*\[/.test(head)) return false;
  const spans = firstRowsSpanLines(arena, file, options);
  // The second line of a pretty-printed object is an indented key.
  return spans === undefined ? !/^\s*\{[^\r\n]*[\r\n]+[ \t]+"/.test(head) : !spans;
}

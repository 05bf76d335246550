// The errors for rows that cannot be read.
import { SqlError } from '../../../catalog/errors.js';
import { MAX_JSON_DEPTH } from '../../../catalog/types/json/parser.js';
import { firstBytes } from '../text/byte-source.js';
import { MODE_HINT } from '../text/options.js';
import { CR, LF, shortened, type TextFile } from '../text/text-file.js';

/** By the numbers in kernels/json/syntax.ts. */
const SYNTAX_FAULTS = [
  '',
  'expected a value',
  'expected a key in double quotes',
  'expected ":"',
  'expected "," or "}"',
  'expected "," or "]"',
  'expected a digit',
  'expected a valid escape',
  'expected a closing quote',
  `expected at most ${MAX_JSON_DEPTH} levels of nesting`,
  'expected an object as a row',
];
export const NOT_AN_OBJECT = 10;
export const UNKNOWN_KEY = 11;

/** No type takes a text with this fault. */
const BAD_CHARACTER = '22P05';
const PIECE_BYTES = 2 ** 18;
const INFERRED = 'The columns were inferred from a sample. Declare them, or set the option samplingRatio to 1.';
const MULTI_LINE = `The file was read as one row to a line. The option multiLine 'true' lets rows span lines.`;

/** In characters, from 1. It reads all that lies before. */
function columnAt(file: TextFile, offset: number): number {
  const source = file.from(file.coding.start);
  let column = 1;
  for (let left = offset - file.coding.start; left > 0; left -= PIECE_BYTES) {
    const bytes = firstBytes(source, Math.min(left, PIECE_BYTES));
    const lineStart = Math.max(bytes.lastIndexOf(LF), bytes.lastIndexOf(CR)) + 1;
    if (lineStart > 0) column = 1;
    for (let at = lineStart; at < bytes.length; at++) column += Number((bytes[at] & 0xc0) !== 0x80);
  }
  return column;
}

/** `rest` is some of the text from the fault on. */
export function syntaxError(file: TextFile, offset: number, fault: number, rest: string, isLines: boolean): SqlError {
  const endsLine = /^[\r\n]/.test(rest);
  const [token] = /^(\w+|.)?/su.exec(rest) as RegExpExecArray;
  const found = endsLine ? 'the end of the line' : token ? JSON.stringify(token) : 'the end of the file';
  const advice = [isLines && endsLine && MULTI_LINE, (isLines || fault === NOT_AN_OBJECT) && MODE_HINT];
  return file.errorAt(offset, '22P02', `${SYNTAX_FAULTS[fault]}, but found ${found}`, {
    column: String(columnAt(file, offset)),
    hint: advice.filter(Boolean).join(' ') || undefined,
  });
}

export const unknownKey = (key: string): SqlError =>
  new SqlError('22P04', `the key "${shortened(key, 80)}" is not in the schema`);

export function valueError(file: TextFile, offset: number, error: SqlError, isExact: boolean, key?: string): SqlError {
  return file.errorAt(offset, error.code, shortened(error.message), {
    detail: error.details.detail,
    hint: [error.details.hint, isExact && error.code !== BAD_CHARACTER && INFERRED, MODE_HINT]
      .filter(Boolean)
      .join(' '),
    column: `${columnAt(file, offset)}${key === undefined ? '' : ` (key "${key}")`}`,
  });
}

// The CopyData messages of COPY TO STDOUT: one for each row, as clients expect.
import type { Environment } from '../../catalog/functions/definition.js';
import type { ResultChunk } from '../../exec/driver/result-chunk.js';
import type { CopyOptions } from '../../planner/binder/statements/portals/copy-options.js';
import type { ByteWriter } from '../encoding/byte-writer.js';
import { DataRows } from '../encoding/data-rows.js';
import { BINARY_SIGNATURE, BINARY_TRAILER } from '../session/copy/binary-records.js';
import type { CopyStream } from '../session/statements/action.js';

const COPY_DATA = 'd'.charCodeAt(0);
const LF = 0x0a;
const CR = 0x0d;
const BACKSLASH = 0x5c;
const END_MARKER = Buffer.from('\\.');
const LETTERS = new Map(
  Object.entries({ b: 8, t: 9, n: LF, v: 11, f: 12, r: CR }).map(([letter, byte]) => [byte, letter.charCodeAt(0)]),
);

/** Writes rows in one of COPY's three formats. */
export class CopyWriter {
  private readonly options: CopyOptions;
  private readonly nullBytes: Buffer;
  private readonly delimiter: number;
  /** By byte: whether a field that holds it must be escaped or quoted. */
  private readonly isSpecial = new Uint8Array(256);
  /** PostgreSQL sends the binary header in the first row's message, and psycopg reads rows by message. */
  private owesSignature: boolean;

  constructor(
    private readonly stream: CopyStream,
    private readonly environment: Environment,
  ) {
    const { format, delimiter, nullText, quote } = (this.options = stream.options);
    this.nullBytes = Buffer.from(nullText);
    this.delimiter = delimiter.charCodeAt(0);
    this.owesSignature = format === 'binary';
    const special = format === 'csv' ? [LF, CR, quote.charCodeAt(0)] : [BACKSLASH, ...LETTERS.keys()];
    for (const byte of [this.delimiter, ...special]) this.isSpecial[byte] = 1;
  }

  begin(out: ByteWriter): void {
    if (!this.options.header) return;
    const start = this.open(out);
    this.stream.columns.forEach(({ name }, i) => {
      if (i > 0) out.byte(this.delimiter);
      const from = out.length;
      this.protect(out.text(name), from, false);
    });
    this.close(out.byte(LF), start);
  }

  rowsOf(chunk: ResultChunk): DataRows {
    const isBinary = this.options.format === 'binary';
    const formats = chunk.types.map(() => (isBinary ? 'binary' : 'text'));
    return new DataRows(chunk, formats, this.environment, (out, rows, row) => {
      const start = this.open(out);
      if (isBinary) rows.writeFields(out, row);
      else this.writeLine(out, rows, row);
      this.close(out, start);
    });
  }

  end(out: ByteWriter): void {
    if (this.options.format !== 'binary') return;
    const start = this.open(out);
    this.close(out.int16(BINARY_TRAILER), start);
  }

  private open(out: ByteWriter): number {
    const start = out.byte(COPY_DATA).length;
    out.int32(0);
    if (this.owesSignature) out.copy(BINARY_SIGNATURE).int32(0).int32(0);
    this.owesSignature = false;
    return start;
  }

  private close(out: ByteWriter, start: number): void {
    out.setInt32(start, out.length - start);
  }

  private writeLine(out: ByteWriter, rows: DataRows, row: number): void {
    const { forceQuote } = this.options;
    for (let column = 0; column < forceQuote.length; column++) {
      if (column > 0) out.byte(this.delimiter);
      const from = out.length;
      if (rows.writeCell(out, row, column)) this.protect(out, from, forceQuote[column]);
      else out.copy(this.nullBytes);
    }
    out.byte(LF);
  }

  /** Escapes or quotes the field that has just been written, if it needs that. */
  private protect(out: ByteWriter, from: number, isForced: boolean): void {
    const { bytes, length } = out;
    const isCsv = this.options.format === 'csv';
    let isNeeded = isForced;
    for (let at = from; at < length && !isNeeded; at++) isNeeded = this.isSpecial[bytes[at]] === 1;
    const spells = (text: Buffer): boolean => length - from === text.length && text.compare(bytes, from, length) === 0;
    isNeeded ||= isCsv && (spells(this.nullBytes) || (this.stream.columns.length === 1 && spells(END_MARKER)));
    if (!isNeeded) return;
    const field = Buffer.from(bytes.subarray(from, length));
    out.length = from;
    if (isCsv) return this.writeQuoted(out, field);
    for (const byte of field) {
      if (this.isSpecial[byte]) out.byte(BACKSLASH).byte(LETTERS.get(byte) ?? byte);
      else out.byte(byte);
    }
  }

  private writeQuoted(out: ByteWriter, field: Buffer): void {
    const [quote, escape] = [this.options.quote.charCodeAt(0), this.options.escape.charCodeAt(0)];
    out.byte(quote);
    for (const byte of field) {
      if (byte === quote || byte === escape) out.byte(escape);
      out.byte(byte);
    }
    out.byte(quote);
  }
}

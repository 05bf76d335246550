import { decodeUtf8 } from '../../../catalog/types/characters.js';
import type { CopyOptions } from '../../../planner/binder/statements/portals/copy-options.js';
import { csvFields, textFields } from './fields.js';
import { badCopyData, type CopyRecord, type RecordReader, rowTooLong } from './records.js';

const LF = 0x0a;
const CR = 0x0d;
const BACKSLASH = 0x5c;
const END_MARKER = '\\.';

/** The records of the text and CSV formats. As in PostgreSQL, every line must end as the first one does. */
export class LineRecords implements RecordReader<string> {
  line = 1;

  private readonly isCsv: boolean;
  private readonly quote: number;
  private readonly escape: number;
  private skipsLine: boolean;
  /** Of the line so far. */
  private parts: Buffer[] = [];
  private partBytes = 0;
  private ending?: 'lf' | 'cr' | 'crlf';
  private isQuoted = false;
  private followsEscape = false;
  /** A line has just ended in a carriage return, to which a line feed may belong. */
  private followsCr = false;
  private hasEnded = false;

  constructor(
    private readonly options: CopyOptions,
    private readonly maxBytes: number,
  ) {
    this.isCsv = options.format === 'csv';
    this.quote = this.isCsv ? options.quote.charCodeAt(0) : -1;
    this.escape = !this.isCsv ? BACKSLASH : options.escape === options.quote ? -1 : options.escape.charCodeAt(0);
    this.skipsLine = options.header === true;
  }

  *read(bytes: Buffer): Iterable<CopyRecord<string>> {
    for (let start = 0; start < bytes.length && !this.hasEnded;) {
      if (this.followsCr) {
        if (this.finishCr(bytes[start] === LF)) start++;
        continue;
      }
      const end = this.findEnd(bytes, start);
      this.keep(bytes.subarray(start, end));
      if (end === bytes.length) return;
      this.checkEnding(bytes[end]);
      const record = this.takeLine();
      if (record) yield record;
      if (!this.followsCr) this.line++;
      start = end + 1;
    }
  }

  *end(): Iterable<CopyRecord<string>> {
    const record = this.partBytes > 0 && !this.hasEnded ? this.takeLine() : undefined;
    if (record) yield record;
  }

  /** The place of the byte that ends the line, or the length if it goes on. */
  private findEnd(bytes: Buffer, start: number): number {
    const { quote, escape, isCsv } = this;
    let { isQuoted, followsEscape } = this;
    let at = start;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      const isEscaped = followsEscape;
      followsEscape = !isEscaped && byte === escape && (isQuoted || !isCsv);
      if (byte === quote && !isEscaped) isQuoted = !isQuoted;
      if (byte !== LF && byte !== CR) continue;
      if (!isQuoted && !isEscaped) break;
      if (isQuoted && byte === (this.ending === 'lf' ? LF : CR)) this.line++;
    }
    this.isQuoted = isQuoted;
    this.followsEscape = followsEscape;
    return at;
  }

  private keep(part: Buffer): void {
    this.partBytes += part.length;
    if (this.partBytes > this.maxBytes) throw rowTooLong(this.maxBytes);
    this.parts.push(part);
  }

  private checkEnding(byte: number): void {
    if (byte === LF && (this.ending ??= 'lf') !== 'lf') throw this.stray('newline', '\\n');
    if (byte === CR && this.ending === 'lf') throw this.stray('carriage return', '\\r');
    this.followsCr = byte === CR && this.ending !== 'cr';
  }

  private finishCr(isLfNext: boolean): boolean {
    if (!isLfNext && this.ending === 'crlf') throw this.stray('carriage return', '\\r');
    this.ending = isLfNext ? 'crlf' : 'cr';
    this.followsCr = false;
    this.line++;
    return isLfNext;
  }

  private stray(what: string, escaped: string): Error {
    return this.isCsv
      ? badCopyData(`unquoted ${what} found in data`, `Use quoted CSV field to represent ${what}.`)
      : badCopyData(`literal ${what} found in data`, `Use "${escaped}" to represent ${what}.`);
  }

  private takeLine(): CopyRecord<string> | undefined {
    const { parts, options, skipsLine } = this;
    const text = decodeUtf8(parts.length === 1 ? parts[0] : Buffer.concat(parts));
    this.parts = [];
    this.partBytes = 0;
    this.skipsLine = false;
    this.hasEnded = text === END_MARKER;
    if (this.hasEnded || skipsLine) return undefined;
    return this.isCsv ? csvFields(text, options) : textFields(text, options);
  }
}

import { type ErrorDetails, SqlError, unsupported } from '../../../catalog/errors.js';
import type { FileIdentity } from '../../../catalog/tables/table.js';
import { type InputFile, openFile } from '../../storage/index.js';
import { type ByteSource, firstBytes } from './byte-source.js';
import { detectEncoding } from './detect-encoding.js';
import { asUtf8, UTF8 } from './encodings.js';
import { gunzipped, newInflater, type FileZlib } from './gzip.js';

export const LF = 0x0a;
export const CR = 0x0d;

/** What encodings are told by. It is read once, and kept while the file is open. */
const HEAD_BYTES = 2 ** 20;
const PIECE_BYTES = 2 ** 18;
/** A guess, for costing. */
const GZIP_RATIO = 4;

/** By their first bytes, in hexadecimal. */
const OTHER_KINDS: readonly [RegExp, string][] = [
  [/^28b52ffd/, 'compressed with Zstandard'],
  [/^425a683.314159265359/, 'compressed with bzip2'],
  [/^fd377a585a00/, 'compressed with xz'],
  [/^04224d18/, 'compressed with LZ4'],
  [/^504b0304/, 'a ZIP archive or an Excel workbook'],
  [/^d0cf11e0a1b11ae1/, 'an Excel workbook'],
  [/^5041523115/, 'in Parquet format'],
];

/** How a file's bytes become text. Plain data, for a file's `detail`. */
export interface TextCoding {
  readonly isGzip: boolean;
  readonly encoding: string;
  /** The offset of the first character, past any byte-order mark. */
  readonly start: number;
}

/** A file as UTF-8. Offsets count bytes of that, and are the file's own only if it `isSeekable`. */
export class TextFile {
  readonly notices: string[] = [];
  private readonly input: InputFile;
  private readonly inflaters: FileZlib[] = [];
  private head: Uint8Array = new Uint8Array();

  /** `label` names the format in messages. */
  constructor(
    readonly identity: FileIdentity,
    readonly label: string,
    public coding: TextCoding = { isGzip: false, encoding: UTF8, start: 0 },
  ) {
    this.input = openFile(identity);
  }

  /** Works out a file's coding, and keeps it open while `work` runs. */
  static inspect<T>(
    identity: FileIdentity,
    label: string,
    encoding: string | undefined,
    work: (file: TextFile) => T,
  ): T {
    const file = new TextFile(identity, label);
    try {
      file.detectCoding(encoding);
      return work(file);
    } finally {
      file.close();
    }
  }

  get name(): string {
    return `${this.label} file "${this.identity.path}"`;
  }

  get isSeekable(): boolean {
    return !this.coding.isGzip && this.coding.encoding === UTF8;
  }

  get estimatedBytes(): number {
    return this.identity.size * (this.coding.isGzip ? GZIP_RATIO : 1);
  }

  from(offset: number): ByteSource {
    if (this.isSeekable) return this.stored(offset);
    const source = asUtf8(this.uncompressed(), this.coding.encoding);
    for (let left = offset; left > 0; left -= PIECE_BYTES) firstBytes(source, Math.min(left, PIECE_BYTES));
    return source;
  }

  /** Lets a remote store fetch ahead. */
  expect(from: number, to: number): void {
    const position = this.isSeekable ? from : 0;
    this.input.expect([{ position, bytes: Math.min(this.isSeekable ? to : Infinity, this.identity.size) - position }]);
  }

  /** Counted from 1. It reads all that lies before, so it is for errors only. */
  lineAt(offset: number): number {
    const source = this.from(0);
    let line = 1;
    let lastByte = 0;
    for (let left = offset; left > 0; left -= PIECE_BYTES) {
      const bytes = firstBytes(source, Math.min(left, PIECE_BYTES));
      for (let at = bytes.indexOf(CR); at >= 0; at = bytes.indexOf(CR, at + 1)) line++;
      for (let at = bytes.indexOf(LF); at >= 0; at = bytes.indexOf(LF, at + 1)) {
        if ((at > 0 ? bytes[at - 1] : lastByte) !== CR) line++;
      }
      lastByte = bytes[bytes.length - 1];
    }
    return line;
  }

  errorAt(offset: number, code: string, message: string, details?: ErrorDetails & { column?: string }): SqlError {
    const { column, ...rest } = details ?? {};
    const place = `${this.name}, line ${this.lineAt(offset)}${column ? `, column ${column}` : ''}`;
    return new SqlError(code, `${place}: ${message}`, rest);
  }

  close(): void {
    for (const inflater of this.inflaters.splice(0)) inflater.close();
    this.input.close();
  }

  private detectCoding(given: string | undefined): void {
    const stored = (this.head = firstBytes(this.stored(0), Math.min(HEAD_BYTES, this.identity.size)));
    const isGzip = stored[0] === 0x1f && stored[1] === 0x8b;
    this.coding = { ...this.coding, isGzip };
    const head = isGzip ? firstBytes(this.uncompressed(), HEAD_BYTES) : stored;
    const kind = OTHER_KINDS.find(([magic]) => magic.test(head.toString('hex', 0, 16)));
    if (kind) throw unsupported(`reading "${this.identity.path}", which is ${kind[1]}, as ${this.label}`);
    const { encoding, isGuess } = detectEncoding(head, head.length < HEAD_BYTES, given);
    this.coding = { isGzip, encoding, start: 0 };
    if (firstBytes(this.from(0), 3).toString() === '\ufeff') this.coding = { isGzip, encoding, start: 3 };
    if (isGuess)
      this.notices.push(
        `${this.name} is not UTF-8, and is read as ${encoding}, which is a guess; the option encoding settles it`,
      );
  }

  private uncompressed(): ByteSource {
    if (!this.coding.isGzip) return this.stored(0);
    const inflater = newInflater(this.identity.path);
    this.inflaters.push(inflater);
    return gunzipped(this.stored(0), inflater);
  }

  private stored(position: number): ByteSource {
    return (target) => {
      const isInHead = position < this.head.length;
      const bytes = Math.max(0, Math.min(target.length, (isInHead ? this.head.length : this.identity.size) - position));
      if (isInHead) target.set(this.head.subarray(position, position + bytes));
      else if (bytes > 0) this.input.read(target, 0, bytes, position);
      position += bytes;
      return bytes;
    };
  }
}

/** For a message that quotes the file. */
export const shortened = (text: string, most = 300): string =>
  text.length > most ? `${text.slice(0, most)}...` : text;

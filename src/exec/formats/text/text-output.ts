import { createFile, type NewFile } from '../../storage/index.js';
import { encodeText } from './encodings.js';
import { Deflater } from './gzip.js';
import type { OutputOptions } from './options.js';

/** Small, since a task that writes partitions has many files open. */
const PENDING_CHARACTERS = 2 ** 16;

export const extensionOf = (plain: string, { isGzip }: OutputOptions): string => (isGzip ? `${plain}.gz` : plain);

/** A new file that takes lines. */
export class TextOutput {
  private readonly file: NewFile;
  private readonly deflater: Deflater | undefined;
  private pending: string;

  constructor(
    path: string,
    private readonly options: OutputOptions,
  ) {
    this.file = createFile(path);
    this.deflater = options.isGzip ? new Deflater(path, (bytes) => this.file.write(bytes)) : undefined;
    this.pending = /^UTF-(16|32)$/.test(options.encoding) ? '\ufeff' : '';
  }

  writeLine(line: string): void {
    this.pending += line + this.options.lineBreak;
    if (this.pending.length >= PENDING_CHARACTERS) this.flush(false);
  }

  finish(): void {
    this.flush(true);
    this.deflater?.close();
    this.file.finish();
  }

  abort(): void {
    this.deflater?.close();
    this.file.abort();
  }

  private flush(isLast: boolean): void {
    const bytes = encodeText(this.pending, this.options.encoding);
    this.pending = '';
    if (this.deflater) this.deflater.write(bytes, isLast);
    else this.file.write(bytes);
  }
}

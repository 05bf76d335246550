import { createFile, type NewFile } from '../../storage/index.js';
import { encodeText, UTF8 } from './encodings.js';
import { Deflater } from './gzip.js';
import type { OutputOptions } from './options.js';

export const extensionOf = (plain: string, { isGzip }: OutputOptions): string => (isGzip ? `${plain}.gz` : plain);

/** A new file of text, encoded and compressed as the options say. */
export class TextOutput {
  private readonly file: NewFile;
  private readonly deflater: Deflater | undefined;
  private byteOrderMark: string;

  constructor(
    path: string,
    private readonly options: OutputOptions,
  ) {
    this.file = createFile(path);
    this.deflater = options.isGzip ? new Deflater(path, (bytes) => this.file.write(bytes)) : undefined;
    this.byteOrderMark = /^UTF-(16|32)$/.test(options.encoding) ? '\ufeff' : '';
  }

  /** Takes whole characters of UTF-8, which may be changed as soon as this returns. */
  write(text: Buffer): void {
    const { encoding } = this.options;
    const bytes = encoding === UTF8 ? text : encodeText(this.byteOrderMark + text.toString(), encoding);
    this.byteOrderMark = '';
    if (this.deflater) this.deflater.write(bytes, false);
    else this.file.write(bytes);
  }

  finish(): void {
    this.deflater?.write(new Uint8Array(), true);
    this.deflater?.close();
    this.file.finish();
  }

  abort(): void {
    this.deflater?.close();
    this.file.abort();
  }
}

import { createFile, type NewFile } from '../../storage/index.js';

/** A new file that knows how much has been written to it. */
export class OutputFile {
  position = 0;
  private readonly file: NewFile;

  constructor(path: string) {
    this.file = createFile(path);
  }

  write(bytes: Uint8Array): void {
    this.file.write(bytes);
    this.position += bytes.length;
  }

  finish(): void {
    this.file.finish();
  }

  abort(): void {
    this.file.abort();
  }
}

import type { GuardedFile } from './guarded-file.js';

const BLOCK = 10_000;

/** Ids are reserved in the file a block at a time, so that a crash skips some and repeats none. */
export class IdSource {
  private next: number;
  private reserved = 0;

  constructor(
    private readonly name: string,
    private readonly file: GuardedFile | undefined,
  ) {
    const stored = file?.use((open) => open.counter(name) ?? 1);
    // The clock is past whatever a lost file had counted to.
    this.next = stored === undefined || file?.hasLostRecords ? Date.now() : stored;
  }

  readonly take = (): number => {
    if (this.next >= this.reserved) this.reserve(this.next + BLOCK);
    return this.next++;
  };

  /** Writes the reservation again, for a file that may have missed it. */
  confirm(): void {
    this.reserve(Math.max(this.next, this.reserved));
  }

  giveBackUnused(): void {
    this.reserve(this.next);
  }

  private reserve(end: number): void {
    this.reserved = end;
    this.file?.use((open) => open.setCounter(this.name, end));
  }
}

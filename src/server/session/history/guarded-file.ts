import { renameSync, rmSync } from 'node:fs';
import { log } from '../../../exec/log.js';
import { HistoryFile } from '../../../metastore/history/history-file.js';
import { NewerFormat } from '../../../metastore/history/migrations.js';

const IN_MEMORY = ':memory:';
const REPEAT_WARNING_MILLISECONDS = 60_000;

const isDamage = (error: unknown): boolean =>
  error instanceof NewerFormat ||
  error instanceof SyntaxError ||
  /^SQLITE_(CORRUPT|NOTADB|ERROR)/.test(String((error as NodeJS.ErrnoException).code));

/** The history's file, behind a guard: whatever goes wrong with it is logged, and reaches no query. */
export class GuardedFile {
  /** What it held is gone, so its counters cannot be trusted to be past every id that was given. */
  hasLostRecords = false;

  private file?: HistoryFile;
  private warnedAt = -Infinity;

  constructor(private readonly path: string) {
    try {
      this.file = HistoryFile.open(path);
    } catch (error) {
      this.replace(error);
    }
  }

  /** Undefined if it failed. */
  use<Result>(work: (file: HistoryFile) => Result): Result | undefined {
    try {
      return this.file && work(this.file);
    } catch (error) {
      if (isDamage(error)) this.replace(error);
      else if (performance.now() - this.warnedAt > REPEAT_WARNING_MILLISECONDS)
        this.warn('is not keeping all records', error);
      return undefined;
    }
  }

  close(): void {
    const { file } = this;
    this.file = undefined;
    try {
      file?.close();
    } catch (error) {
      this.warn('could not be closed', error);
    }
  }

  private replace(cause: unknown): void {
    this.close();
    this.hasLostRecords = true;
    try {
      if (!isDamage(cause)) throw cause;
      const aside = `${this.path}.damaged`;
      renameSync(this.path, aside);
      for (const suffix of ['-wal', '-shm']) rmSync(this.path + suffix, { force: true });
      this.warn(`cannot be read, and is now ${aside}`, cause);
      this.file = HistoryFile.open(this.path);
    } catch (error) {
      this.warn('cannot be opened, so records last only until the server stops', error);
      this.file = HistoryFile.open(IN_MEMORY);
    }
  }

  private warn(what: string, cause: unknown): void {
    this.warnedAt = performance.now();
    log.write('error', `the query history ${what}`, { path: this.path, error: (cause as Error).message });
  }
}

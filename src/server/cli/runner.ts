// Runs one statement for `bulti sql`, and prints what comes of it. Only results go to standard output.
import { SqlError } from '../../catalog/errors.js';
import { cancelledByUser } from '../stop-reasons.js';
import type { TaskProgress } from '../task-progress.js';
import type { ResultColumn, ResultSink, SqlClient } from './clients/client.js';
import { describeError, type Width } from './error-text.js';
import { type FormatName, FORMATS, type ResultFormat } from './formats.js';
import type { Statement } from './statements.js';

/** What differs between a script's output and the shell's. */
export interface Display {
  readonly formatName: FormatName;
  format(columns: readonly ResultColumn[]): ResultFormat;
  /** For errors and notices, which may quote data. */
  harmless(text: string): string;
  readonly width: Width;
  readonly progress?: { show(progress: TaskProgress): void; clear(): void };
}

export const scriptDisplay = (formatName: FormatName): Display => ({
  formatName,
  format: (columns) => FORMATS[formatName](columns),
  harmless: (text) => text,
  width: (text) => [...text].length,
});

export class StatementRunner {
  private running: AbortController | undefined;
  private hasPrinted = false;
  private outputError: NodeJS.ErrnoException | undefined;

  constructor(
    private readonly client: SqlClient,
    private readonly display: Display,
  ) {
    // `print` learns of a failure from its callback.
    process.stdout.on('error', () => {});
  }

  /** False if nothing is running. */
  cancel(): boolean {
    this.running?.abort(cancelledByUser());
    return this.running !== undefined;
  }

  /** Resolves to whether the statement succeeded. Rejects if the client or the output is of no further use. */
  async run(statement: Statement): Promise<boolean> {
    this.running = new AbortController();
    try {
      await this.runAndPrint(statement.sql, this.running.signal);
      if (!this.outputError) return true;
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      if (!this.outputError) this.say(describeError(error, statement, this.display.width));
    } finally {
      this.running = undefined;
      this.display.progress?.clear();
    }
    // A reader that has seen enough, such as `head`, needs no message.
    if (!this.outputError || this.outputError.code === 'EPIPE') return false;
    throw new Error(`cannot write the output: ${this.outputError.message}`);
  }

  private async runAndPrint(sql: string, signal: AbortSignal): Promise<void> {
    const bar = this.display.progress;
    this.hasPrinted = false;
    let format = undefined as ResultFormat | undefined;
    const sink: ResultSink = {
      columns: (columns) => (format = this.display.format(columns)),
      notice: (severity, message) => this.say(`${severity}: ${message}`),
      // Among rows, the bar would be drawn over one that has not ended its line.
      progress: bar && ((progress) => this.hasPrinted || bar.show(progress)),
      rows: async (rows) => {
        if (format && !signal.aborted) await this.print(format.rows(rows));
      },
    };
    const tag = await this.client.run(sql, sink, signal);
    if (format) {
      // Rows have been dropped since the cancel, even if it came too late for the server.
      signal.throwIfAborted();
      await this.print(format.end());
    } else if (this.display.formatName === 'table') {
      await this.print(`${tag}\n`);
    }
  }

  private say(text: string): void {
    this.display.progress?.clear();
    console.error(this.display.harmless(text));
  }

  /** Cancels the statement if the text cannot be written. */
  private async print(text: string): Promise<void> {
    if (!text) return;
    this.hasPrinted = true;
    this.display.progress?.clear();
    const error = await new Promise<Error | null | undefined>((resolve) => process.stdout.write(text, resolve));
    if (!error) return;
    this.outputError ??= error;
    this.cancel();
  }
}

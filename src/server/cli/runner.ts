// Runs one statement for `bulti sql`, and prints what comes of it. Only results go to standard output.
import { SqlError } from '../../catalog/errors.js';
import type { ResultSink, SqlClient } from './clients/client.js';
import { FORMATS, type FormatName, type ResultFormat } from './formats.js';
import type { Statement } from './statements.js';

const EXCERPT_CHARACTERS = 60;

/** The line that an error's position lies in, with a caret under the place. */
function pointAt({ sql, line }: Statement, position: number): string {
  const characters = [...sql];
  const linesBefore = characters
    .slice(0, position - 1)
    .join('')
    .split('\n');
  const before = [...linesBefore[linesBefore.length - 1]].slice(-EXCERPT_CHARACTERS).join('');
  const [after] = characters
    .slice(position - 1, position + EXCERPT_CHARACTERS)
    .join('')
    .split(/\r?\n/);
  const lead = `LINE ${line + linesBefore.length - 1}: ${before}`;
  return `${lead}${after}\n${lead.replace(/[^\t]/gu, ' ')}^`;
}

function describeError({ code, message, details }: SqlError, statement: Statement): string {
  const { position, detail, hint, context } = details;
  return [
    `ERROR ${code}: ${message}`,
    position && pointAt(statement, position),
    detail && `DETAIL: ${detail}`,
    hint && `HINT: ${hint}`,
    context && `CONTEXT: ${context}`,
  ]
    .filter(Boolean)
    .join('\n');
}

export class StatementRunner {
  private running: AbortController | undefined;
  private outputError: NodeJS.ErrnoException | undefined;

  constructor(
    private readonly client: SqlClient,
    private readonly formatName: FormatName,
  ) {
    // `print` learns of a failure from its callback.
    process.stdout.on('error', () => {});
  }

  /** False if nothing is running. */
  cancel(): boolean {
    this.running?.abort(new SqlError('57014', 'canceling statement due to user request'));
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
      if (!this.outputError) console.error(describeError(error, statement));
    } finally {
      this.running = undefined;
    }
    // A reader that has seen enough, such as `head`, needs no message.
    if (!this.outputError || this.outputError.code === 'EPIPE') return false;
    throw new Error(`cannot write the output: ${this.outputError.message}`);
  }

  private async runAndPrint(sql: string, signal: AbortSignal): Promise<void> {
    let format = undefined as ResultFormat | undefined;
    const sink: ResultSink = {
      columns: (columns) => (format = FORMATS[this.formatName](columns)),
      notice: (severity, message) => console.error(`${severity}: ${message}`),
      rows: async (rows) => {
        if (format && !signal.aborted) await this.print(format.rows(rows));
      },
    };
    const tag = await this.client.run(sql, sink, signal);
    if (format) {
      // Rows have been dropped since the cancel, even if it came too late for the server.
      signal.throwIfAborted();
      await this.print(format.end());
    } else if (this.formatName === 'table') {
      await this.print(`${tag}\n`);
    }
  }

  /** Cancels the statement if the text cannot be written. */
  private async print(text: string): Promise<void> {
    const error = await new Promise<Error | null | undefined>((resolve) => process.stdout.write(text, resolve));
    if (!error) return;
    this.outputError ??= error;
    this.cancel();
  }
}

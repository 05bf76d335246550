// Runs one statement for `bulti sql`, and prints what comes of it. Only results go to standard output.
import { SqlError } from '../../catalog/errors.js';
import { drained } from '../flow.js';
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
  const { position, detail, hint } = details;
  return [
    `ERROR ${code}: ${message}`,
    position && pointAt(statement, position),
    detail && `DETAIL: ${detail}`,
    hint && `HINT: ${hint}`,
  ]
    .filter(Boolean)
    .join('\n');
}

export class StatementRunner {
  private running: AbortController | undefined;

  constructor(
    private readonly client: SqlClient,
    private readonly formatName: FormatName,
  ) {}

  /** False if nothing is running. */
  cancel(): boolean {
    this.running?.abort(new SqlError('57014', 'canceling statement due to user request'));
    return this.running !== undefined;
  }

  /** Resolves to whether the statement succeeded. Rejects if the client is of no further use. */
  async run(statement: Statement): Promise<boolean> {
    const { signal } = (this.running = new AbortController());
    let format = undefined as ResultFormat | undefined;
    const sink: ResultSink = {
      columns: (columns) => (format = FORMATS[this.formatName](columns)),
      notice: (severity, message) => console.error(`${severity}: ${message}`),
      async rows(rows) {
        if (format && !signal.aborted) process.stdout.write(format.rows(rows));
        await drained(process.stdout, signal);
      },
    };
    try {
      const tag = await this.client.run(statement.sql, sink, signal);
      // Rows were dropped since the cancel, even if it came too late for the server.
      if (format) signal.throwIfAborted();
      if (format) process.stdout.write(format.end());
      else if (this.formatName === 'table') process.stdout.write(`${tag}\n`);
      return true;
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      if (process.stdout.writable) console.error(describeError(error, statement));
      return false;
    } finally {
      this.running = undefined;
    }
  }
}

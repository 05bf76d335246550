import { setTimeout } from 'node:timers/promises';
import { tokenize } from '../../../planner/parser/lexer.js';
import type { SqlClient } from '../clients/client.js';
import type { FormatName } from '../formats.js';
import { StatementRunner } from '../runner.js';
import { splitScript, type Statement } from '../statements.js';
import { CatalogNames } from './catalog-names.js';
import { runCommand } from './commands.js';
import { complete, type Completion } from './completion.js';
import { ShellDisplay } from './display.js';
import { ShellHistory } from './history-file.js';
import { LineEditor } from './line-editor.js';

const PROMPT = 'bulti> ';
const CONTINUATION = '   ... ';
const QUIT = /^\s*(quit|exit)\s*;?\s*$/i;
/** No key is answered while Tab waits for names. */
const COMPLETION_MILLISECONDS = 3000;

const duration = (ms: number): string => (ms < 1000 ? `${ms.toFixed(1)} ms` : `${(ms / 1000).toFixed(2)} s`);

function endsInQuotes(text: string): boolean {
  const last = tokenize(text).at(-1);
  return last?.kind === 'punctuation' && last.end === text.length;
}

/** Reads statements from the terminal and runs them. */
export class Shell {
  private readonly history = new ShellHistory();
  private readonly display: ShellDisplay;
  private readonly runner: StatementRunner;
  private readonly names: CatalogNames;
  private readonly editor = new LineEditor((before, after) => this.complete(before, after));
  /** The earlier lines of a statement that has not ended. */
  private pending = '';
  private isInterrupted = false;

  constructor(client: SqlClient, format: FormatName) {
    this.display = new ShellDisplay(format);
    this.runner = new StatementRunner(client, this.display);
    this.names = new CatalogNames(client);
    this.editor.onInterrupt = () => {
      this.isInterrupted = true;
      this.runner.cancel();
    };
  }

  /** Until the user leaves. Rejects if the connection is lost. */
  async run(): Promise<void> {
    console.error('End each statement with a semicolon. Tab completes, Ctrl-C cancels, Ctrl-D leaves, \\? helps.');
    try {
      for (let goesOn = true; goesOn;) {
        const typed = await this.editor.read(this.pending ? CONTINUATION : PROMPT, this.history.entries);
        if (typed.kind === 'line') goesOn = await this.enter(typed.text);
        else if (typed.kind === 'interrupt') this.pending = '';
        else return console.error(this.pending ? '\nThe last statement had no semicolon, and was not run.' : '');
      }
    } finally {
      this.editor.close();
    }
  }

  /** Resolves to whether the shell goes on. */
  private async enter(line: string): Promise<boolean> {
    if (!this.pending && QUIT.test(line)) return false;
    if (line.trimStart().startsWith('\\') && !endsInQuotes(this.pending)) return this.obey(line);
    const text = `${this.pending}${line}\n`;
    const { ended, unended } = splitScript(text);
    this.pending = unended?.sql ?? '';
    if (ended.length > 0) this.history.add(text.slice(0, text.length - this.pending.length));
    await this.runAll(ended);
    // After an error it stays: its pasted later lines could mean something else alone, as without an EXPLAIN.
    if (this.isInterrupted) this.pending = '';
    return true;
  }

  private async obey(line: string): Promise<boolean> {
    const outcome = runCommand(line, this.display);
    if (outcome.kind === 'quit') return false;
    this.history.add(line);
    if (outcome.kind === 'say') console.error(this.display.harmless(outcome.text));
    else await this.runAll([{ sql: outcome.text, line: 1 }]);
    return true;
  }

  /** Stops at the first failure or Ctrl-C. */
  private async runAll(statements: readonly Statement[]): Promise<void> {
    this.isInterrupted = false;
    for (const statement of statements) {
      await this.names.forget();
      const start = performance.now();
      if (this.isInterrupted || !(await this.runner.run(statement))) return;
      if (this.display.isTimed) console.error(`Time: ${duration(performance.now() - start)}`);
    }
  }

  private async complete(before: string, after: string): Promise<Completion> {
    const nothing = setTimeout<Completion>(COMPLETION_MILLISECONDS, [[], ''], { ref: false });
    const [candidates, word] = await Promise.race([complete(this.pending + before, after, this.names), nothing]);
    // A quoted name may have begun on an earlier line.
    return word.length <= before.length ? [candidates, word] : [[], ''];
  }
}

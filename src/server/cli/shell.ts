import { createInterface } from 'node:readline';
import type { StatementRunner } from './runner.js';
import { splitScript } from './statements.js';

const PROMPT = 'bulti> ';
const CONTINUATION = '   ... ';
const QUIT = /^\s*(\\q|quit|exit)\s*;?\s*$/i;

/** Reads statements from the terminal until Ctrl-D. Ctrl-C cancels the running one, or drops what has been typed. */
export async function runShell(runner: StatementRunner): Promise<void> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr, historySize: 1000 });
  let pending = '';
  let isOpen = true;
  const prompt = () => {
    terminal.setPrompt(pending ? CONTINUATION : PROMPT);
    if (isOpen) terminal.prompt();
  };
  terminal.on('close', () => (isOpen = false));
  terminal.on('SIGINT', () => {
    if (runner.cancel()) return;
    pending = '';
    terminal.write(null, { ctrl: true, name: 'e' });
    process.stderr.write('^C\n');
    terminal.write(null, { ctrl: true, name: 'u' });
    prompt();
  });

  console.error('End each statement with a semicolon. Ctrl-C cancels, and Ctrl-D leaves.');
  prompt();
  try {
    for await (const line of terminal) {
      if (!pending && QUIT.test(line)) return;
      const { ended, unended } = splitScript(`${pending}${line}\n`);
      pending = unended?.sql ?? '';
      for (const statement of ended) if (!(await runner.run(statement))) break;
      prompt();
    }
    console.error(pending ? '\nThe last statement had no semicolon, and was not run.' : '');
  } finally {
    terminal.close();
  }
}

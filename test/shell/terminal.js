// Runs `bulti sql` on a real pseudo-terminal, by util-linux's `script`.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { stripVTControlCharacters } from 'node:util';
import { BULTI } from '../support/server.js';
import { until } from '../support/waiting.js';

export const hasTerminal = /util-linux/.test(spawnSync('script', ['--version'], { encoding: 'utf8' }).stdout ?? '');
export const KEYS = { ctrlC: '\x03', ctrlD: '\x04', up: '\x1b[A', left: '\x1b[D' };

const quoted = (word) => `'${String(word).replaceAll("'", `'\\''`)}'`;

export async function openShell(args, env) {
  const command = `stty cols 100 rows 40; exec ${[process.execPath, BULTI, 'sql', ...args].map(quoted).join(' ')}`;
  const child = spawn('script', ['-qfec', command, '/dev/null'], {
    env: { ...process.env, TERM: 'xterm', SHELL: '/bin/sh', BULTI_PASSWORD: '', ...env },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const exited = once(child, 'close').then(([code]) => code);
  child.stdin.on('error', () => {});
  const shell = {
    exited,
    /** All that has come since the last keys, with its escape sequences. */
    raw: '',
    /** Resolves to what has come, as plain text, once it matches. */
    async type(keys, pattern = /\nbulti> $/) {
      shell.raw = '';
      child.stdin.write(keys);
      const text = () => stripVTControlCharacters(shell.raw).replaceAll('\r', '');
      await until(() => pattern.test(text().slice(-20_000)), pattern).catch((error) => {
        throw new Error(`${error.message} in:\n${text().slice(-2000)}`);
      });
      return text();
    },
    enter: (line) => shell.type(`${line}\r`),
    kill() {
      child.kill('SIGKILL');
      return exited;
    },
  };
  child.stdout.setEncoding('utf8').on('data', (text) => (shell.raw += text));
  await shell.type('');
  return shell;
}

import { buffer } from 'node:stream/consumers';
import { log } from '../../exec/log.js';
import { takePassword } from '../password.js';
import type { SqlClient } from './clients/client.js';
import { DATABASE_FLAGS, databaseOptions } from './flags/database.js';
import { logLevel } from './flags/executor.js';
import { type Flags, parseFlags, UsageError } from './flags/parse.js';
import { readPem } from './flags/tls.js';
import { type FormatName, FORMATS } from './formats.js';
import { decodeInput, readTextFile } from '../../exec/storage/input-text.js';
import { scriptDisplay, StatementRunner } from './runner.js';
import { ProgressBar } from './shell/progress-bar.js';
import { splitScript } from './statements.js';

const FLAGS = {
  ...DATABASE_FLAGS,
  execute: { type: 'string', short: 'e' },
  file: { type: 'string', short: 'f' },
  format: { type: 'string' },
  url: { type: 'string' },
  'tls-ca': { type: 'string' },
} as const;

type SqlFlags = Flags<typeof FLAGS>;

const DEFAULT_USER = 'bulti';

const isFormat = (name: string): name is FormatName => Object.hasOwn(FORMATS, name);

/** Undefined asks for the shell. */
async function readScript({ execute, file }: SqlFlags): Promise<string | undefined> {
  if (execute !== undefined && file !== undefined) throw new UsageError('give -e or -f, not both');
  if (execute !== undefined) return execute;
  if (file !== undefined && file !== '-') return readTextFile(file);
  return process.stdin.isTTY ? undefined : decodeInput(await buffer(process.stdin), 'standard input');
}

async function openClient(flags: SqlFlags, wantsProgress: boolean): Promise<SqlClient> {
  const password = takePassword();
  const caPath = flags['tls-ca'];
  if (flags.url === undefined) {
    if (caPath !== undefined) throw new UsageError('--tls-ca goes with --url');
    const options = databaseOptions(flags);
    log.level = logLevel(flags) ?? 'error';
    return (await import('./clients/embedded.js')).embeddedClient(options, flags.sample ?? false, wantsProgress);
  }
  const stray = Object.keys(DATABASE_FLAGS).find((name) => name in flags);
  if (stray) throw new UsageError(`--${stray} is for opening a data directory, and does not go with --url`);
  if (!/^(postgres|postgresql|https?):\/\/[^/]/.test(flags.url) || !URL.canParse(flags.url)) {
    throw new UsageError('--url must be postgres://HOST:PORT, http://HOST:PORT or https://HOST:PORT');
  }
  const url = new URL(flags.url);
  if (caPath !== undefined && url.protocol === 'http:')
    throw new UsageError('--tls-ca needs https:// in place of http://');
  const credentials = {
    ca: caPath === undefined ? undefined : readPem('tls-ca', caPath),
    user: decodeURIComponent(url.username) || DEFAULT_USER,
    password: decodeURIComponent(url.password) || password,
  };
  return url.protocol.startsWith('http')
    ? (await import('./clients/http.js')).httpClient(url, credentials)
    : (await import('./clients/postgres.js')).postgresClient(url, credentials, wantsProgress);
}

/** Stops at the first failure or interruption. Resolves to whether it reached the end. */
async function runScript(runner: StatementRunner, script: string): Promise<boolean> {
  let isInterrupted = false;
  const interrupt = () => {
    isInterrupted = true;
    runner.cancel();
  };
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  const { ended, unended } = splitScript(script);
  for (const statement of unended ? [...ended, unended] : ended) {
    if (isInterrupted || !(await runner.run(statement))) return false;
  }
  return true;
}

export async function sql(args: string[]): Promise<number> {
  const flags = parseFlags(args, FLAGS);
  const { format = 'table' } = flags;
  if (!isFormat(format)) throw new UsageError(`--format must be table, csv or json, not "${format}"`);
  const script = await readScript(flags);
  const client = await openClient(flags, script === undefined && ProgressBar.fitsTerminal);
  try {
    if (script !== undefined)
      return (await runScript(new StatementRunner(client, scriptDisplay(format)), script)) ? 0 : 1;
    const { Shell } = await import('./shell/shell.js');
    await new Shell(client, format).run();
    return 0;
  } finally {
    await client.close();
  }
}

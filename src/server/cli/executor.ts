import { resolve } from 'node:path';
import { parseDuration } from '../../catalog/settings/kinds.js';
import { parseAddress } from '../../exec/cluster/link/address.js';
import { SECRET_FILE_VARIABLE, SECRET_VARIABLE, takeSecret } from '../../exec/cluster/secret.js';
import { runExecutor } from '../../exec/executor/run-executor.js';
import { log } from '../../exec/log.js';
import { coresFlag, logLevel, memoryFlag } from './flags/executor.js';
import { parseFlags, UsageError } from './flags/parse.js';

const FLAGS = {
  driver: { type: 'string' },
  cores: { type: 'string' },
  memory: { type: 'string' },
  'local-dir': { type: 'string' },
  host: { type: 'string' },
  wait: { type: 'string' },
  'launch-id': { type: 'string' },
  'log-level': { type: 'string' },
} as const;

function waitFlag(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const milliseconds = text === 'forever' ? Infinity : parseDuration(text);
  if (milliseconds === undefined) throw new UsageError(`--wait must be a time such as 30s, or forever, not "${text}"`);
  return milliseconds;
}

export async function executor(args: string[]): Promise<number> {
  const flags = parseFlags(args, FLAGS);
  if (flags.driver === undefined) throw new UsageError('--driver HOST:PORT is required');
  for (const name of ['local-dir', 'host'] as const)
    if (flags[name] === '') throw new UsageError(`--${name} needs a value`);
  const cores = coresFlag('cores', flags.cores);
  const memoryBytes = flags.memory === undefined ? undefined : memoryFlag('memory', flags.memory, cores ?? 1);
  const wait = waitFlag(flags.wait);
  log.level = logLevel(flags) ?? 'warn';
  const secret = takeSecret();
  if (!secret)
    throw new UsageError(
      `${SECRET_VARIABLE} must be set, to the value that the server has (or ${SECRET_FILE_VARIABLE})`,
    );
  const driver = parseAddress(flags.driver);
  if (!driver) throw new Error(`the driver's address must be HOST:PORT, not "${flags.driver}"`);

  const stop = new AbortController();
  process.on('SIGTERM', () => stop.abort());
  await runExecutor({
    driver,
    secret,
    cores,
    memoryBytes,
    wait,
    host: flags.host,
    launchId: flags['launch-id'],
    localDirectory: flags['local-dir'] && resolve(flags['local-dir']),
    stopSignal: stop.signal,
  });
  return 0;
}

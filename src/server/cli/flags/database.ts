// The flags of every command that opens a data directory.
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { isMaster, MASTER_FORMS } from '../../../exec/cluster/launchers/index.js';
import type { DatabaseOptions } from '../../session/database.js';
import { readTextFile } from '../../../exec/storage/input-text.js';
import { coresFlag, memoryFlag } from './executor.js';
import { type Flags, integerFlag, UsageError } from './parse.js';

export const DATABASE_FLAGS = {
  'data-dir': { type: 'string' },
  master: { type: 'string' },
  executors: { type: 'string' },
  'executor-cores': { type: 'string' },
  'executor-memory': { type: 'string' },
  conf: { type: 'string', multiple: true },
  'properties-file': { type: 'string' },
  'log-level': { type: 'string' },
  sample: { type: 'boolean' },
} as const;

type DatabaseFlags = Flags<typeof DATABASE_FLAGS>;

const DEFAULT_MAX_EXECUTORS = 4;
const DEFAULT_REMOTE_EXECUTORS = 2;
const MAX_LOCAL_EXECUTORS = 256;
const MAX_REMOTE_EXECUTORS = 10_000;

type PoolSize = Pick<DatabaseOptions, 'executors' | 'executorCores'>;

/** With neither count given, the slots come to one per CPU, or just under. */
function localPool(flags: DatabaseFlags): PoolSize {
  const cpus = availableParallelism();
  const givenCores = coresFlag('executor-cores', flags['executor-cores']);
  const shareOf = (parts: number) => Math.max(1, Math.floor(cpus / parts));
  const executors =
    integerFlag('executors', flags.executors, 0, MAX_LOCAL_EXECUTORS) ??
    Math.min(shareOf(givenCores ?? 1), DEFAULT_MAX_EXECUTORS);
  return { executors, executorCores: givenCores ?? (executors > 0 ? shareOf(executors) : 1) };
}

/** The CPUs of this machine say nothing of a cluster's. */
const remotePool = (flags: DatabaseFlags): PoolSize => ({
  executors: integerFlag('executors', flags.executors, 0, MAX_REMOTE_EXECUTORS) ?? DEFAULT_REMOTE_EXECUTORS,
  executorCores: coresFlag('executor-cores', flags['executor-cores']) ?? 1,
});

/** As Spark's spark-defaults.conf: a name, then spaces, `=` or `:`, then the value. */
function readProperties(path: string): [string, string][] {
  return readTextFile(path)
    .split('\n')
    .flatMap((written, index): [string, string][] => {
      const line = written.trim();
      if (/^($|[#!])/.test(line)) return [];
      const match = /^([^\s=:]+)(?:\s*[=:]\s*|\s+)(.*)$/.exec(line);
      if (!match) throw new Error(`${path}, line ${index + 1}: expected a name and a value, not "${line}"`);
      return [[match[1], match[2]]];
    });
}

function parseAssignment(text: string): [string, string] {
  const match = /^([^=]+)=(.*)$/s.exec(text);
  if (!match) throw new UsageError(`--conf takes NAME=VALUE, not "${text}"`);
  return [match[1], match[2]];
}

export function databaseOptions(flags: DatabaseFlags): DatabaseOptions {
  if (flags['data-dir'] === '') throw new UsageError('--data-dir needs a value');
  const { master = 'local' } = flags;
  if (!isMaster(master)) throw new UsageError(`--master must be ${MASTER_FORMS}`);
  const pool = master === 'local' ? localPool(flags) : remotePool(flags);
  const file = flags['properties-file'];
  const assignments = [...(file === undefined ? [] : readProperties(file)), ...(flags.conf ?? []).map(parseAssignment)];
  return {
    dataDirectory: resolve(flags['data-dir'] ?? 'bulti-data'),
    master,
    ...pool,
    executorMemory: memoryFlag('executor-memory', flags['executor-memory'] ?? '2g', pool.executorCores),
    conf: Object.fromEntries(assignments),
  };
}

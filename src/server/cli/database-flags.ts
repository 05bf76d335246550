// The flags of every command that opens a data directory.
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { parseBytes } from '../../catalog/setting-kinds.js';
import { isLogLevel, LOG_LEVELS, type LogLevel } from '../../exec/log.js';
import type { DatabaseOptions } from '../session/database.js';
import { integerFlag, UsageError, type Flags } from './flags.js';
import { readTextFile } from './input-text.js';

export const DATABASE_FLAGS = {
  'data-dir': { type: 'string' },
  executors: { type: 'string' },
  'executor-cores': { type: 'string' },
  'executor-memory': { type: 'string' },
  conf: { type: 'string', multiple: true },
  'properties-file': { type: 'string' },
  'log-level': { type: 'string' },
  sample: { type: 'boolean' },
} as const;

export type DatabaseFlags = Flags<typeof DATABASE_FLAGS>;

const DEFAULT_MAX_EXECUTORS = 4;
const MAX_COUNT = 256;
const MIN_MEMORY_PER_CORE = 32 * 2 ** 20;

/** With neither count given, the slots come to one per CPU, or just under. */
function poolSize(flags: DatabaseFlags): { executors: number; executorCores: number } {
  const cpus = availableParallelism();
  const givenCores = integerFlag('executor-cores', flags['executor-cores'], 1, MAX_COUNT);
  const shareOf = (parts: number) => Math.max(1, Math.floor(cpus / parts));
  const executors =
    integerFlag('executors', flags.executors, 1, MAX_COUNT) ??
    Math.min(shareOf(givenCores ?? 1), DEFAULT_MAX_EXECUTORS);
  return { executors, executorCores: givenCores ?? shareOf(executors) };
}

function executorMemory(text: string, cores: number): number {
  const bytes = parseBytes(text);
  if (bytes === undefined) throw new UsageError(`--executor-memory must be a size such as 512m or 2g, not "${text}"`);
  if (bytes < cores * MIN_MEMORY_PER_CORE) {
    throw new UsageError(`--executor-memory ${text} is too little: each of an executor's ${cores} cores needs 32m`);
  }
  return bytes;
}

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

export function logLevel({ 'log-level': level }: DatabaseFlags): LogLevel | undefined {
  if (level === undefined || isLogLevel(level)) return level;
  throw new UsageError(`--log-level must be one of ${LOG_LEVELS.join(', ')}, not "${level}"`);
}

export function databaseOptions(flags: DatabaseFlags): DatabaseOptions {
  if (flags['data-dir'] === '') throw new UsageError('--data-dir needs a value');
  const pool = poolSize(flags);
  const file = flags['properties-file'];
  const assignments = [...(file === undefined ? [] : readProperties(file)), ...(flags.conf ?? []).map(parseAssignment)];
  return {
    dataDirectory: resolve(flags['data-dir'] ?? 'bulti-data'),
    ...pool,
    executorMemory: executorMemory(flags['executor-memory'] ?? '2g', pool.executorCores),
    conf: Object.fromEntries(assignments),
  };
}

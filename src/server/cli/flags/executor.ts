// Flags that both a driver and an executor take, under one name or another.
import { parseBytes } from '../../../catalog/settings/kinds.js';
import { MIN_MEMORY_PER_CORE } from '../../../exec/cluster/executor-config.js';
import { isLogLevel, LOG_LEVELS, type LogLevel } from '../../../exec/log.js';
import { integerFlag, UsageError } from './parse.js';

const MAX_CORES = 256;

export const coresFlag = (name: string, text: string | undefined): number | undefined =>
  integerFlag(name, text, 1, MAX_CORES);

export function memoryFlag(name: string, text: string, cores: number): number {
  const bytes = parseBytes(text);
  if (bytes === undefined) throw new UsageError(`--${name} must be a size such as 512m or 2g, not "${text}"`);
  if (bytes < cores * MIN_MEMORY_PER_CORE) {
    throw new UsageError(`--${name} ${text} is too little: each of an executor's ${cores} cores needs 32m`);
  }
  return bytes;
}

export function logLevel({ 'log-level': level }: { readonly 'log-level'?: string }): LogLevel | undefined {
  if (level === undefined || isLogLevel(level)) return level;
  throw new UsageError(`--log-level must be one of ${LOG_LEVELS.join(', ')}, not "${level}"`);
}

// The answers of /v1/history and /v1/status. Types only: the browser's bundle imports this file.
import type { QuerySummary } from '../../../catalog/history/records.js';

export interface QueryList {
  readonly queries: readonly QuerySummary[];
}

export interface ExecutorStatus {
  readonly id: string;
  readonly host: string;
  readonly pid: number;
  readonly state: 'starting' | 'alive' | 'draining' | 'dead';
  readonly cores: number;
  readonly runningTasks: number;
  readonly suspendedTasks: number;
  readonly completedTasks: number;
  readonly failedTasks: number;
  readonly cancelledTasks: number;
  readonly taskMs: number;
  readonly residentBytes: number;
  /** Its limit. */
  readonly memoryBytes: number;
  readonly startedAt: number;
  readonly endedAt?: number;
  readonly endReason?: string;
}

/** The living, and then the last few that died. */
export interface ExecutorList {
  readonly executors: readonly ExecutorStatus[];
}

export interface ExecutorLog {
  /** Oldest first. Each is a time, then `stdout`, `stderr` or `driver`, and then the text. */
  readonly lines: readonly string[];
}

export interface CachedTable {
  readonly schema: string;
  readonly name: string;
  readonly level: string;
  readonly memoryBytes: number;
  readonly diskBytes: number;
}

export interface StorageStatus {
  readonly cached: readonly CachedTable[];
}

export interface SettingStatus {
  readonly name: string;
  readonly value: string;
  readonly defaultValue: string;
  readonly description: string;
}

export interface Environment {
  readonly runtime: Readonly<Record<string, string>>;
  /** What every session starts from. */
  readonly settings: readonly SettingStatus[];
}

export interface SessionStatus {
  /** What `pg_backend_pid()` gives. */
  readonly id: number;
  readonly user: string;
  readonly protocol: string;
  readonly applicationName: string;
  readonly clientAddress?: string;
  readonly state: string;
  readonly startedAt: number;
  /** The running or the last statement. */
  readonly sql?: string;
  /** Of the running one. */
  readonly queryId?: number;
}

export interface SessionList {
  readonly sessions: readonly SessionStatus[];
}

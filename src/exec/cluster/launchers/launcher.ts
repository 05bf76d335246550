import { createHash } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { hostname } from 'node:os';
import type { Settings } from '../../../catalog/settings/settings.js';
import type { ExecutorOutput } from '../executor-output.js';

/** What every executor of one driver has in common. */
export interface LauncherOptions {
  /** As given to `--master`. */
  readonly master: string;
  /** The driver holds its lock. */
  readonly dataDirectory: string;
  /** Tells this run of the driver from every other. Lower-case letters, digits and hyphens. */
  readonly applicationId: string;
  /** It must reach the executor in its environment, and appear on no command line. */
  readonly secret: string;
  readonly cores: number;
  /** What an executor's slots may use together. The process needs more. */
  readonly memoryBytes: number;
  readonly settings: Settings;
}

export interface LaunchRequest {
  readonly executorId: string;
  /** For `bulti executor`. */
  readonly flags: readonly string[];
  /** Takes what it prints, and notes on where it runs. */
  readonly output: ExecutorOutput;
}

export interface LaunchedProcess {
  /** If it is on this machine. */
  readonly pid?: number;
  /** Says how the process ended, or why it never began. It never rejects, and it resolves soon after `kill`. */
  readonly exited: Promise<string>;
  /** What it waits for, if it has not begun. */
  readonly obstacle?: string;
  /** Tells a cluster manager's process that its executor has dialled. */
  joined?(): void;
  /** Also withdraws a request that still waits for a machine. With `findCause`, `exited` tells why it was lost. */
  kill(findCause: boolean): void;
}

/** Starts executors somewhere. Each then dials the driver. */
export interface Launcher {
  /** Its executors are children of the driver: they have its disk, and the server waits for them before it is ready. */
  readonly isLocal: boolean;
  /** How long an executor may take to dial, in milliseconds. */
  readonly startTimeout: number;
  launch(request: LaunchRequest): LaunchedProcess;
  /** Called after every executor has exited. */
  close?(): Promise<void>;
}

/** Rejects, with a line fit to print, if its settings are wrong or its cluster cannot be used. */
export type OpenLauncher = (options: LauncherOptions) => Launcher | Promise<Launcher>;

/** Rows live in WebAssembly memory, so a large young generation would only add to the resident size. */
export const EXECUTOR_NODE_FLAGS = ['--max-semi-space-size=2'];

/** What to ask a cluster manager for: the slots' memory, and that of Node and its threads. */
export function memoryWithOverhead({ memoryBytes, cores, settings }: LauncherOptions): number {
  const least = (256 + 128 * cores) * 2 ** 20;
  return memoryBytes + (settings['spark.executor.memoryOverhead'] || Math.max(least, Math.ceil(memoryBytes / 10)));
}

/** The same for each run on one data directory. No two of those overlap, so what an earlier one left may be removed. */
export function lastingName({ dataDirectory }: LauncherOptions): string {
  const hash = createHash('sha256').update(`${hostname()}\0${realpathSync(dataDirectory)}`);
  return `bulti-${hash.digest('hex').slice(0, 12)}`;
}

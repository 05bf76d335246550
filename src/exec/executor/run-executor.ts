// Joins a driver, and joins it again after a lost connection.
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { formatAddress } from '../cluster/link/address.js';
import { dial, DIAL_DEADLINE } from '../cluster/link/dial.js';
import { Refusal, WrongKey } from '../cluster/link/handshake.js';
import type { Hello } from '../cluster/protocol.js';
import { SECRET_VARIABLE } from '../cluster/secret.js';
import { log } from '../log.js';
import { tuneV8 } from '../v8-flags.js';
import { type MemberOptions, Membership } from './membership.js';

export interface ExecutorOptions extends MemberOptions, Omit<Hello, 'pid'> {
  /** How long to keep dialling a driver that is not there, before the first join and after each, in milliseconds. */
  readonly wait?: number;
}

const FIRST_PAUSE = 100;
const MAX_PAUSE = 2000;
/** Without `wait`, for a driver that cannot be reached, and so may still be running. */
const OUT_OF_REACH_PATIENCE = 300_000;

/** Rejects with the last failure once `patienceFor` it has run out. Undefined if it is told to stop. */
async function reach(options: ExecutorOptions, patienceFor: (error: Error) => number): Promise<Socket | undefined> {
  const { driver, secret: key, launchId, cores, memoryBytes, stopSignal: signal } = options;
  const greeting: Hello = { pid: process.pid, launchId, cores, memoryBytes };
  const start = performance.now();
  for (let pause = FIRST_PAUSE; !signal?.aborted; pause = Math.min(2 * pause, MAX_PAUSE)) {
    try {
      return await dial(driver, { key, greeting, deadline: DIAL_DEADLINE, signal });
    } catch (error) {
      if (signal?.aborted) break;
      if (error instanceof Refusal || performance.now() - start >= patienceFor(error as Error)) throw error;
    }
    // Uneven, so that a large pool does not dial all at once.
    await sleep(pause * (0.5 + Math.random() / 2), undefined, { signal }).catch(() => {});
  }
  return undefined;
}

const isNobodyThere = (error: Error): boolean => (error as NodeJS.ErrnoException).code === 'ECONNREFUSED';

/** Resolves when the driver has dismissed it or is gone. Rejects if it cannot be reached, or does not take it. */
export async function runExecutor(options: ExecutorOptions): Promise<void> {
  tuneV8();
  const { wait, launchId, stopSignal } = options;
  const driver = formatAddress(options.driver);
  const cannotJoin = (reason: string, cause?: unknown) =>
    new Error(`cannot join the driver at ${driver}: ${reason}`, { cause });
  for (let hasJoined = false; ; hasJoined = true) {
    let socket: Socket | undefined;
    try {
      socket = await reach(
        options,
        (error) => wait ?? (hasJoined && !isNobodyThere(error) ? OUT_OF_REACH_PATIENCE : 0),
      );
    } catch (thrown) {
      const error = thrown as NodeJS.ErrnoException;
      if (hasJoined && isNobodyThere(error)) return;
      const hint = error instanceof WrongKey ? `; check that ${SECRET_VARIABLE} is the same on both sides` : '';
      throw cannotJoin((error.message || error.code) + hint, error);
    }
    if (!socket) return;
    const parting = await new Membership(socket, options).ended;
    if (parting.kind === 'failed') throw cannotJoin(parting.reason);
    // A driver replaces the executors that it launched.
    if (launchId !== undefined || stopSignal?.aborted || (parting.kind === 'dismissed' && wait === undefined)) return;
    if (parting.kind === 'lost') log.write('warn', 'driver lost', { driver, reason: parting.reason });
  }
}

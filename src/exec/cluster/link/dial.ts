import { connect, type Socket } from 'node:net';
import type { Address } from './address.js';
import { openAsDialer } from './handshake.js';

/** For a dial to the driver. */
export const DIAL_DEADLINE = 10_000;
/** Probes keep a quiet connection open through a firewall, and find one that has been dropped. */
const KEEP_ALIVE = { keepAlive: true, keepAliveInitialDelay: 20_000 };

export interface DialOptions {
  readonly key: string;
  readonly greeting?: unknown;
  /** In milliseconds, for connecting and for the proofs together. */
  readonly deadline: number;
  readonly signal?: AbortSignal;
}

/** Connects to a `Gate`. Rejects with a `Refusal` if trying again would not help. */
export async function dial(address: Address, { key, greeting, deadline, signal }: DialOptions): Promise<Socket> {
  const socket = connect({ ...address, ...KEEP_ALIVE, noDelay: true }).on('error', () => {});
  const giveUp = () => socket.destroy(new Error(`it did not answer in ${deadline} ms`));
  const timer = setTimeout(giveUp, deadline);
  signal?.addEventListener('abort', giveUp);
  try {
    return await openAsDialer(socket, key, greeting);
  } catch (error) {
    socket.destroy();
    throw error;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', giveUp);
  }
}

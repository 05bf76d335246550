// Asks other executors for blocks. It runs on a slot's I/O thread, with one connection to each.
import { setTimeout as sleep } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { type Address, formatAddress } from '../../cluster/link/address.js';
import { Channel } from '../../cluster/link/channel.js';
import { dial } from '../../cluster/link/dial.js';
import type { BlockReply, BlockRequest, FileRange, Peering } from './peering.js';

/** A large pool would otherwise keep a connection between every slot and every executor. */
const IDLE_MILLISECONDS = 60_000;
const RETRY_PAUSE = 200;

/** The holder answered or was silent for the whole timeout, so asking again would not help. */
class Unavailable extends Error {}

interface Awaited {
  readonly count: number;
  readonly payloads: Uint8Array[];
  resolve(payloads: Uint8Array[]): void;
  reject(error: Error): void;
}

class Connection {
  private readonly channel: Promise<Channel<BlockRequest, BlockReply>>;
  /** In the order in which they were sent. */
  private readonly awaited: Awaited[] = [];
  private readonly timeout: number;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    address: Address,
    { key, policy }: Peering,
    private readonly forget: () => void,
  ) {
    this.timeout = policy.timeout;
    this.channel = dial(address, { key, deadline: 2 * policy.timeout }).then((socket) => {
      // A slow link is not a silent one.
      socket.on('data', () => this.timer?.refresh());
      return new Channel(socket, {
        message: (reply, payload) => this.receive(reply, payload),
        closed: (error) => this.fail(error ?? new Error('its connection closed')),
      });
    });
    this.channel.catch((error) => this.fail(error));
  }

  request(ranges: readonly FileRange[]): Promise<Uint8Array[]> {
    return new Promise((resolve, reject) => {
      if (this.awaited.push({ count: ranges.length, payloads: [], resolve, reject }) === 1) this.setTimer();
      this.channel.then((channel) => channel.send({ ranges }), reject);
    });
  }

  private receive(reply: BlockReply, payload: Uint8Array): void {
    const [oldest] = this.awaited;
    if (!oldest) return;
    if (reply.kind === 'failed') oldest.reject(new Unavailable(reply.reason));
    else if (crc32(payload) !== reply.checksum) return this.fail(new Error('a block was damaged on its way'));
    else if (oldest.payloads.push(payload) < oldest.count) return;
    else oldest.resolve(oldest.payloads);
    this.awaited.shift();
    if (this.awaited.length === 0) this.setTimer();
  }

  private setTimer(): void {
    clearTimeout(this.timer);
    const limit = this.awaited.length > 0 ? this.timeout : IDLE_MILLISECONDS;
    this.timer = setTimeout(() => this.fail(new Unavailable(`it was silent for ${limit} ms`)), limit);
  }

  private fail(error: Error): void {
    clearTimeout(this.timer);
    this.forget();
    for (const { reject } of this.awaited.splice(0)) reject(error);
    this.channel.then(
      (channel) => channel.close(),
      () => {},
    );
  }
}

/** By executor, since a later one may have the address of an earlier. */
const connections = new Map<string, Connection>();

function connectionTo(executorId: string, address: Address, peering: Peering): Connection {
  const known = connections.get(executorId);
  if (known) return known;
  const connection: Connection = new Connection(address, peering, () => {
    if (connections.get(executorId) === connection) connections.delete(executorId);
  });
  connections.set(executorId, connection);
  return connection;
}

function packed(payloads: readonly Uint8Array[]): ArrayBuffer {
  const all = Buffer.allocUnsafeSlow(payloads.reduce((bytes, { length }) => bytes + 4 + length, 0));
  let at = 0;
  for (const payload of payloads) {
    all.set(payload, all.writeUInt32LE(payload.length, at));
    at += 4 + payload.length;
  }
  return all.buffer;
}

/** Each range as it was sent, after its 32-bit length. Or else why they could not be had. */
export async function fetchRanges(
  signal: AbortSignal,
  { executorId, ...address }: Address & { readonly executorId: string },
  peering: Peering,
  ranges: readonly FileRange[],
): Promise<ArrayBuffer | string> {
  for (let retries = 0; ; retries++) {
    try {
      return packed(await connectionTo(executorId, address, peering).request(ranges));
    } catch (thrown) {
      const { message, code } = thrown as NodeJS.ErrnoException;
      if (thrown instanceof Unavailable || retries === peering.policy.retries)
        return `executor ${executorId} at ${formatAddress(address)} did not give it: ${message || code}`;
      await sleep(RETRY_PAUSE * retries, undefined, { signal });
    }
  }
}

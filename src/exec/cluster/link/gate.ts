import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import type { Address } from './address.js';
import { openAsListener, type Opened, OtherVersion, WrongKey } from './handshake.js';

/** Past this many peers that have proved nothing yet, the oldest is cut off. */
const MAX_STRANGERS = 1024;

export interface GateOptions<Greeting> {
  readonly key: string;
  readonly tls: boolean;
  /** How long a peer has to prove the key, in milliseconds. */
  readonly deadline: number;
  admit(opened: Opened<Greeting>): void;
  /** Told of a peer that speaks the protocol, but has another version or another key. */
  refused?(address: string | undefined, reason: string): void;
}

/** A port of the cluster. A peer that does not prove the key learns the version, and nothing else. */
export class Gate<Greeting> {
  private readonly server = createServer({ noDelay: true, keepAlive: true }, (socket) => void this.meet(socket));
  private readonly strangers = new Set<Socket>();

  constructor(private readonly options: GateOptions<Greeting>) {}

  /** Gives the port. */
  async open(address: Address): Promise<number> {
    await once(this.server.listen({ ...address, backlog: MAX_STRANGERS }), 'listening');
    // A failed accept, as when descriptors run out, shows on the side that dialled.
    this.server.on('error', () => {});
    return (this.server.address() as AddressInfo).port;
  }

  close(): void {
    this.server.close();
    for (const socket of this.strangers) socket.destroy();
  }

  private async meet(socket: Socket): Promise<void> {
    const { strangers, options } = this;
    const { remoteAddress } = socket.on('error', () => {});
    if (strangers.size >= MAX_STRANGERS) this.expel(strangers.values().next().value as Socket);
    strangers.add(socket);
    // If this process was stalled, the answer may be waiting: sockets are read before an immediate runs.
    const timer = setTimeout(() => setImmediate(() => this.expel(socket)), options.deadline);
    try {
      const opened = await openAsListener<Greeting>(socket, options.key, options.tls);
      if (strangers.delete(socket)) options.admit(opened);
    } catch (error) {
      if (error instanceof OtherVersion || error instanceof WrongKey) options.refused?.(remoteAddress, error.message);
      strangers.delete(socket);
      socket.destroy();
    } finally {
      clearTimeout(timer);
    }
  }

  private expel(socket: Socket): void {
    if (this.strangers.delete(socket)) socket.destroy();
  }
}

import { createHash, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { frameHead } from './channel.js';
import { PROTOCOL_VERSION, type DriverMessage, type Hello } from './protocol.js';

const HOST = '127.0.0.1';
const MAX_HELLO_BYTES = 4096;
const NEWLINE = 0x0a;

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

export interface GateOptions {
  readonly secret: string;
  /** How long a peer has to prove the secret, in milliseconds. */
  readonly deadline: number;
  admit(socket: Socket, hello: Hello): void;
}

/** Tells an executor that knows the secret why it is not wanted. */
export function refuse(socket: Socket, reason: string): void {
  socket.end(frameHead({ kind: 'refused', reason } satisfies DriverMessage, 0), () => socket.destroy());
}

/** The port that executors dial. A peer that does not prove the secret is sent nothing. */
export class Gate {
  private readonly server = createServer({ noDelay: true }, (socket) => this.meet(socket));
  private readonly strangers = new Set<Socket>();

  constructor(private readonly options: GateOptions) {}

  /** Gives the address, as HOST:PORT. */
  async open(port: number): Promise<string> {
    try {
      await once(this.server.listen(port, HOST), 'listening');
    } catch (cause) {
      throw new Error(`cannot listen for executors (spark.driver.port): ${(cause as Error).message}`, { cause });
    }
    // A failed accept, as when descriptors run out, shows as an executor that did not start.
    this.server.on('error', () => {});
    return `${HOST}:${(this.server.address() as AddressInfo).port}`;
  }

  close(): void {
    this.server.close();
    for (const socket of this.strangers) socket.destroy();
  }

  private meet(socket: Socket): void {
    this.strangers.add(socket);
    const expire = () => this.strangers.has(socket) && socket.destroy();
    // If the driver was stalled, the hello may be waiting: sockets are read before an immediate runs.
    const timer = setTimeout(() => setImmediate(expire), this.options.deadline);
    const forget = () => {
      clearTimeout(timer);
      this.strangers.delete(socket);
    };
    let received = Buffer.alloc(0);
    const read = (data: Buffer) => {
      if (received.length + data.length > MAX_HELLO_BYTES) return void socket.destroy();
      received = Buffer.concat([received, data]);
      if (!data.includes(NEWLINE)) return;
      socket.off('data', read);
      forget();
      this.judge(socket, this.authenticate(received));
    };
    socket.on('data', read);
    socket.on('close', forget);
    socket.on('error', forget);
  }

  private authenticate(line: Buffer): Hello | undefined {
    try {
      const hello = JSON.parse(line.toString()) as Hello;
      return timingSafeEqual(digest(hello.secret), digest(this.options.secret)) ? hello : undefined;
    } catch {
      return undefined;
    }
  }

  private judge(socket: Socket, hello: Hello | undefined): void {
    if (!hello) socket.destroy();
    else if (hello.version === PROTOCOL_VERSION) this.options.admit(socket, hello);
    else refuse(socket, `the driver speaks protocol ${PROTOCOL_VERSION}, and this executor ${hello.version}`);
  }
}

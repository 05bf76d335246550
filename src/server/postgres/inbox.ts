import type { Socket } from 'node:net';
import { SqlError } from '../../catalog/errors.js';
import { LIMITS } from './limits.js';

export interface Frame {
  readonly type: string;
  readonly body: Buffer;
}

export const connectionLost = (): SqlError => new SqlError('08006', 'connection to client lost');

const LENGTH_BYTES = 4;

function unlessAborted<Value>(promise: Promise<Value>, signal: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    signal.addEventListener('abort', abort);
    void promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** Cuts a socket's bytes into messages. A length is checked before any room is set aside for it. */
export class Inbox {
  private chunks: Buffer[] = [];
  private size = 0;
  private wanted = 0;
  private wake: (() => void) | undefined;
  private closed = false;
  /** A message that is awaited, or that has come for a reader who has since given up. */
  private upcoming: Promise<Frame> | undefined;

  constructor(
    private socket: Socket,
    private readonly maxMessageBytes: number,
  ) {
    socket.on('data', this.onData);
  }

  /** For when the connection is encrypted. */
  listenTo(socket: Socket): void {
    this.socket.off('data', this.onData);
    this.socket = socket.on('data', this.onData);
  }

  get isEmpty(): boolean {
    return this.size === 0;
  }

  /** The first message of a connection has no type byte. */
  async nextUntyped(): Promise<Buffer> {
    return this.body((await this.take(LENGTH_BYTES)).readInt32BE(), LIMITS.smallMessageBytes);
  }

  /** `limitOf` throws for a type that is not expected. */
  async next(limitOf: (type: string) => number): Promise<Frame> {
    const header = await this.take(1 + LENGTH_BYTES);
    const type = String.fromCharCode(header[0]);
    return { type, body: await this.body(header.readInt32BE(1), limitOf(type)) };
  }

  /** For a client that has logged in. After an abort, the message is kept for the next call. */
  async nextMessage(signal?: AbortSignal): Promise<Frame> {
    signal?.throwIfAborted();
    const upcoming = (this.upcoming ??= this.next((type) => this.sizeLimitOf(type)));
    const frame = await (signal ? unlessAborted(upcoming, signal) : upcoming);
    this.upcoming = undefined;
    return frame;
  }

  /** From now on, reads throw, and what arrives is dropped. */
  close(): void {
    this.closed = true;
    this.chunks = [];
    this.socket.resume();
    this.wake?.();
  }

  private readonly onData = (chunk: Buffer): void => {
    if (this.closed) return;
    this.chunks.push(chunk);
    this.size += chunk.length;
    if (this.size < this.wanted) return;
    if (this.size > this.wanted + LIMITS.readAheadBytes) this.socket.pause();
    this.wake?.();
  };

  /** An unknown type is fatal: the place of the next message can no longer be trusted. */
  private sizeLimitOf(type: string): number {
    if ('QPBFd'.includes(type)) return this.maxMessageBytes;
    if ('DECSHXcf'.includes(type)) return LIMITS.smallMessageBytes;
    throw new SqlError('08P01', `invalid frontend message type ${type.charCodeAt(0)}`);
  }

  private body(length: number, limit: number): Promise<Buffer> {
    if (length < LENGTH_BYTES) throw new SqlError('08P01', `invalid message length ${length}`);
    if (length > limit) throw new SqlError('08P01', `a message of ${length} bytes is over the limit of ${limit}`);
    return this.take(length - LENGTH_BYTES);
  }

  private async take(count: number): Promise<Buffer> {
    if (this.size < count && !this.closed) {
      this.wanted = count;
      this.socket.resume();
      await new Promise<void>((resolve) => (this.wake = resolve));
      this.wanted = 0;
    }
    if (this.closed) throw connectionLost();
    if (count === 0) return Buffer.alloc(0);
    if (this.chunks[0].length < count) this.chunks = [Buffer.concat(this.chunks)];
    const [first] = this.chunks;
    if (first.length === count) this.chunks.shift();
    else this.chunks[0] = first.subarray(count);
    this.size -= count;
    if (this.size < LIMITS.readAheadBytes / 2) this.socket.resume();
    return first.subarray(0, count);
  }
}

import type { Socket } from 'node:net';
import { SqlError } from '../../catalog/errors.js';
import { SocketReader } from '../net/socket-reader.js';

export interface Frame {
  readonly type: string;
  readonly body: Buffer;
}

const LENGTH_BYTES = 4;
/** The limit on any message before the client has authenticated, and on later ones that carry only names. */
export const SMALL_MESSAGE_BYTES = 10_000;

function unlessAborted<Value>(promise: Promise<Value>, signal: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    signal.addEventListener('abort', abort);
    void promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** Cuts a socket's bytes into messages. A length is checked before any room is set aside for it. */
export class Inbox extends SocketReader {
  /** A message that is awaited, or that has come for a reader who has since given up. */
  private upcoming: Promise<Frame> | undefined;

  constructor(
    socket: Socket,
    private readonly maxMessageBytes: number,
  ) {
    super(socket);
  }

  /** The first message of a connection has no type byte. */
  async nextUntyped(): Promise<Buffer> {
    return this.body((await this.take(LENGTH_BYTES)).readInt32BE(), SMALL_MESSAGE_BYTES);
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

  /** An unknown type is fatal: the place of the next message can no longer be trusted. */
  private sizeLimitOf(type: string): number {
    if ('QPBFd'.includes(type)) return this.maxMessageBytes;
    if ('DECSHXcf'.includes(type)) return SMALL_MESSAGE_BYTES;
    throw new SqlError('08P01', `invalid frontend message type ${type.charCodeAt(0)}`);
  }

  private body(length: number, limit: number): Promise<Buffer> {
    if (length < LENGTH_BYTES) throw new SqlError('08P01', `invalid message length ${length}`);
    if (length > limit) throw new SqlError('08P01', `a message of ${length} bytes is over the limit of ${limit}`);
    return this.take(length - LENGTH_BYTES);
  }
}

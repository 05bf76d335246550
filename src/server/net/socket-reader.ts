import type { Socket } from 'node:net';
import { SqlError } from '../../catalog/errors.js';

/** The socket is read this far past the message in hand, so that a hang-up behind a pipeline is noticed. */
const READ_AHEAD_BYTES = 4 * 2 ** 20;

export const connectionLost = (): SqlError => new SqlError('08006', 'connection to client lost');

/** A socket's bytes, in the amounts that a protocol asks for. No room is set aside for bytes that have not come. */
export class SocketReader {
  private chunks: Buffer[] = [];
  private size = 0;
  private wanted = 0;
  private wake: (() => void) | undefined;
  private closed = false;

  constructor(private socket: Socket) {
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

  /** From now on, reads throw, and what arrives is dropped. */
  close(): void {
    this.closed = true;
    this.chunks = [];
    this.socket.resume();
    this.wake?.();
  }

  /** One call at a time. */
  async take(count: number): Promise<Buffer> {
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
    if (this.size < READ_AHEAD_BYTES / 2) this.socket.resume();
    return first.subarray(0, count);
  }

  private readonly onData = (chunk: Buffer): void => {
    if (this.closed) return;
    this.chunks.push(chunk);
    this.size += chunk.length;
    if (this.size < this.wanted) return;
    if (this.size > this.wanted + READ_AHEAD_BYTES) this.socket.pause();
    this.wake?.();
  };
}

import type { Socket } from 'node:net';
import { NO_PAYLOAD } from '../protocol.js';
import { freeSpentBuffers } from './spent-buffers.js';

const PREFIX_BYTES = 8;

/** A frame is the lengths of a message and of its payload, the message as JSON, and the payload. */
export function frameHead(message: unknown, payloadBytes: number): Buffer {
  const encoded = JSON.stringify(message);
  const bytes = Buffer.byteLength(encoded);
  const head = Buffer.allocUnsafe(PREFIX_BYTES + bytes);
  head.writeUInt32LE(bytes, 0);
  head.writeUInt32LE(payloadBytes, 4);
  head.write(encoded, PREFIX_BYTES);
  return head;
}

/** Cuts a stream of bytes into frames. Each payload has an ArrayBuffer of its own, which can be transferred. */
export class FrameReader {
  private readonly prefix = Buffer.alloc(PREFIX_BYTES);
  private message = Buffer.alloc(0);
  private part: 'prefix' | 'message' | 'payload' = 'prefix';
  private target: Uint8Array = this.prefix;
  private filled = 0;

  *read(data: Buffer): Generator<[message: unknown, payload: Uint8Array]> {
    for (let offset = 0; ;) {
      const copied = data.copy(this.target, this.filled, offset);
      offset += copied;
      this.filled += copied;
      if (this.filled < this.target.length) return;
      this.filled = 0;
      if (this.part === 'prefix') {
        this.part = 'message';
        this.target = this.message = Buffer.allocUnsafe(this.prefix.readUInt32LE(0));
      } else if (this.part === 'message') {
        const length = this.prefix.readUInt32LE(4);
        this.part = 'payload';
        this.target = length > 0 ? new Uint8Array(Buffer.allocUnsafeSlow(length).buffer) : NO_PAYLOAD;
      } else {
        const payload = this.target;
        this.part = 'prefix';
        this.target = this.prefix;
        yield [JSON.parse(this.message.toString()), payload];
      }
    }
  }
}

const unflushed = new Set<Socket>();

/** For a sender whose present work may go on for long. */
export function flushChannels(): void {
  for (const socket of unflushed) {
    unflushed.delete(socket);
    socket.uncork();
  }
}

export interface ChannelListener<Incoming> {
  message(message: Incoming, payload: Uint8Array): void;
  closed(error: Error | undefined): void;
}

/** Typed messages over a socket whose peer is trusted. */
export class Channel<Outgoing, Incoming> {
  constructor(
    private readonly socket: Socket,
    listener: ChannelListener<Incoming>,
  ) {
    const reader = new FrameReader();
    let failure: Error | undefined;
    const framesOf = (data: Buffer) => {
      try {
        return [...reader.read(data)];
      } catch (cause) {
        socket.destroy(new Error('a frame could not be read', { cause }));
        return [];
      }
    };
    socket.on('data', (data: Buffer) => {
      freeSpentBuffers(data.length);
      for (const [message, payload] of framesOf(data)) {
        if (!socket.destroyed) listener.message(message as Incoming, payload);
      }
    });
    socket.on('error', (error) => (failure = error));
    socket.on('close', () => listener.closed(failure));
    socket.resume();
  }

  /** It leaves when the present work is done, with all else that was sent, so the peer is woken once and does not interrupt. */
  send(message: Outgoing, payload: Uint8Array = NO_PAYLOAD): void {
    const { socket } = this;
    if (!socket.writable) return;
    if (!unflushed.has(socket)) {
      socket.cork();
      if (unflushed.add(socket).size === 1) process.nextTick(flushChannels);
    }
    socket.write(frameHead(message, payload.length));
    if (payload.length > 0) socket.write(payload);
  }

  /** Resolves when the peer has taken enough of what was sent, or has gone. */
  drained(): Promise<void> {
    const { socket } = this;
    if (!socket.writableNeedDrain || socket.destroyed) return Promise.resolve();
    return new Promise((resolve) => {
      const done = () => {
        socket.off('drain', done).off('close', done);
        resolve();
      };
      socket.on('drain', done).on('close', done);
    });
  }

  get isOpen(): boolean {
    return !this.socket.destroyed;
  }

  /** What the system has not yet taken is dropped. */
  close(): void {
    flushChannels();
    this.socket.destroy();
  }
}

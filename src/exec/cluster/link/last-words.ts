import type { Socket } from 'node:net';
import { frameHead } from './channel.js';

/** How long a peer that does not read may keep its socket. */
const LINGER_MILLISECONDS = 1000;

/** Sends a message and hangs up. Under TLS a write may wait for the one before it, so closing at once could drop it. */
export function sayLast<Message>(socket: Socket, message: Message): void {
  if (!socket.writable) return void socket.destroy();
  socket.end(frameHead(message, 0), () => socket.destroy());
  setTimeout(() => socket.destroy(), LINGER_MILLISECONDS).unref();
}

// What the connections of PostgreSQL's protocol and of Thrift's do alike.
import type { Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import { SqlError } from '../../catalog/errors.js';
import { isLoopback } from '../../exec/cluster/link/address.js';
import type { Database } from '../session/database.js';

/** How long a client that does not read may keep its socket after our last words. */
const LINGER_MILLISECONDS = 1000;

export function loginTimer({ settings }: Database, end: (reason: SqlError) => void): NodeJS.Timeout {
  const timeOut = () => end(new SqlError('57014', 'canceling authentication due to timeout'));
  return setTimeout(timeOut, settings.authentication_timeout);
}

/** A server that has a certificate refuses such a connection. */
export const isExposed = (socket: Socket): boolean =>
  !(socket instanceof TLSSocket) && !isLoopback(socket.remoteAddress ?? '');

/** Sockets are read even while a statement runs, so it is called as soon as the client goes, and more than once. */
export function onHangUp(socket: Socket, listener: () => void): void {
  for (const event of ['end', 'error', 'close']) socket.on(event, () => listener());
}

export function hangUp(socket: Socket): void {
  socket.resume().end();
  setTimeout(() => socket.destroy(), LINGER_MILLISECONDS).unref();
}

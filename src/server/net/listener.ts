import type { Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import type { Link } from '../../catalog/functions/session/facilities.js';
import type { Database } from '../session/database.js';

/** In PEM form. */
export interface TlsOptions {
  readonly cert: Buffer;
  readonly key: Buffer;
}

export interface ListenOptions {
  readonly database: Database;
  /** An IP address. */
  readonly host: string;
  /** 0 picks a free one. */
  readonly port: number;
  readonly tls?: TlsOptions;
}

/** One protocol's open port. */
export interface Listener {
  readonly port: number;
  /** A client is owed something that no session knows of: an answer on its way, or a result that it is fetching. */
  isBusy(): boolean;
  /** Also ends the connections, and what they are running. */
  close(): Promise<void>;
}

const SPARE_SOCKETS = 500;
const FETCHING_PAUSE = 5000;

/** Many clients never read a finished result to its end. `lastUsed` is by `performance.now`. */
export const mayStillBeFetched = (lastUsed: number): boolean => performance.now() - lastUsed < FETCHING_PAUSE;

/** The database counts sessions. A port has room beyond them, for cancel requests and for saying that it is full. */
export const maxSocketsOf = ({ settings }: Database): number => settings.max_connections + SPARE_SOCKETS;

const unmapped = (address: string): string => address.replace(/^::ffff:(?=\d+\.)/, '');

/** Undefined once the socket has closed. */
export function linkOf(socket: Socket): Link | undefined {
  const { remoteAddress, remotePort = 0, localAddress, localPort = 0 } = socket;
  if (remoteAddress === undefined || localAddress === undefined) return undefined;
  return {
    client: { address: unmapped(remoteAddress), port: remotePort },
    server: { address: unmapped(localAddress), port: localPort },
    tls:
      socket instanceof TLSSocket
        ? { version: socket.getProtocol() ?? '', cipher: socket.getCipher().name }
        : undefined,
  };
}

import type { Listener, ListenOptions } from '../listener.js';
import { listenTcp } from '../tcp-listener.js';
import { Connection, type ConnectionHost } from './connection.js';
import { TlsUpgrade } from './tls.js';

export function listenPostgres(options: ListenOptions): Promise<Listener> {
  const connections = new Set<Connection>();
  const host: ConnectionHost = {
    database: options.database,
    tls: options.tls && new TlsUpgrade(options.tls),
    cancel: (key) => connections.forEach((connection) => connection.cancelIf(key)),
  };
  return listenTcp(options, connections, (socket) => new Connection(socket, host));
}

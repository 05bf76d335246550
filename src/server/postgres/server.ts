import type { Listener, ListenOptions } from '../net/listener.js';
import { listenTcp } from '../net/tcp-listener.js';
import { TlsUpgrade } from '../net/tls-upgrade.js';
import { Connection, type ConnectionHost } from './connection.js';

export function listenPostgres(options: ListenOptions): Promise<Listener> {
  const connections = new Set<Connection>();
  const host: ConnectionHost = {
    database: options.database,
    tls: options.tls && new TlsUpgrade(options.tls),
    cancel: (key) => connections.forEach((connection) => connection.cancelIf(key)),
  };
  return listenTcp(options, connections, (socket) => new Connection(socket, host));
}

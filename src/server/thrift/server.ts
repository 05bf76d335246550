import type { Listener, ListenOptions } from '../net/listener.js';
import { listenTcp } from '../net/tcp-listener.js';
import { TlsUpgrade } from '../net/tls-upgrade.js';
import { Connection } from './connection.js';
import { Handles } from './sessions/handles.js';
import type { Service } from './sessions/hive-session.js';

export async function listenThrift(options: ListenOptions): Promise<Listener> {
  const service: Service = { database: options.database, sessions: new Handles(), operations: new Handles() };
  const tls = options.tls && new TlsUpgrade(options.tls);
  const listener = await listenTcp(options, new Set<Connection>(), (socket) => new Connection(socket, service, tls));
  const isBusy = () => listener.isBusy() || service.operations.all().some(({ operation }) => operation.isAwaited);
  return { ...listener, isBusy };
}

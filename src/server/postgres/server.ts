import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { SqlError } from '../../catalog/errors.js';
import { log } from '../../exec/log.js';
import { type Listener, type ListenOptions, maxSocketsOf } from '../listener.js';
import { Connection, type ConnectionHost } from './connection.js';
import { TlsUpgrade } from './tls.js';

const KEEP_ALIVE_MILLISECONDS = 30_000;

export async function listenPostgres({ database, host, port, tls }: ListenOptions): Promise<Listener> {
  const connections = new Set<Connection>();
  const connectionHost: ConnectionHost = {
    database,
    tls: tls && new TlsUpgrade(tls),
    cancel: (key) => connections.forEach((connection) => connection.cancelIf(key)),
  };

  const server = createServer({ noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MILLISECONDS });
  server.maxConnections = maxSocketsOf(database);
  server.on('connection', (socket) => {
    const connection = new Connection(socket, connectionHost);
    connections.add(connection);
    socket.on('close', () => connections.delete(connection));
  });
  await once(server.listen(port, host), 'listening');
  server.on('error', (error) => log.write('error', 'cannot accept a connection', { error: error.message }));

  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      const reason = new SqlError('57P01', 'terminating connection due to administrator command');
      for (const connection of connections) connection.end(reason);
      await closed;
    },
  };
}

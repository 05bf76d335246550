import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { SqlError } from '../../catalog/errors.js';
import type { Listener, ListenOptions } from '../listener.js';
import { Connection, type ConnectionHost } from './connection.js';
import { LIMITS } from './limits.js';

const KEEP_ALIVE_MILLISECONDS = 30_000;

export async function listenPostgres({ database, host, port }: ListenOptions): Promise<Listener> {
  const connections = new Set<Connection>();
  const connectionHost: ConnectionHost = {
    accounts: database.accounts,
    cancel: (key) => connections.forEach((connection) => connection.cancelIf(key)),
    openSession(options) {
      const sessions = [...connections].filter((connection) => connection.hasSession).length;
      if (sessions >= LIMITS.connections) throw new SqlError('53300', 'sorry, too many clients already');
      return database.connect(options);
    },
  };

  const server = createServer({ noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MILLISECONDS });
  // Room beyond the sessions, for cancel requests and for telling a client that the server is full.
  server.maxConnections = 2 * LIMITS.connections;
  server.on('connection', (socket) => {
    const connection = new Connection(socket, connectionHost);
    connections.add(connection);
    socket.on('close', () => connections.delete(connection));
  });
  await once(server.listen(port, host), 'listening');
  server.on('error', (error) => console.error(`bulti: cannot accept a connection: ${error.message}`));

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

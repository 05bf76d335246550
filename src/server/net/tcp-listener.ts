import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { SqlError } from '../../catalog/errors.js';
import { log } from '../../exec/log.js';
import { terminatedByAdministrator } from '../stop-reasons.js';
import { type Listener, type ListenOptions, maxSocketsOf } from './listener.js';

const KEEP_ALIVE_MILLISECONDS = 30_000;

interface TcpConnection {
  /** Some of what it has written has not left this process. */
  readonly isSending: boolean;
  end(reason: SqlError): void;
}

/** Keeps `connections` to those whose sockets are open. */
export async function listenTcp<Connection extends TcpConnection>(
  { database, host, port }: ListenOptions,
  connections: Set<Connection>,
  accept: (socket: Socket) => Connection,
): Promise<Listener> {
  const server = createServer({ noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MILLISECONDS });
  server.maxConnections = maxSocketsOf(database);
  server.on('connection', (socket) => {
    const connection = accept(socket);
    connections.add(connection);
    socket.on('close', () => connections.delete(connection));
  });
  await once(server.listen(port, host), 'listening');
  server.on('error', (error) => log.write('error', 'cannot accept a connection', { error: error.message }));

  return {
    port: (server.address() as AddressInfo).port,
    isBusy: () => [...connections].some(({ isSending }) => isSending),
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      const reason = terminatedByAdministrator();
      for (const connection of connections) connection.end(reason);
      await closed;
    },
  };
}

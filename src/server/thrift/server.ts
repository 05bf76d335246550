import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { type Listener, type ListenOptions, maxSocketsOf } from '../listener.js';

export async function listenThrift({ database, host, port }: ListenOptions): Promise<Listener> {
  const server = createServer((socket) => socket.destroy());
  server.maxConnections = maxSocketsOf(database);
  await once(server.listen(port, host), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    close: () => new Promise((resolve) => server.close(() => resolve())),
  };
}

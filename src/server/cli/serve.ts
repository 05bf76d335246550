import { lookup } from 'node:dns/promises';
import { BUILD } from '../../exec/build.js';
import { isLoopback } from '../../exec/cluster/link/address.js';
import { log } from '../../exec/log.js';
import type { Listener, ListenOptions } from '../net/listener.js';
import { PASSWORD_VARIABLE, takePassword } from '../password.js';
import { listenPostgres } from '../postgres/server.js';
import { Database } from '../session/database.js';
import { banner } from './banner.js';
import { DATABASE_FLAGS, databaseOptions } from './flags/database.js';
import { logLevel } from './flags/executor.js';
import { integerFlag, parseFlags, UsageError } from './flags/parse.js';
import { TLS_FLAGS, tlsOptions } from './flags/tls.js';
import { Stopping } from './stopping.js';

const FLAGS = {
  ...DATABASE_FLAGS,
  ...TLS_FLAGS,
  host: { type: 'string' },
  port: { type: 'string' },
  'http-port': { type: 'string' },
  'thrift-port': { type: 'string' },
} as const;

const MAX_PORT = 65535;
const THRIFT_PORT = 10000;

/** The address that was checked is the one that is bound, whatever the name resolves to later. */
async function addressToBind(host: string, hasPassword: boolean): Promise<string> {
  if (!host) throw new UsageError('--host needs a value');
  const { address } = await lookup(host).catch(() => {
    throw new Error(`cannot find the address of --host ${host}`);
  });
  if (hasPassword || isLoopback(address)) return address;
  throw new Error(`--host ${host} is beyond loopback, so anyone could connect: set ${PASSWORD_VARIABLE} first`);
}

async function open(flag: string, listen: (options: ListenOptions) => Promise<Listener>, options: ListenOptions) {
  const { host, port } = options;
  return listen(options).catch(({ code, message }: NodeJS.ErrnoException) => {
    if (code === 'EADDRINUSE') throw new Error(`port ${port} on ${host} is in use; pick another with ${flag}`);
    throw new Error(`cannot listen on ${host} port ${port}: ${message}`);
  });
}

/** A default that nobody asked for must not keep a second server from starting. */
const onFreePortIfTaken = (listen: (options: ListenOptions) => Promise<Listener>) => (options: ListenOptions) =>
  listen(options).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'EADDRINUSE') throw error;
    return listen({ ...options, port: 0 });
  });

export async function serve(args: string[]): Promise<number> {
  const flags = parseFlags(args, FLAGS);
  const port = integerFlag('port', flags.port, 0, MAX_PORT) ?? 15432;
  const httpPort = integerFlag('http-port', flags['http-port'], 0, MAX_PORT) ?? 4040;
  const thriftPort = integerFlag('thrift-port', flags['thrift-port'], 0, MAX_PORT);
  const options = databaseOptions(flags);
  log.level = logLevel(flags) ?? 'warn';
  const tls = tlsOptions(flags);
  const password = takePassword();
  const host = await addressToBind(flags.host ?? '127.0.0.1', password !== undefined);

  const stopping = new Stopping();
  // These load while the executors start.
  const [database, { listenHttp }, { listenThrift }] = await Promise.all([
    Database.open({ ...options, password }),
    import('../http/server.js'),
    import('../thrift/server.js'),
  ]);
  const listeners: Listener[] = [];
  try {
    // The sample may wait long for a cluster's first executor.
    if (flags.sample && (await Promise.race([database.createSample(), stopping.requested]))) return 0;
    listeners.push(await open('--port', listenPostgres, { database, host, port, tls }));
    listeners.push(await open('--http-port', listenHttp, { database, host, port: httpPort, tls }));
    const listenHive = thriftPort === undefined ? onFreePortIfTaken(listenThrift) : listenThrift;
    listeners.push(await open('--thrift-port', listenHive, { database, host, port: thriftPort ?? THRIFT_PORT, tls }));
    const [postgres, http, thrift] = listeners;
    const hasPassword = password !== undefined;
    console.log(
      banner({
        options,
        bounds: database.status.pool.bounds,
        host,
        port: postgres.port,
        httpPort: http.port,
        thriftPort: thrift.port,
        takenThriftPort: thriftPort === undefined && thrift.port !== THRIFT_PORT ? THRIFT_PORT : undefined,
        hasPassword,
        hasTls: !!tls,
        hasSample: !!flags.sample,
      }),
    );
    log.write('info', 'server started', {
      version: BUILD.version,
      pid: process.pid,
      host,
      port: postgres.port,
      httpPort: http.port,
      thriftPort: thrift.port,
    });
    log.write('info', 'server stopping', { signal: await stopping.requested });
    await stopping.drain(database, listeners);
    return 0;
  } finally {
    await Promise.all(listeners.map((listener) => listener.close()));
    await database.close();
    log.write('info', 'server stopped');
  }
}

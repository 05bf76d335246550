import { lookup } from 'node:dns/promises';
import { isLoopback, PASSWORD_VARIABLE, takePassword } from '../access.js';
import type { Listener, ListenOptions } from '../listener.js';
import { listenPostgres } from '../postgres/server.js';
import { Database } from '../session/database.js';
import { banner } from './banner.js';
import { DATABASE_FLAGS, databaseOptions } from './database-flags.js';
import { integerFlag, parseFlags, UsageError } from './flags.js';
import { TLS_FLAGS, tlsOptions } from './tls-flags.js';

const FLAGS = {
  ...DATABASE_FLAGS,
  ...TLS_FLAGS,
  host: { type: 'string' },
  port: { type: 'string' },
  'http-port': { type: 'string' },
  'thrift-port': { type: 'string' },
} as const;

const MAX_PORT = 65535;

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

/** The handlers stay: under `npm start`, one Ctrl-C arrives twice, from the terminal and from npm. */
const stopSignal = (): Promise<unknown> =>
  new Promise((resolve) => ['SIGINT', 'SIGTERM'].forEach((signal) => process.on(signal, resolve)));

export async function serve(args: string[]): Promise<number> {
  const flags = parseFlags(args, FLAGS);
  if (flags['thrift-port'] !== undefined) throw new UsageError('--thrift-port: HiveServer2 Thrift is not supported');
  const port = integerFlag('port', flags.port, 0, MAX_PORT) ?? 15432;
  const httpPort = integerFlag('http-port', flags['http-port'], 0, MAX_PORT) ?? 4040;
  const options = databaseOptions(flags);
  const tls = tlsOptions(flags);
  const password = takePassword();
  const host = await addressToBind(flags.host ?? '127.0.0.1', password !== undefined);

  const stopped = stopSignal();
  // fastify loads while the executors start.
  const [database, { listenHttp }] = await Promise.all([
    Database.open({ ...options, password }),
    import('../http/server.js'),
  ]);
  const listeners: Listener[] = [];
  try {
    if (flags.sample) await database.createSample();
    listeners.push(await open('--port', listenPostgres, { database, host, port, tls }));
    listeners.push(await open('--http-port', listenHttp, { database, host, port: httpPort, tls }));
    const [postgres, http] = listeners;
    const hasPassword = password !== undefined;
    console.log(
      banner({
        options,
        host,
        port: postgres.port,
        httpPort: http.port,
        hasPassword,
        hasTls: !!tls,
        hasSample: !!flags.sample,
      }),
    );
    await stopped;
    return 0;
  } finally {
    await Promise.all(listeners.map((listener) => listener.close()));
    await database.close();
  }
}

import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { bulti } from '../support/cli.js';
import { startServer, temporaryDirectory } from '../support/server.js';
import { until } from '../support/waiting.js';

export const SECRET = 'a secret for these tests alone';
export const SECRET_ENVIRONMENT = { BULTI_CLUSTER_SECRET: SECRET };

/** Gives a function that takes what to do after the test in hand. The last that it was given is done first. */
export function useCleanUp() {
  const steps = [];
  afterEach(async () => {
    for (const step of steps.splice(0).reverse()) await step();
  });
  return (step) => steps.push(step);
}

export function newFolder(later) {
  const folder = temporaryDirectory();
  later(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** A server on loopback, which drops its connections when it is closed. */
export async function listen(meet) {
  const sockets = new Set();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.on('error', () => {}));
    meet(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  function close() {
    for (const socket of sockets) socket.destroy();
    return new Promise((resolve) => server.close(resolve));
  }
  return { address: { host: '127.0.0.1', port: server.address().port }, close };
}

export async function freePort() {
  const { address, close } = await listen(() => {});
  await close();
  return address.port;
}

/** Relays to a port and keeps what passes. `alter` gives what the dialer gets in place of some bytes, or null to cut. */
export async function startTap(port, alter = (bytes) => bytes) {
  const [up, down] = [[], []];
  const tap = { connections: 0, bytesDown: 0, sent: () => Buffer.concat(up), answered: () => Buffer.concat(down) };
  const server = await listen((dialer) => {
    const connection = tap.connections++;
    const listener = connect({ host: '127.0.0.1', port, noDelay: true }).on('error', () => {});
    dialer.on('data', (bytes) => up.push(bytes)).pipe(listener);
    dialer.on('close', () => listener.destroy());
    listener.on('close', () => dialer.end());
    let offset = 0;
    listener.on('data', (bytes) => {
      down.push(bytes);
      tap.bytesDown += bytes.length;
      const altered = alter(bytes, { connection, offset });
      offset += bytes.length;
      if (altered) dialer.write(altered);
      else dialer.destroy();
    });
  });
  return Object.assign(tap, server);
}

/** A server that executors can join by hand, and that by default launches none. */
export async function startDriver(later, { port, conf, executors = 0, ...options } = {}) {
  const driverPort = port ?? (await freePort());
  const server = await startServer({
    ...{ executors: String(executors), env: SECRET_ENVIRONMENT, ...options },
    conf: { 'spark.driver.port': driverPort, ...conf },
  });
  later(() => server.stop());
  return { ...server, ...(await server.connect()), driverPort };
}

export function startExecutor(later, port, ...flags) {
  const place = ['--driver', `127.0.0.1:${port}`, '--local-dir', newFolder(later), '--log-level', 'error'];
  const executor = bulti(['executor', ...place, ...flags], { env: SECRET_ENVIRONMENT });
  later(() => (executor.child.kill('SIGKILL'), executor));
  return executor;
}

export const countExecutors = async ({ rows }, where = 'true') =>
  Number(await rows(`SELECT count(*) FROM system.executors WHERE ${where}`));

export const untilAlive = (driver, count) =>
  until(async () => (await countExecutors(driver, "state = 'alive'")) === count, `${count} executors are alive`, {
    milliseconds: 60_000,
    interval: 50,
  });

export const readiness = async ({ httpPort }) => (await fetch(`http://127.0.0.1:${httpPort}/readyz`)).status;

// Starts the real command on free ports, with a data directory of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import pg from 'pg';

export const BULTI = fileURLToPath(new URL('../../bin/bulti.js', import.meta.url));

const KEEP_TEXT = { getTypeParser: () => (text) => text };

export const temporaryDirectory = () => mkdtempSync(join(tmpdir(), 'bulti-test-'));

/** A pg client whose values stay in the server's text. */
export async function connect(port, options = {}) {
  const address = { host: '127.0.0.1', port, user: 'bulti', database: 'bulti', ssl: false };
  const client = new pg.Client({ ...address, types: KEEP_TEXT, ...options });
  // A lost connection also fails the query in hand, or the next one.
  client.on('error', () => {});
  await client.connect();
  return {
    client,
    /** The rows of the last statement, as arrays. */
    rows: async (text, values) => [await client.query({ text, values, rowMode: 'array' })].flat().at(-1).rows,
    end: () => client.end(),
  };
}

function whenReady(child) {
  return new Promise((resolve, reject) => {
    let banner = '';
    child.stdout.setEncoding('utf8').on('data', (text) => {
      banner += text;
      const ports = /psql .*-p (\d+)[^]*https?:\/\/\S+:(\d+)\/[^]*hive2:\/\/\S+:(\d+)\//.exec(banner);
      if (ports) resolve({ banner, port: Number(ports[1]), httpPort: Number(ports[2]), thriftPort: Number(ports[3]) });
    });
    child.on('error', reject).on('exit', (code) => reject(new Error(`bulti serve exited with code ${code}`)));
  });
}

/** A null count or Thrift port leaves it to the server. A `dataDirectory` that is given is left in place by `stop`. */
export async function startServer(options = {}) {
  const {
    executors = 2,
    executorCores = 1,
    executorMemory,
    conf = {},
    password,
    flags = [],
    thriftPort = 0,
    onLog,
  } = options;
  const dataDirectory = options.dataDirectory ?? temporaryDirectory();
  const pool = { '--executors': executors, '--executor-cores': executorCores, '--executor-memory': executorMemory };
  const args = [
    ...['serve', '--data-dir', dataDirectory, '--port', '0', '--http-port', '0'],
    ...(thriftPort === null ? [] : ['--thrift-port', String(thriftPort)]),
    ...Object.entries(pool).flatMap(([flag, value]) => (value ? [flag, String(value)] : [])),
    ...Object.entries(conf).flatMap(([name, value]) => ['--conf', `${name}=${value}`]),
    // Many tests lose executors and fail logins on purpose.
    ...(onLog || flags.includes('--log-level') ? [] : ['--log-level', 'error']),
    ...flags,
  ];
  const env = { ...process.env, BULTI_PASSWORD: password ?? '', ...options.env };
  const child = spawn(process.execPath, [BULTI, ...args], {
    env,
    stdio: ['ignore', 'pipe', onLog ? 'pipe' : 'inherit'],
  });
  if (onLog) createInterface({ input: child.stderr }).on('line', onLog);
  const exited = once(child, 'exit');
  const killOnExit = () => child.kill('SIGKILL');
  process.on('exit', killOnExit);

  /** Resolves to the exit code. SIGTERM would wait for what is running. */
  async function stop(signal = 'SIGINT') {
    child.kill(signal);
    const [code] = await exited;
    process.off('exit', killOnExit);
    if (!options.dataDirectory) rmSync(dataDirectory, { recursive: true, force: true, maxRetries: 5 });
    return code;
  }

  try {
    const ready = await whenReady(child);
    const connectHere = (overrides) => connect(ready.port, { password, ...overrides });
    return { ...ready, pid: child.pid, dataDirectory, connect: connectHere, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

// The two engines behind one face: `run` resolves to rows of text and the time that they took.
import { fork } from 'node:child_process';
import { startServer } from '../../test/support/server.js';
import { peakMegabytes, residentMegabytes, timed } from './measure.js';
import { quoteName, quoteText } from './quote.js';

export const SERVER_USAGE =
  '  --executors N, --executor-cores N, --executor-memory SIZE, --conf NAME=VALUE   as for bulti serve';

/** Those of `bulti serve`, as `parseArgs` wants them. */
export const SERVER_FLAGS = {
  executors: { type: 'string' },
  'executor-cores': { type: 'string' },
  'executor-memory': { type: 'string' },
  conf: { type: 'string', multiple: true, default: [] },
};

export const startBultiServer = (flags) =>
  startServer({
    executors: flags.executors ?? null,
    executorCores: flags['executor-cores'] ?? null,
    executorMemory: flags['executor-memory'],
    flags: flags.conf.flatMap((setting) => ['--conf', setting]),
  });

const runner = (rows) => async (sql) => {
  const { value, milliseconds } = await timed(() => rows(sql));
  return { rows: value, milliseconds };
};

export async function startBulti(flags) {
  const server = await startBultiServer(flags);
  const { rows } = await server.connect();
  const [[cores]] = await rows('SELECT sum(cores) FROM system.executors');
  const pids = async () => [server.pid, ...(await rows('SELECT pid FROM system.executors')).flat()];
  return {
    cores: Number(cores),
    async addTable(name, path, isCached = false) {
      await rows(`CREATE TABLE ${quoteName(name)} USING parquet LOCATION ${quoteText(path)}`);
      if (isCached) await rows(`CACHE TABLE ${quoteName(name)}`);
    },
    run: runner(rows),
    /** Another session. */
    connect: async () => ({ run: runner((await server.connect()).rows) }),
    /** These two give the driver's, then each executor's. */
    peaks: async () => (await pids()).map(peakMegabytes),
    residents: async () => (await pids()).map(residentMegabytes),
    stop: server.stop,
  };
}

export async function startDuckDb(threads) {
  const child = fork(new URL('duckdb-process.js', import.meta.url), [String(threads)]);
  let waiting;
  const reply = () => new Promise((resolve, reject) => (waiting = { resolve, reject }));
  child.on('message', (message) =>
    message.error ? waiting.reject(new Error(`DuckDB: ${message.error}`)) : waiting.resolve(message),
  );
  child.on('error', (error) => waiting.reject(error));
  child.on('exit', () => waiting.reject(new Error("DuckDB's process has ended")));
  await reply();
  const run = (sql) => {
    child.send(sql);
    return reply();
  };
  return {
    addTable: (name, path, isCached = false) =>
      run(`CREATE ${isCached ? 'TABLE' : 'VIEW'} ${quoteName(name)} AS FROM read_parquet(${quoteText(path)})`),
    run,
    peak: () => peakMegabytes(child.pid),
    stop: () => child.kill(),
  };
}

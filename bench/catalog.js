// How long psql's \dt and pgJDBC's getColumns take among many tables, measured through the real clients.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import { startServer } from '../test/support/server.js';
import { command, positive } from './support/command.js';
import { figure, machine, median, timed } from './support/measure.js';

const USAGE = `node bench/catalog.js [--tables 2000] [--runs 9] [--postgres URL] [--jdbc-jar FILE]
Needs psql, a JDK and pgJDBC. In PostgreSQL it creates the schema catalog_bench, and drops it at the end.`;

const OPTIONS = {
  tables: { type: 'string', default: '2000' },
  runs: { type: 'string', default: '9' },
  postgres: { type: 'string' },
  'jdbc-jar': { type: 'string', default: '/usr/share/java/postgresql.jar' },
};

const SCHEMA = 'catalog_bench';
const TYPES = [
  'int NOT NULL',
  'bigint',
  'numeric(12,2)',
  'float8',
  'text',
  'varchar(20)',
  'date',
  'timestamp',
  'boolean',
  'int[]',
];
const COLUMNS = TYPES.map((type, i) => `c${i} ${type}`).join(', ');
/** PostgreSQL holds a lock on each table that a transaction creates or drops. */
const TABLES_PER_TRANSACTION = 200;
const GET_COLUMNS = fileURLToPath(new URL('support/GetColumns.java', import.meta.url));

/** A client that stays connected. `ask` sends it its request, and checks the count of rows that it prints. */
function startClient(program, args, request, expectedRows) {
  const child = spawn(program, args, { stdio: ['pipe', 'pipe', 'inherit'] });
  child.on('error', (error) => console.error(error.message));
  child.stdin.on('error', () => {});
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  async function ask() {
    child.stdin.write(request);
    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      const [, psqlCount, jdbcCount] = /^(?:\((\d+) rows?\)|rows: (\d+))$/.exec(line.value) ?? [];
      const count = psqlCount ?? jdbcCount;
      if (Number(count) === expectedRows) return;
      if (count) throw new Error(`${program} gave ${count} rows, not ${expectedRows}`);
    }
    throw new Error(`${program} ended with no answer`);
  }
  return { ask, stop: () => child.stdin.end() };
}

function startClients(url, tables, jar) {
  const { host, pathname, username, password } = new URL(url);
  const jdbcUrl = `jdbc:postgresql://${host}${pathname}?user=${username}&password=${password}`;
  const psqlArgs = ['-XAqw', '-v', 'ON_ERROR_STOP=1', '-c', `SET search_path = ${SCHEMA}`, '-f', '-', url];
  return {
    '\\dt': () => startClient('psql', psqlArgs, '\\dt\n', tables),
    getColumns: () => startClient('java', ['-cp', jar, GET_COLUMNS, jdbcUrl, SCHEMA], 't0\n', TYPES.length),
  };
}

async function forEachTable(admin, tables, statement) {
  for (let first = 0; first < tables; first += TABLES_PER_TRANSACTION) {
    const length = Math.min(TABLES_PER_TRANSACTION, tables - first);
    await admin.query(Array.from({ length }, (_, i) => statement(`${SCHEMA}.t${first + i}`)).join(';'));
  }
}

async function timesOf(ask, runs, before) {
  const times = [];
  for (let run = 0; run < runs; run++) {
    await before?.();
    times.push((await timed(ask)).milliseconds);
  }
  return times;
}

/** The times of each case, by its name. A client's first request also waits for it to start, and is left out. */
async function measure(url, { tables, runs, jar }) {
  const admin = new pg.Client(url);
  await admin.connect();
  const results = {};
  try {
    await admin.query(`CREATE SCHEMA ${SCHEMA}`);
    await forEachTable(admin, tables, (table) => `CREATE TABLE ${table} (${COLUMNS})`);
    const change = () => admin.query(`DROP TABLE ${SCHEMA}.t0; CREATE TABLE ${SCHEMA}.t0 (${COLUMNS})`);
    for (const [name, start] of Object.entries(startClients(url, tables, jar))) {
      const { ask, stop } = start();
      try {
        await ask();
        results[name] = await timesOf(ask, runs);
        results[`${name} after DDL`] = await timesOf(ask, runs, change);
      } finally {
        stop();
      }
    }
    await forEachTable(admin, tables, (table) => `DROP TABLE ${table}`);
    await admin.query(`DROP SCHEMA ${SCHEMA}`);
  } finally {
    await admin.end();
  }
  return results;
}

await command(USAGE, OPTIONS, async (flags) => {
  const sizes = { tables: positive(flags, 'tables'), runs: positive(flags, 'runs'), jar: flags['jdbc-jar'] };
  const server = await startServer();
  const ours = await measure(`postgres://bulti@127.0.0.1:${server.port}/bulti`, sizes).finally(server.stop);
  const theirs = flags.postgres ? await measure(flags.postgres, sizes) : {};
  console.log(`${sizes.tables} tables of ${TYPES.length} columns; ${machine()}`);
  const rows = Object.entries(ours).map(([name, times]) => {
    const peer = median(theirs[name] ?? []);
    const own = { 'median ms': figure(median(times)), 'slowest ms': figure(Math.max(...times)) };
    return [name, { ...own, 'PostgreSQL median ms': figure(peer), ratio: figure(median(times) / peer, 1) }];
  });
  console.table(Object.fromEntries(rows));
  return true;
});

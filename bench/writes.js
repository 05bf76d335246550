// Times small inserts, each its own durable commit, and the writing of a large table beside DuckDB.
import { closeSync, fsyncSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { command, positive } from './support/command.js';
import { SERVER_FLAGS, SERVER_USAGE, startBultiServer, startDuckDb } from './support/engines.js';
import { figure, machine, median, timed } from './support/measure.js';
import { quoteText } from './support/quote.js';

const USAGE = `Usage: node bench/writes.js [FLAGS]

  --inserts N      single-row INSERTs (10000)
  --other-tables N tables that exist beside the one that is written to (0)
  --lineitem FILE  a Parquet file to copy into a table, such as TPC-H's lineitem; without it that part is left out
  --runs N         copies by each engine; the median counts (3)
${SERVER_USAGE}`;

const FLAGS = {
  ...SERVER_FLAGS,
  inserts: { type: 'string', default: '10000' },
  'other-tables': { type: 'string', default: '0' },
  lineitem: { type: 'string' },
  runs: { type: 'string', default: '3' },
};

const SESSIONS = 8;
const BATCH_ROWS = 1000;
const MOST_FILES = 10;

const print = (name, text) => console.log(`${name.padEnd(34)}${text}`);

async function insertRows({ client }, table, from, to) {
  const text = `INSERT INTO ${table} VALUES ($1, $2, now())`;
  for (let id = from; id < to; id++) await client.query({ name: table, text, values: [id, `event ${id}`] });
}

/** What the disk alone takes for as many durable writes. */
function syncedWrites(folder, count) {
  const file = openSync(join(folder, 'synced'), 'w');
  for (let i = 0; i < count; i++) {
    writeSync(file, `event ${i}\n`);
    fsyncSync(file);
  }
  closeSync(file);
}

async function smallInserts(server, flags, folder) {
  const count = positive(flags, 'inserts');
  const session = await server.connect();
  const tables = [
    'single',
    'shared',
    'batch',
    ...Array.from({ length: Number(flags['other-tables']) }, (_, i) => `t${i}`),
  ];
  await session.rows(tables.map((name) => `CREATE TABLE ${name} (id int, note text, at timestamptz)`).join(';'));
  const share = (part, parts) => [Math.floor((count * part) / parts), Math.floor((count * (part + 1)) / parts)];

  const tenths = [];
  for (let i = 0; i < 10; i++)
    tenths.push((await timed(() => insertRows(session, 'single', ...share(i, 10)))).milliseconds);
  const total = tenths.reduce((a, b) => a + b);
  const disk = await timed(() => syncedWrites(folder, count));
  const [[files]] = await session.rows("SELECT count(*) FROM system.files WHERE table_name = 'single'");
  print(
    `${count} single-row INSERTs`,
    `${figure(total)} ms, ${files} files; as many bare fsyncs take ${figure(disk.milliseconds)} ms`,
  );
  print('  by tenths', `${tenths.map((time) => figure(time)).join(', ')} ms`);

  const sessions = await Promise.all(Array.from({ length: SESSIONS }, () => server.connect()));
  const together = await timed(() =>
    Promise.all(sessions.map((each, i) => insertRows(each, 'shared', ...share(i, SESSIONS)))),
  );
  print(`  from ${SESSIONS} sessions`, `${figure(together.milliseconds)} ms`);

  const batch = await timed(async () => {
    await session.rows('BEGIN');
    await insertRows(session, 'batch', 0, BATCH_ROWS);
    await session.rows('COMMIT');
  });
  print(`${BATCH_ROWS} INSERTs in one transaction`, `${figure(batch.milliseconds)} ms`);

  const counts = await session.rows(
    `SELECT ${tables.slice(0, 3).map((name) => `(SELECT count(DISTINCT id) FROM ${name})`)}`,
  );
  return counts.join() === [count, count, BATCH_ROWS].join() && Number(files) <= MOST_FILES;
}

async function largeWrite(server, flags, folder) {
  const { rows } = await server.connect();
  const [[cores]] = await rows('SELECT sum(cores) FROM system.executors');
  const source = `SELECT * FROM read_parquet(${quoteText(resolve(flags.lineitem))})`;
  const copy = join(folder, 'copy.parquet');
  const duck = await startDuckDb(Number(cores));
  try {
    const [ours, theirs] = [[], []];
    while (ours.length < positive(flags, 'runs')) {
      await rows('DROP TABLE IF EXISTS copy');
      ours.push((await timed(() => rows(`CREATE TABLE copy AS ${source}`))).milliseconds);
      theirs.push(
        (await duck.run(`COPY (${source}) TO ${quoteText(copy)} (FORMAT parquet, COMPRESSION snappy)`)).milliseconds,
      );
    }
    const [[count, bytes]] = await rows(
      "SELECT sum(row_count), sum(bytes) FROM system.files WHERE table_name = 'copy'",
    );
    const [a, b] = [median(ours), median(theirs)];
    print(`${count} rows to Parquet`, `${figure(a)} ms against DuckDB's ${figure(b)} ms: ${figure(a / b, 2)} times`);
    print('  size', `${figure(bytes / 2 ** 20)} MB against ${figure(statSync(copy).size / 2 ** 20)} MB`);
    return (await duck.run(`SELECT count(*) FROM read_parquet(${quoteText(copy)})`)).rows[0][0] === count;
  } finally {
    duck.stop();
  }
}

await command(USAGE, FLAGS, async (flags) => {
  console.log(machine());
  const folder = mkdtempSync(join(tmpdir(), 'bulti-bench-'));
  const server = await startBultiServer(flags);
  try {
    const isRight =
      (await smallInserts(server, flags, folder)) && (!flags.lineitem || (await largeWrite(server, flags, folder)));
    if (!isRight) console.error(`Rows are missing, or the inserts left more than ${MOST_FILES} files.`);
    return isRight;
  } finally {
    await server.stop();
    rmSync(folder, { recursive: true, force: true });
  }
});

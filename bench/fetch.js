// Fetches one table of line items as Arrow and as PostgreSQL's text, from Bulti and from a PostgreSQL server.
import { tableFromIPC } from 'apache-arrow';
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { finished } from 'node:stream/promises';
import { command, positive } from './support/command.js';
import { SERVER_FLAGS, SERVER_USAGE, startBultiServer } from './support/engines.js';
import { figure, machine, median, timed } from './support/measure.js';

const USAGE = `Usage: node bench/fetch.js [FLAGS]

  --postgres URL  a PostgreSQL to compare with. A table is made there, and dropped
  --rows N        (5000000)
  --runs N        runs of each fetch; the median counts (3)
${SERVER_USAGE}

It needs psql. Each client holds a whole result in memory: about 2 GB for 5 million rows.`;

const FLAGS = {
  ...SERVER_FLAGS,
  postgres: { type: 'string' },
  rows: { type: 'string', default: '5000000' },
  runs: { type: 'string', default: '3' },
};

const LEAST_ARROW_GAIN = 3;
const MOST_TEXT_RATIO = 2;
const MOST_ROW_BYTES = 256;
const TABLE = `lineitem_${randomUUID().slice(0, 8)}`;
const QUERY = `SELECT * FROM ${TABLE}`;

const below = (limit, salt) => `((i * ${48271 + 2 * salt} % 2147483647 * 16807 % 2147483647) % ${limit})::int`;
const oneOf = (salt, ...texts) =>
  `CASE ${below(texts.length, salt)} ${texts.map((text, place) => `WHEN ${place} THEN '${text}'`).join(' ')} END`;
const word = (salt) => oneOf(salt, 'carefully', 'final', 'deposits', 'ironic', 'sleep', 'the', 'packages', 'above');
const money = (cents) => `(${cents} * 0.01)::numeric(15, 2)`;

/** Both servers make the same rows of this. */
const lineItems = (rows) => `
  SELECT i - i % 4 AS l_orderkey, 1 + ${below(200_000, 1)} AS l_partkey, 1 + ${below(10_000, 2)} AS l_suppkey,
    (1 + i % 4)::int AS l_linenumber, ${money(`(1 + ${below(50, 3)}) * 100`)} AS l_quantity,
    ${money(`(90000 + ${below(7_500_000, 4)})`)} AS l_extendedprice, ${money(below(11, 5))} AS l_discount,
    ${money(below(9, 6))} AS l_tax, ${oneOf(7, 'A', 'N', 'R')} AS l_returnflag, ${oneOf(8, 'F', 'O')} AS l_linestatus,
    DATE '1992-01-02' + ${below(2526, 9)} AS l_shipdate, DATE '1992-01-31' + ${below(2466, 10)} AS l_commitdate,
    DATE '1992-01-04' + ${below(2554, 11)} AS l_receiptdate,
    ${oneOf(12, 'DELIVER IN PERSON', 'COLLECT COD', 'NONE', 'TAKE BACK RETURN')} AS l_shipinstruct,
    ${oneOf(13, 'REG AIR', 'AIR', 'RAIL', 'SHIP', 'TRUCK', 'MAIL', 'FOB')} AS l_shipmode,
    ${[14, 15, 16, 17].map(word).join(` || ' ' || `)} AS l_comment
  FROM generate_series(1::bigint, ${rows}::bigint) AS items (i)`;

/** Resolves to the number of bytes that it printed. */
async function psql(url, sql) {
  const flags = ['--no-psqlrc', '--no-align', '--tuples-only', '--dbname', url, '--command', sql];
  const child = spawn('psql', flags, { stdio: ['ignore', 'pipe', 'inherit'] });
  let bytes = 0;
  child.stdout.on('data', (part) => (bytes += part.length));
  const [code] = await once(child, 'close');
  if (code !== 0) throw new Error(`psql exited with code ${code}`);
  return bytes;
}

/** Holds the whole result, as psql does, and resolves to its number of rows. */
async function fetchArrow(port, mostBytes) {
  const headers = { 'content-type': 'application/json', accept: 'application/vnd.apache.arrow.stream' };
  const asking = request({ host: '127.0.0.1', port, path: '/v1/query', method: 'POST', headers });
  const [response] = await once(asking.end(JSON.stringify({ sql: QUERY })), 'response');
  if (response.statusCode !== 200) throw new Error(`the query failed: ${Buffer.concat(await response.toArray())}`);
  const body = Buffer.allocUnsafe(mostBytes);
  let length = 0;
  await finished(response.on('data', (part) => (length += part.copy(body, length))));
  return tableFromIPC(body.subarray(0, length)).numRows;
}

/** The fetches take turns, so that a change in the machine's load falls on all. */
async function race(fetches, runs) {
  const results = fetches.map(() => []);
  for (let run = 0; run < runs; run++) {
    for (const [place, { fetch }] of fetches.entries()) results[place].push(await timed(fetch));
  }
  return fetches.map(({ name }, place) => {
    const times = results[place].map((result) => result.milliseconds);
    const milliseconds = median(times);
    console.log(
      `${name.padEnd(28)}${figure(milliseconds).padStart(8)} ms   (${times.map((time) => figure(time)).join(', ')})`,
    );
    return { milliseconds, sizes: results[place].map(({ value }) => value) };
  });
}

function judge(claim, isMet) {
  console.log(`${claim}: ${isMet ? 'met' : 'NOT met'}`);
  return isMet;
}

await command(USAGE, FLAGS, async (flags) => {
  const [rows, runs] = ['rows', 'runs'].map((name) => Math.ceil(positive(flags, name)));
  const server = await startBultiServer(flags);
  const bulti = `postgresql://bulti@127.0.0.1:${server.port}/bulti`;
  try {
    await psql(bulti, `CREATE TABLE ${TABLE} AS ${lineItems(rows)}`);
    const fetches = [
      { name: 'Bulti, Arrow over REST', fetch: () => fetchArrow(server.httpPort, rows * MOST_ROW_BYTES + 2 ** 20) },
      { name: 'Bulti, text to psql', fetch: () => psql(bulti, QUERY) },
    ];
    if (flags.postgres) {
      await psql(flags.postgres, `CREATE UNLOGGED TABLE ${TABLE} AS ${lineItems(rows)}`);
      // Or its first scan would pay for marking the rows as visible.
      await psql(flags.postgres, `VACUUM (FREEZE, ANALYZE) ${TABLE}`);
      fetches.push({ name: 'PostgreSQL, text to psql', fetch: () => psql(flags.postgres, QUERY) });
    }
    console.log(`${rows} rows of 16 columns, median of ${runs} runs. ${machine()}`);
    const [arrow, text, postgres] = await race(fetches, runs);
    if (arrow.sizes.some((count) => count !== rows)) throw new Error(`Arrow gave ${arrow.sizes} rows`);
    const textSizes = new Set([...text.sizes, ...(postgres?.sizes ?? [])]);
    if (textSizes.size > 1) throw new Error(`psql printed different numbers of bytes: ${[...textSizes]}`);

    const gain = text.milliseconds / arrow.milliseconds;
    const isArrowFast = judge(
      `Arrow is ${figure(gain, 2)} times as fast as text; at least ${LEAST_ARROW_GAIN}`,
      gain >= LEAST_ARROW_GAIN,
    );
    if (!postgres) {
      console.log('Text was not compared with PostgreSQL: give --postgres.');
      return isArrowFast;
    }
    const ratio = text.milliseconds / postgres.milliseconds;
    return (
      judge(
        `Text takes ${figure(ratio, 2)} times PostgreSQL's time; at most ${MOST_TEXT_RATIO}`,
        ratio <= MOST_TEXT_RATIO,
      ) && isArrowFast
    );
  } finally {
    await server.stop();
    if (flags.postgres) await psql(flags.postgres, `DROP TABLE IF EXISTS ${TABLE}`);
  }
});

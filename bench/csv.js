// Queries a CSV file of TPC-H's line items on Bulti and on DuckDB. Each infers the columns anew for every query.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { command, positive } from './support/command.js';
import { SERVER_FLAGS, SERVER_USAGE, startBulti, startDuckDb } from './support/engines.js';
import { figure } from './support/measure.js';
import { quoteText } from './support/quote.js';
import { raceAll } from './support/race.js';

const USAGE = `Usage: node bench/csv.js [FLAGS]

  --scale N     size of the generated file; 1 is 6 million rows, about 750 MB (1)
  --file PATH   your own lineitem file, with a header, instead
  --runs N      runs of each query; the median counts (3)
  --only REGEX  the queries whose names match
${SERVER_USAGE}`;

const FLAGS = {
  ...SERVER_FLAGS,
  scale: { type: 'string', default: '1' },
  file: { type: 'string' },
  runs: { type: 'string', default: '3' },
  only: { type: 'string', default: '' },
};

const below = (limit, salt) => `(hash(i, ${salt}) % ${limit})::int`;
const oneOf = (salt, ...texts) => `[${texts.map(quoteText)}][1 + ${below(texts.length, salt)}]`;
const word = (salt) =>
  oneOf(salt, 'carefully', 'final', 'deposits', 'ironic', 'sleep', 'the', 'packages', 'above', 'bold', 'quickly,');

/** The columns of lineitem, with values of the same lengths. A quarter of the comments need quotes. */
const lineItems = (rows) => `
  SELECT i + 1 - i % 4 AS l_orderkey, 1 + ${below(200_000, 1)} AS l_partkey, 1 + ${below(10_000, 2)} AS l_suppkey,
    1 + i % 4 AS l_linenumber, (1 + ${below(50, 3)})::decimal(15, 2) AS l_quantity,
    (90000 + ${below(7_500_000, 4)}) * 0.01 AS l_extendedprice, ${below(11, 5)} * 0.01 AS l_discount,
    ${below(9, 6)} * 0.01 AS l_tax, ${oneOf(7, 'A', 'N', 'N', 'R')} AS l_returnflag, ${oneOf(8, 'F', 'O')} AS l_linestatus,
    DATE '1992-01-02' + ${below(2526, 9)} AS l_shipdate, DATE '1992-01-31' + ${below(2466, 10)} AS l_commitdate,
    DATE '1992-01-04' + ${below(2554, 11)} AS l_receiptdate,
    ${oneOf(12, 'DELIVER IN PERSON', 'COLLECT COD', 'NONE', 'TAKE BACK RETURN')} AS l_shipinstruct,
    ${oneOf(13, 'REG AIR', 'AIR', 'RAIL', 'SHIP', 'TRUCK', 'MAIL', 'FOB')} AS l_shipmode,
    concat_ws(' ', ${[14, 15, 16].map(word)}, 'it') AS l_comment
  FROM range(${rows}) AS items (i)`;

const queriesOn = (items) => ({
  count: `SELECT count(*) FROM ${items}`,
  'pricing summary': `
    SELECT l_returnflag, l_linestatus, sum(l_quantity), sum(l_extendedprice), sum(l_extendedprice * (1 - l_discount)),
      sum(l_extendedprice * (1 - l_discount) * (1 + l_tax)), avg(l_quantity), avg(l_extendedprice), avg(l_discount), count(*)
    FROM ${items} WHERE l_shipdate <= DATE '1998-09-02' GROUP BY 1, 2 ORDER BY 1, 2`,
  'selective filter': `
    SELECT sum(l_extendedprice * l_discount) FROM ${items}
    WHERE l_shipdate >= DATE '1994-01-01' AND l_shipdate < DATE '1995-01-01' AND l_quantity < 24`,
  'every column': `
    SELECT max(l_orderkey), max(l_partkey), max(l_suppkey), max(l_linenumber), max(l_quantity), max(l_extendedprice),
      max(l_discount), max(l_tax), max(l_returnflag), max(l_linestatus), max(l_shipdate), max(l_commitdate),
      max(l_receiptdate), max(l_shipinstruct), max(l_shipmode), max(l_comment)
    FROM ${items}`,
});

async function generate(path, rows) {
  const duckDb = await startDuckDb(2);
  await duckDb.run(`COPY (${lineItems(rows)}) TO ${quoteText(path)} (HEADER)`).finally(() => duckDb.stop());
}

await command(USAGE, FLAGS, async (flags) => {
  const runs = Math.ceil(positive(flags, 'runs'));
  const folder = mkdtempSync(join(tmpdir(), 'bulti-bench-'));
  const path = resolve(flags.file ?? join(folder, 'lineitem.csv'));
  let bulti, duckDb;
  try {
    const queries = Object.entries(queriesOn(`read_csv(${quoteText(path)})`))
      .map(([name, sql]) => ({ name, sql }))
      .filter(({ name }) => name.match(flags.only));
    if (queries.length === 0) throw new Error('there is no query to run');
    if (!flags.file) await generate(path, Math.ceil(6e6 * positive(flags, 'scale')));
    console.log(`${figure(statSync(path).size / 1e6)} MB of CSV`);
    bulti = await startBulti(flags);
    duckDb = await startDuckDb(bulti.cores);
    return await raceAll(bulti, duckDb, queries, runs);
  } finally {
    await Promise.all([bulti?.stop(), duckDb?.stop()]);
    rmSync(folder, { recursive: true });
  }
});

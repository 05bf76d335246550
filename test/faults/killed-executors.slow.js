// SEED and RUNS in the environment give other and longer runs.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { NO_BROADCAST, seededRandom, SORT_MERGE, useServer } from '../support/session.js';
import { executorPids, filesUnder, untilPoolIsWhole } from './support.js';

const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS ?? 50);

const IDS = 'range(0, 200000, 1, 8)';
const SOME_IDS = 'range(0, 40000, 1, 8)';
const SMALL_TASKS = { 'spark.sql.adaptive.advisoryPartitionSizeInBytes': '200KB' };
const SKEW = { ...NO_BROADCAST, 'spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes': '100KB' };
const GROUPED = `(SELECT id FROM ${IDS} GROUP BY id)`;
/** Unlike `rand()`, it is different each time that a task runs. */
const NOW = '(CAST(extract(epoch FROM clock_timestamp()) * 1000 AS bigint) + id) % 97';
/** A lost, doubled or swapped id changes it. */
const digest = (from) => `SELECT count(*), sum(id), sum(id * id % 1009) FROM ${from}`;

const QUERIES = [
  [`SELECT id % 1000, sum(id) FROM ${GROUPED} GROUP BY 1 ORDER BY 1`],
  [digest(`${IDS} a JOIN facts b USING (id)`), SORT_MERGE],
  [digest('facts f JOIN (SELECT id AS part FROM range(8) WHERE id % 2 = 0) p USING (part)')],
  [digest(`(SELECT id, least(id % 10, 1) AS k FROM ${IDS}) a JOIN range(5000) b(k) USING (k)`), SKEW],
  [digest(`(SELECT /*+ REPARTITION(5) */ id FROM ${GROUPED})`)],
  [digest(`(SELECT id FROM ${GROUPED} DISTRIBUTE BY CAST(rand() * 100 AS INT))`)],
  [`SELECT sum(n), sum(s) FROM (SELECT CAST(rand() * 50000 AS INT), count(*) n, sum(id) s FROM ${IDS} GROUP BY 1)`],
  [`WITH c AS (SELECT id, rand() AS r FROM ${GROUPED}) ${digest('c a JOIN c b USING (id, r)')}`, NO_BROADCAST],
  [`SELECT id FROM ${GROUPED} ORDER BY id DESC LIMIT 20000 OFFSET 100000`],
  [digest(`(SELECT id FROM (SELECT id FROM ${GROUPED} ORDER BY rand() LIMIT 200000))`)],
  [digest(`(SELECT id FROM ${SOME_IDS} DISTRIBUTE BY ${NOW})`), { 'spark.sql.adaptive.enabled': false }],
  [`WITH c AS (SELECT id, ${NOW} AS r FROM ${SOME_IDS}) ${digest('c a JOIN c b USING (id, r)')}`, NO_BROADCAST],
];
const WRITES = [
  `CREATE TABLE t AS SELECT /*+ REPARTITION(6) */ id FROM ${GROUPED}`,
  `CREATE TABLE t USING parquet PARTITIONED BY (p) AS SELECT CAST(rand() * 4 AS INT) AS p, id FROM ${GROUPED}`,
  `CREATE TABLE t USING parquet CLUSTERED BY (id) SORTED BY (id) INTO 4 BUCKETS AS SELECT id FROM ${IDS}`,
  'CREATE TABLE t (id bigint); INSERT INTO t SELECT id FROM facts',
];

describe('an executor that is killed at a random moment', function () {
  this.timeout(60_000 + 5000 * RUNS);
  const db = useServer(
    {},
    `CREATE TABLE facts USING parquet PARTITIONED BY (part) AS SELECT id, id % 8 AS part FROM ${IDS}`,
  );

  async function written() {
    const listed = (await db.rows('SELECT path FROM system.files')).flat().sort();
    const stored = filesUnder(db.server.dataDirectory).filter((path) => path.endsWith('.parquet'));
    assert.deepEqual(
      listed.filter((path) => !stored.includes(path)),
      [],
    );
    const rows = await db.rows(digest('t'));
    await db.rows('DROP TABLE t');
    return rows;
  }

  it(`changes no result in ${RUNS} queries and writes`, async () => {
    const random = seededRandom(SEED);
    const watcher = await db.server.connect();
    const works = [
      ...QUERIES.map(([sql, settings]) => ({ sql, settings, result: (rows) => rows })),
      ...WRITES.map((sql) => ({ sql, result: written })),
    ];
    const run = ({ sql, settings }) => db.rows(sql, { ...SMALL_TASKS, ...settings });
    for (const work of works) {
      const start = performance.now();
      const rows = await run(work);
      work.milliseconds = performance.now() - start;
      work.expected = await work.result(rows);
    }
    for (let round = 0; round < RUNS; round++) {
      const work = works[round % works.length];
      const [moment, victim] = [random(), (await executorPids(watcher))[Math.floor(2 * random())]];
      // A run that ends before its moment proves nothing, so it is repeated with an earlier one.
      for (let delay = moment * work.milliseconds, killed = false; !killed; delay /= 2) {
        const running = run(work).catch((error) => assert.fail(`${error.message} in round ${round}: ${work.sql}`));
        killed = await Promise.race([running.then(() => false), sleep(delay, true)]);
        if (killed) process.kill(victim, 'SIGKILL');
        assert.deepEqual(await work.result(await running), work.expected, `round ${round}: ${work.sql}`);
      }
      await untilPoolIsWhole(watcher, victim);
    }
    await watcher.end();
  });

  const LARGE = "(SELECT id, repeat('x', 200) || id AS filler FROM range(300000) GROUP BY id)";
  for (const [what, sql] of [
    ['sorted', `SELECT * FROM ${LARGE} ORDER BY id DESC`],
    ['dealt out in turn', `SELECT /*+ REPARTITION(12) */ * FROM ${LARGE}`],
  ]) {
    it(`changes no large result, ${what}, whose first rows have been sent`, async () => {
      await db.rows('RESET ALL');
      const [victim] = await executorPids(db);
      const ids = [];
      const query = db.client.query(new pg.Query({ text: sql, rowMode: 'array' }));
      query.on('row', ([id]) => ids.push(id) === 1 && process.kill(victim, 'SIGKILL'));
      await once(query, 'end');
      assert.deepEqual([ids.length, new Set(ids).size], [300000, 300000]);
      await untilPoolIsWhole(db, victim);
    });
  }
});

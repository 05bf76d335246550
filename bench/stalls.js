// How long one session's heavy statement keeps the others waiting: the slowest `SELECT 1` beside each.
import { startServer } from '../test/support/server.js';

const list = (count, item, separator = ', ') => Array.from({ length: count }, (_, i) => item(i)).join(separator);
const SET_UP = `CREATE TABLE t AS SELECT id AS a, id::text AS b FROM range(100);
  CREATE VIEW v0 AS TABLE t;
  ${list(10, (i) => `CREATE VIEW v${i + 1} AS TABLE v${i} UNION ALL SELECT * FROM v${i} WHERE a > ${i}`, ';')}`;

const HEAVY = {
  '200,000 rows of VALUES': () => `INSERT INTO t VALUES ${list(200_000, (i) => `(${i + 100}, 'row ${i}')`)}`,
  'a list of 300,000 in IN': () => `SELECT count(*) FROM t WHERE a IN (${list(300_000, (i) => i * 3)})`,
  '5,000 terms in OR': () => `SELECT count(*) FROM t WHERE ${list(5000, (i) => `(a = ${i} AND b <> '${i}')`, ' OR ')}`,
  'a CASE of 5,000 arms': () => `SELECT max(CASE ${list(5000, (i) => `WHEN a = ${i} THEN ${i}`, ' ')} END) FROM t`,
  'a join of 150 tables': () =>
    `SELECT count(*) FROM t t0 ${list(150, (i) => `JOIN t t${i + 1} ON t${i + 1}.a = t${i}.a`, ' ')}`,
  'views that expand to 1,024 scans': () => 'SELECT count(*) FROM v10',
  '200 subqueries': () => `SELECT ${list(200, (i) => `(SELECT max(a) FROM t u WHERE u.a = t.a + ${i})`)} FROM t`,
  'a script of 20,000 statements': () => list(20_000, (i) => `SELECT ${i}`, ';'),
  'a costly constant': () => `SELECT length(regexp_replace(repeat('ab', 2000000), 'a', 'c', 'g'))`,
};

const server = await startServer();
try {
  const [heavy, light] = [await server.connect(), await server.connect()];
  const results = {};
  for (const [name, text] of Object.entries(HEAVY).filter(([each]) => each.includes(process.argv[2] ?? ''))) {
    await heavy.rows(`DROP TABLE IF EXISTS t CASCADE; ${SET_UP}`);
    const sql = text();
    const start = performance.now();
    let outcome;
    heavy.rows(sql).then(
      () => (outcome = 'ok'),
      (error) => (outcome = error.message),
    );
    let longest = 0;
    while (!outcome) {
      const sent = performance.now();
      await light.rows('SELECT 1');
      longest = Math.max(longest, performance.now() - sent);
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
    results[name] = {
      outcome,
      'own ms': Math.round(performance.now() - start),
      "others' wait ms": Math.round(longest),
    };
  }
  console.table(results);
} finally {
  await server.stop();
}

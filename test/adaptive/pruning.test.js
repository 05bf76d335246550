import assert from 'node:assert/strict';
import { NO_BROADCAST, NOT_ADAPTIVE, SORT_MERGE, useServer } from '../support/session.js';

const NO_DYNAMIC_PRUNING = { 'spark.sql.optimizer.dynamicPartitionPruning.enabled': false };
const NO_RUNTIME_FILTERS = { 'spark.sql.optimizer.runtime.bloomFilter.enabled': false };

describe('pruning', () => {
  const db = useServer(
    {},
    `CREATE TABLE orders USING parquet PARTITIONED BY (uid) AS SELECT CAST(id % 100 AS INT) AS uid, id FROM range(100000);
     CREATE TABLE users AS SELECT CAST(id AS INT) AS uid, id % 11 AS team FROM range(100);
     CREATE TABLE wide_users AS SELECT id AS uid, id % 11 AS team FROM range(100);
     CREATE TABLE exact_users AS SELECT CAST(id AS numeric(10, 1)) AS uid, id % 11 AS team FROM range(100);
     CREATE VIEW user_view AS SELECT id AS uid, id % 11 AS team FROM range(100);
     CREATE VIEW user_teams AS SELECT uid, min(team) AS team FROM users GROUP BY uid;
     CREATE TABLE events AS SELECT id, 'e' || (1000000 + id) AS code FROM range(0, 80000, 1, 8)`,
  );

  it('reads 3 of 100 partitions for a range of 3', async () => {
    const sql = 'SELECT count(*) FROM orders WHERE uid BETWEEN 5 AND 7';
    assert.match(await db.analyze(sql), /partitions read: 3 of 100.*row groups read: 3 of 100/);
    assert.equal(await db.value(sql), '3000');
  });

  const NINE = /partitions read: 9 of 100.*row groups read: 9 of 100/;
  const joins = (users) => [
    `FROM orders o JOIN ${users} u ON o.uid = u.uid WHERE u.team = 3`,
    `FROM ${users} u, orders o WHERE o.uid = u.uid AND u.team = 3`,
    `FROM orders o LEFT SEMI JOIN ${users} u ON o.uid = u.uid AND u.team = 3`,
    `FROM orders o WHERE uid IN (SELECT uid FROM ${users} WHERE team = 3)`,
    `FROM (SELECT * FROM ${users} WHERE team = 3) u LEFT JOIN orders o USING (uid)`,
    `FROM orders o JOIN ${users} u USING (uid) WHERE u.uid < 9`,
  ];

  for (const users of ['users', 'wide_users', 'exact_users', 'user_view', 'user_teams']) {
    it(`reads 9 of 100 partitions for 9 rows of ${users}`, async () => {
      for (const from of joins(users)) {
        for (const settings of [{}, NO_BROADCAST, { ...SORT_MERGE, ...NOT_ADAPTIVE }]) {
          const plan = await db.analyze(`SELECT o.id ${from}`, settings);
          assert.match(plan, NINE, `${from} under ${JSON.stringify(settings)}\n${plan}`);
          assert.match(plan, /^[^\n]*\(rows: 9000\b/);
        }
      }
    });
  }

  it('prunes under every hint, and not when it is off', async () => {
    for (const hint of ['BROADCAST(u)', 'MERGE(o)', 'SHUFFLE_HASH(u)', 'SHUFFLE_HASH(o)'])
      await db.assertSwitches(`SELECT /*+ ${hint} */ sum(o.id) ${joins('users')[0]}`, NINE, {}, NO_DYNAMIC_PRUNING);
  });

  it('prunes below an aggregate and a union', async () => {
    for (const side of [
      'SELECT uid, sum(id) AS id FROM orders GROUP BY uid',
      'SELECT uid, id FROM orders UNION ALL SELECT 3, 1',
    ])
      await db.assertSwitches(
        `SELECT sum(id) FROM (${side}) o JOIN users u USING (uid) WHERE team = 3`,
        NINE,
        {},
        NO_DYNAMIC_PRUNING,
      );
  });

  it('reads every partition whose unmatched rows count', async () => {
    const some = '(SELECT uid FROM users WHERE team = 3)';
    for (const [from, count] of [
      [`orders LEFT JOIN ${some} u USING (uid)`, '100000'],
      [`orders FULL JOIN ${some} u USING (uid)`, '100000'],
      [`orders LEFT ANTI JOIN ${some} u USING (uid)`, '91000'],
      [`orders WHERE uid NOT IN ${some}`, '91000'],
      [`(SELECT uid FROM orders ORDER BY id LIMIT 100) o JOIN ${some} u USING (uid)`, '9'],
    ])
      assert.equal(
        await db.value(`SELECT count(id) FROM ${from.replace('SELECT uid FROM orders', 'SELECT * FROM orders')}`),
        count,
        from,
      );
  });

  it('lets no row that a join removes reach an expression that would fail on it', async () => {
    const sql = `SELECT sum(share) FROM (
        SELECT r.id, max(1000 / coalesce(n, 0)) AS share FROM range(100) r
        LEFT JOIN (SELECT uid, count(*) AS n FROM orders GROUP BY uid) o ON r.id = o.uid GROUP BY r.id
      ) JOIN wide_users u ON id = u.uid WHERE team = 3`;
    assert.equal(await db.value(sql), '9');
  });

  it("skips row groups and rows by the other side's keys", async () => {
    for (const on of ['e.id = u.uid * 3', "e.code = 'e' || (1000000 + u.uid)"]) {
      const sql = `SELECT e.id FROM events e JOIN users u ON ${on} WHERE team = 3`;
      for (const settings of [{}, SORT_MERGE])
        await db.assertSwitches(
          sql,
          /events.*runtime filters.*\(rows: \d{1,3},.*row groups read: 1 of 8/,
          settings,
          NO_RUNTIME_FILTERS,
        );
    }
  });

  it('skips the row groups between a few keys that are not integers', () =>
    db.assertSwitches(
      `SELECT e.id FROM events e JOIN users u ON e.code = 'e' || (1000000 + u.uid * 800) WHERE uid IN (1, 2, 99)`,
      /events.*row groups read: 2 of 8/,
      {},
      NO_RUNTIME_FILTERS,
    ));

  it("filters the side that a join must broadcast by the other's keys, when those are far fewer", async () => {
    const FILTERED = /BroadcastHashJoin[^]*events.*runtime filters.*\(rows: 99,/;
    const joined = (type, left) => `SELECT u.* FROM ${left} u ${type} JOIN events e ON e.id = u.uid * 803 - 1000`;
    for (const type of ['LEFT', 'LEFT SEMI', 'LEFT ANTI']) {
      const sql = joined(type, '(SELECT uid + 2 AS uid FROM wide_users WHERE uid < 99 UNION ALL SELECT 0)');
      for (const on of [{}, NOT_ADAPTIVE]) await db.assertSwitches(sql, FILTERED, on, NO_RUNTIME_FILTERS);
      assert.doesNotMatch(await db.explain(joined(type, '(SELECT id AS uid FROM range(70000))')), /materialized/);
    }
    assert.doesNotMatch(
      await db.explain('SELECT * FROM users WHERE uid NOT IN (SELECT nullif(id, 3) FROM events)'),
      /materialized/,
    );
  });

  it('holds a large broadcast back until the other side is measured', () =>
    db.assertSwitches(
      `SELECT e.code FROM range(1000000) r JOIN events e ON e.id = r.id % 80000
       WHERE r.id IN (SELECT id FROM range(900000) WHERE id % 100000 < 1)`,
      /events.*runtime filters.*\(rows: 4,/,
      {},
      NOT_ADAPTIVE,
    ));

  it('stores the few groups that a filter leaves, to spare the other side its shuffle', async () => {
    await db.rows('CREATE TABLE many AS SELECT id, id % 7 AS v FROM range(300000)');
    const sql = `SELECT v FROM many WHERE id IN (SELECT id FROM range(250000) GROUP BY id HAVING sum(id) * 2 < 20)`;
    await db.assertSwitches(sql, /many.*runtime filters.*\(rows: 10,/, NO_BROADCAST, NO_RUNTIME_FILTERS);
  });

  it('skips row groups by their statistics', () =>
    db.assertSwitches(
      'SELECT * FROM events WHERE id = 12345',
      /row groups read: 1 of 8/,
      {},
      { 'spark.sql.parquet.filterPushdown': false },
    ));
});

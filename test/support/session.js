// A session that runs a statement under settings of its own, for tests that compare plans.
import assert from 'node:assert/strict';
import { startServer } from './server.js';

export const NO_BROADCAST = { 'spark.sql.autoBroadcastJoinThreshold': -1 };
export const NOT_ADAPTIVE = { 'spark.sql.adaptive.enabled': false };
export const SORT_MERGE = { ...NO_BROADCAST, 'spark.sql.join.preferSortMergeJoin': true };

/** Estimates shift with any change to the planner, which a test of a plan's shape should not notice. */
export const withoutCost = (plan) => plan.replace(/ {2}\(cost=[^)]*\)/, '');

export const sortedLines = (rows) => rows.map((row) => JSON.stringify(row)).sort();

export async function openSession(server) {
  const connection = await server.connect();
  const rows = async (sql, settings = {}) => {
    const changes = Object.entries(settings).map(([name, value]) => `SET ${name} = '${value}'`);
    await connection.rows(['RESET ALL', ...changes].join('; '));
    return connection.rows(sql);
  };
  const explain = async (sql, settings) => withoutCost((await rows(`EXPLAIN ${sql}`, settings)).join('\n'));
  const analyze = (sql, settings) => explain(`ANALYZE ${sql}`, settings);
  return {
    ...connection,
    rows,
    explain,
    analyze,
    value: async (sql, settings) => (await rows(sql, settings))[0][0],
    /** The final plan shows `sign` under `on` and not once `off` is added, and the rows are the same. */
    async assertSwitches(sql, sign, on, off) {
      assert.match(await analyze(sql, on), sign);
      assert.doesNotMatch(await analyze(sql, { ...on, ...off }), sign);
      assert.deepEqual(sortedLines(await rows(sql, on)), sortedLines(await rows(sql, { ...on, ...off })));
    },
  };
}

/** Gives the enclosing suite a server. The result has a session's methods, and `server`, once the suite has begun. */
export function useServer(options, setUp) {
  const db = {};
  before(async () => {
    db.server = await startServer(options);
    Object.assign(db, await openSession(db.server));
    if (setUp) await db.rows(setUp);
  });
  after(() => db.server?.stop());
  return db;
}

/** Numbers from 0 up to before 1, the same for the same seed. */
export function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

// Each rule fires on a query made to provoke it, and is silent once its own remedy has been followed.
import assert from 'node:assert/strict';
import { beforeAndAfter, useDatabase } from './support.js';

const NO_BROADCAST = 'SET spark.sql.autoBroadcastJoinThreshold = -1';

const nodeOf = ({ plan }, kind) => plan.find((node) => node.kind === kind);
const mostRead = ({ stages }) => Math.max(...stages.map(({ distributions }) => distributions.shuffleReadBytes.max));

describe('diagnosis', () => {
  const db = useDatabase({ executorMemory: 256 * 2 ** 20 });

  /** The remedy must leave the answer alone, and the finding must go. */
  async function mended(kind, sql, mend) {
    const outcome = await beforeAndAfter(db, kind, sql, mend);
    assert.deepEqual(outcome.rowsAfter, outcome.rows);
    assert.ok(!outcome.after.findingKinds.includes(kind), JSON.stringify(outcome.after.findings));
    return outcome;
  }

  const skewedJoin = (key) => `FROM (SELECT ${key} AS k, id FROM range(1500000)) a JOIN range(300000) b ON a.k = b.id`;
  const HOT_KEY = 'CASE WHEN id % 10 = 0 THEN id % 300000 ELSE 7 END';

  it('finds a skewed join, and has its partition divided', async () => {
    await db.run(`${NO_BROADCAST}; SET spark.sql.adaptive.skewJoin.enabled = false`);
    assert.deepEqual((await db.record(`SELECT sum(a.id) ${skewedJoin('id % 300000')}`)).findings, []);
    const { finding, before, after } = await mended('skew', `SELECT sum(a.id) ${skewedJoin(HOT_KEY)}`);
    assert.equal(finding.sql, 'SET spark.sql.adaptive.skewJoin.enabled = true');
    assert.equal(before.plan[finding.node].name, 'ShuffledHashJoin');
    assert.ok(mostRead(after) < mostRead(before) / 2);
    assert.match(nodeOf(after, 'join').adaptive.join(), /skew split/);
  });

  it('finds a skewed join that was left whole to save a shuffle', async () => {
    await db.run(NO_BROADCAST);
    const sql = `SELECT max(n) FROM (SELECT k, sum(a.id) AS n ${skewedJoin(HOT_KEY)} GROUP BY k)`;
    assert.match((await mended('skew', sql)).finding.sql, /forceOptimizeSkewedJoin = true/);
  });

  it('counts no broadcast towards skew, though it was written as a shuffle', async () => {
    await db.run(`${NO_BROADCAST}; SET spark.sql.adaptive.autoBroadcastJoinThreshold = '1MB'`);
    const query = await db.record('SELECT sum(a.id) FROM range(1000000) a JOIN range(5000) b ON a.id % 7000 = b.id');
    const join = nodeOf(query, 'join');
    assert.equal(join.name, 'BroadcastHashJoin');
    assert.ok([0, 1_000_000].includes(query.stages.find(({ id }) => id === join.stage).shuffleReadRows));
  });

  it('finds a window whose rows all have one key', async () => {
    const sql = 'SELECT max(n) FROM (SELECT rank() OVER (PARTITION BY id / 9000000 ORDER BY id) n FROM range(1100000))';
    const { findings, plan } = await db.record(sql);
    assert.equal(plan[findings.find(({ kind }) => kind === 'skew').node].kind, 'window');
  });

  it('finds a spill, and sizes the partitions so that there is none', async () => {
    await db.run('SET spark.sql.shuffle.partitions = 2');
    const sql = `SELECT max(n) FROM (SELECT id * 31 % 1000003 AS k, max(repeat('x', 400) || id) n FROM range(300000) GROUP BY 1)`;
    const { finding, before, after } = await mended('spill', sql);
    assert.match(finding.sql, /^SET spark.sql.shuffle.partitions = \d+$/);
    assert.ok(before.plan[finding.node].spilledBytes > 0);
    assert.equal(after.spilledBytes, 0);
  });

  it('blames a spill on the setting that forced it', async () => {
    await db.run('SET spark.shuffle.spill.numElementsForceSpillThreshold = 50000');
    const sql = 'SELECT max(n) FROM (SELECT rank() OVER (ORDER BY -id) n FROM range(300000))';
    assert.equal((await mended('spill', sql)).after.spilledBytes, 0);
  });

  it('finds small files, and has them joined', async () => {
    await db.run('CREATE TABLE "Crumbs; --" AS SELECT id FROM range(0, 6000, 1, 60)');
    const { finding, before, after } = await mended('small-files', 'SELECT sum(id) FROM "Crumbs; --"');
    assert.equal(finding.sql, 'OPTIMIZE public."Crumbs; --"');
    assert.deepEqual(
      [before, after].map((query) => nodeOf(query, 'scan').scan.files.read),
      [60, 1],
    );
  });

  it('finds a table with too many partitions for its rows', async () => {
    await db.run('CREATE TABLE thin USING parquet PARTITIONED BY (p) AS SELECT id, id % 260 AS p FROM range(2600)');
    assert.deepEqual((await db.record('SELECT sum(id) FROM thin WHERE p < 100')).findings, []);
    const { after } = await mended('small-files', 'SELECT sum(id) FROM thin', (sql) => `${sql}_compact`);
    assert.equal(nodeOf(after, 'scan').scan.files.read, 1);
  });

  it('finds a join whose key repeats on both sides', async () => {
    const side = 'SELECT id % 10 AS k FROM range(4000)';
    const sql = `SELECT max(a.k + b.k) FROM (${side}) a JOIN (${side}) b ON a.k = b.k`;
    const { finding } = await mended('exploding-join', sql, (text) => text.replace('(SELECT', '(SELECT DISTINCT'));
    assert.equal(finding.evidence, 'The join on k = k made 1,600,000 rows from 4,000 and 4,000.');
  });

  it('finds a missed broadcast, and spares the shuffle', async () => {
    const sql = 'SELECT sum(a.id) FROM range(700000) a JOIN range(100) b ON a.id % 100 = b.id';
    await db.run(NO_BROADCAST);
    const { before, after } = await mended('missed-broadcast', sql);
    assert.ok(after.shuffleWriteBytes < before.shuffleWriteBytes / 1000);
    const hint = '/*+ MERGE(a) */';
    const hinted = await mended('missed-broadcast', sql.replace('sum', `${hint} sum`), (text) =>
      text.replace(hint, ''),
    );
    assert.match(hinted.finding.remedy, /hint/);
  });

  it('finds a scan that pruned nothing, and gives a layout that does', async () => {
    await db.run('CREATE TABLE mixed AS SELECT id, id % 1000 AS "K" FROM range(0, 1200000, 1, 4)');
    assert.deepEqual((await db.record('SELECT count(*) FROM mixed WHERE id = 5')).findings, []);
    assert.deepEqual((await db.record('SELECT count(*) FROM mixed WHERE "K" < 500')).findings, []);
    const sql = 'SELECT sum(id) FROM mixed WHERE "K" = 5';
    const { before, after } = await mended('unpruned-scan', sql, (text) => text.replace('mixed', 'mixed_sorted'));
    assert.ok(after.inputRows <= before.inputRows / 2);
    assert.match(nodeOf(after, 'scan').pruning.join(), /skipped \d+ of \d+ row groups/);
    await db.run('SET spark.sql.parquet.filterPushdown = false');
    assert.match(
      (await mended('unpruned-scan', 'SELECT count(*) FROM mixed WHERE id = 5')).finding.sql,
      /filterPushdown/,
    );
  });

  it('finds an estimate that is far off, and has the values counted', async () => {
    await db.run('CREATE TABLE lumpy AS SELECT id, id AS k FROM range(5000); ANALYZE lumpy');
    await db.run('INSERT OVERWRITE lumpy SELECT id, id / 599999 * 1000000 AS k FROM range(600000)');
    const sql = 'SELECT count(*) FROM lumpy a JOIN range(1000000) b ON a.id = b.id + 0 WHERE k = 0';
    const { finding, before, after } = await mended('bad-estimate', sql);
    assert.equal(finding.sql, 'ANALYZE public.lumpy');
    assert.ok(nodeOf(after, 'scan').estimatedRows > 100 * nodeOf(before, 'scan').estimatedRows);
  });

  it('shows findings under EXPLAIN ANALYZE, in text and in JSON', async () => {
    const sql = 'SELECT max(a.id + b.id) FROM range(1100) a, range(1000) b';
    const lines = (await db.rows(`EXPLAIN ANALYZE ${sql}`)).flat();
    assert.deepEqual(lines.slice(-5, -2), [
      'Finding (exploding-join): A join multiplied its rows',
      '  Evidence: The join with no equality made 1,100,000 rows from 1,100 and 1,000.',
      '  Remedy: Every row meets every other. Add an equality between the two sides.',
    ]);
    const [[json]] = await db.rows(`EXPLAIN (ANALYZE, FORMAT JSON) ${sql}`);
    assert.equal(JSON.parse(json)[0].Findings[0].Kind, 'exploding-join');
    await db.run(sql);
    assert.deepEqual(await db.rows(`SELECT findings FROM system.queries WHERE sql = '${sql}'`), [[['exploding-join']]]);
  });
});

import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ENDLESS_QUERY, until } from '../support/waiting.js';
import { EVERYONE, sessionOn, useDatabase } from './support.js';

const SET_UP = `
  CREATE TABLE sales USING parquet PARTITIONED BY (region) AS SELECT id, id % 50 AS item, id % 4 AS region FROM range(40000);
  CREATE ROLE ann LOGIN; CREATE ROLE bob LOGIN; CREATE ROLE watcher LOGIN IN ROLE pg_read_all_stats`;

const outcomes = (queries) => queries.map(({ sql, state, error }) => [sql, state, error?.code]);
const sum = (items, name) => items.reduce((total, item) => total + item[name], 0);

describe('the history', () => {
  const conf = {
    'spark.scheduler.maxConcurrentQueries': '1',
    'spark.ui.retainedTasks': '40',
    'spark.hadoop.fs.s3a.secret.key': 'hunter2k',
  };
  const db = useDatabase({ conf, password: 'owner' }, SET_UP);

  it('has each statement once, wherever it fails', async () => {
    const heard = [];
    db.history.onFinished(({ id, sessionId }) => sessionId === db.session.id && heard.push(id));
    await db.run('SELECT 1; PREPARE p AS SELECT $1::int; EXECUTE p(1 + 1)');
    for (const sql of ['SELEC', 'TABLE nowhere', 'SELECT 1 / (id - 1) FROM range(2)', 'PREPARE q AS TABLE nowhere']) {
      await assert.rejects(db.run(sql));
    }
    await assert.rejects(db.session.prepare('', 'SELECT missing'));
    await db.session.sync();
    const { statement } = await db.session.prepare('', "SELECT 'only described'");
    await db.session.execute(statement, undefined, 'only bound');
    await db.session.sync();
    assert.deepEqual(outcomes(db.listed()), [
      ['SELECT 1', 'finished', undefined],
      ['PREPARE p AS SELECT $1::int', 'finished', undefined],
      ['EXECUTE p(1 + 1)', 'finished', undefined],
      ['SELEC', 'failed', '42601'],
      ['TABLE nowhere', 'failed', '42P01'],
      ['SELECT 1 / (id - 1) FROM range(2)', 'failed', '22012'],
      ['PREPARE q AS TABLE nowhere', 'failed', '42P01'],
      ['SELECT missing', 'failed', '42703'],
    ]);
    assert.equal(db.listed()[2].rows, 1);
    await until(() => heard.length >= 8, 'the listener has heard');
    assert.deepEqual(
      heard,
      db.listed().map(({ id }) => id),
    );
  });

  it('puts a failed commit down to its statement', async () => {
    const [statement] = await db.session.parse('CREATE TABLE twice (a int)');
    await (await db.session.execute(statement)).next();
    await sessionOn(db.database).run('CREATE TABLE twice (b int)');
    await assert.rejects(db.session.sync());
    assert.deepEqual(
      db.listed().map(({ state, tag }) => [state, tag]),
      [['failed', undefined]],
    );
  });

  it("keeps a DECLARE open while its cursor's query runs", async () => {
    await db.run('BEGIN; DECLARE c CURSOR FOR SELECT id FROM sales; FETCH 3 FROM c');
    assert.equal(db.listed()[1].state, 'running');
    await db.run('COMMIT');
    const { state, rows, tag, stageCount } = db.listed()[1];
    assert.deepEqual([state, rows, tag, stageCount], ['finished', 3, 'DECLARE CURSOR', 1]);
  });

  it('gives the plan, the stages and the attempts, with figures that agree', async () => {
    await db.run('SET spark.sql.shuffle.partitions = 7');
    const query = await db.record('SELECT item, count(*) FROM sales WHERE region < 3 AND id >= 100 GROUP BY item');
    const [scan, exchange] = ['scan', 'exchange'].map((kind) => query.plan.find((node) => node.kind === kind));
    const [first, last] = query.stages;
    assert.deepEqual([query.rows, query.inputRows, scan.rows], [50, 30000, 29925]);
    assert.ok(query.inputBytes > 0 && query.inputBytes === scan.bytes);
    assert.deepEqual(scan.scan.partitions, { read: 3, total: 4 });
    assert.equal(scan.pruning[0], 'skipped 1 of 4 partitions');
    assert.deepEqual(exchange.adaptive, ['coalesced 7 partitions into 1']);
    assert.deepEqual([scan.stage, exchange.stage, query.plan[query.roots[0]].stage], [first.id, first.id, last.id]);
    assert.deepEqual(last.parents, [first.id]);
    assert.deepEqual([first.shuffleWriteBytes, last.shuffleReadBytes], [exchange.bytes, exchange.bytes]);
    assert.deepEqual([first.shuffleWriteRows, last.shuffleReadRows], [exchange.rows, exchange.rows]);
    assert.equal(sum(db.history.stage(first.id, EVERYONE).attempts, 'inputBytes'), query.inputBytes);
    assert.deepEqual(query.settings, { 'spark.sql.shuffle.partitions': '7' });
    assert.match(query.initialPlan, /HashAggregate keys: \[item\][^]*Exchange hashpartitioning\(item, 7\)/);
    const joined = `
      SELECT q.session_id = pg_backend_pid(), count(DISTINCT s.id)::int, sum(t.input_rows)::int
      FROM system.queries q JOIN system.stages s ON s.query_id = q.id JOIN system.tasks t ON t.stage_id = s.id
      WHERE q.id = ${query.id} GROUP BY 1`;
    assert.deepEqual(await db.rows(joined), [[true, 2, 30000]]);
  });

  it('has every plan of a statement that runs several', async () => {
    const { roots, plan, stages } = await db.record('ANALYZE sales');
    assert.equal(roots.length, 3);
    assert.deepEqual(
      plan.map(({ id }) => id),
      [...plan.keys()],
    );
    assert.deepEqual(
      [...roots, ...plan.flatMap(({ children }) => children)].sort((a, b) => a - b),
      [...plan.keys()],
    );
    assert.deepEqual(new Set(plan.map(({ stage }) => stage)), new Set(stages.map(({ id }) => id)));
  });

  it('samples a stage of many tasks, and keeps its totals and its failure', async () => {
    await assert.rejects(db.run('SELECT sum(1 / (id - 1999)) FROM range(0, 2000, 1, 200)'), { code: '22012' });
    const [{ id }] = db.history.query(db.listed()[0].id, EVERYONE).stages;
    const { attempts, isSampled, tasks, inputRows, distributions, state } = db.history.stage(id, EVERYONE);
    assert.deepEqual([attempts.length, isSampled, inputRows, state], [40, true, 1990, 'failed']);
    assert.deepEqual(tasks, { total: 200, running: 0, succeeded: 199, failed: 1, cancelled: 0 });
    assert.deepEqual(Object.values(distributions.inputRows), [10, 10, 10, 10, 10]);
    assert.deepEqual(
      [attempts.at(-1).index, attempts.at(-1).error],
      [199, { code: '22012', message: 'division by zero' }],
    );
    assert.ok(attempts.filter(({ index }) => index >= 40).length > 10);
  });

  it('serves running and queued statements live', async () => {
    const other = sessionOn(db.database);
    const [statement] = await db.session.parse(ENDLESS_QUERY);
    const execution = await db.session.execute(statement);
    const reading = assert.rejects(execution.next(), { code: '57014' });
    await until(() => execution.progress().tasks.succeeded > 0, 'a task has ended');
    const waiting = other.record('SELECT count(*) FROM sales WHERE id % 2 = 0');
    await until(() => other.listed().at(0)?.state === 'queued', 'the second query waits');
    const { state, plan, stages } = db.history.query(execution.queryId, EVERYONE);
    assert.equal(state, 'running');
    assert.ok(plan.find(({ kind }) => kind === 'range').rows > 0);
    assert.equal(db.history.stage(stages[0].id, EVERYONE).attempts.at(-1).state, 'running');
    assert.ok(execution.progress().fraction > 0 && execution.progress().fraction < 0.5);
    db.session.cancel();
    await reading;
    assert.ok((await waiting).queuedMs > 0);
    const ended = db.history.query(execution.queryId, EVERYONE);
    assert.deepEqual(
      [ended.state, ended.stages[0].state, ended.tasks.running, ended.tasks.cancelled],
      ['cancelled', 'cancelled', 0, 1],
    );
  });

  it('shows a role only its own, unless it may read all statistics', async () => {
    const [ann, bob, watcher] = ['ann', 'bob', 'watcher'].map((user) => sessionOn(db.database, user));
    const { id, stages } = await ann.record('SELECT sum(id) FROM range(100000)');
    const counts = ['queries WHERE id', 'stages WHERE query_id', 'tasks WHERE query_id'];
    const sql = `SELECT ${counts.map((from) => `EXISTS (SELECT FROM system.${from} = ${id})`).join()}`;
    for (const [name, session, sees] of [
      ['ann', ann, true],
      ['bob', bob, false],
      ['watcher', watcher, true],
    ]) {
      const rights = db.database.accounts.rightsOf(name);
      assert.deepEqual(await session.rows(sql), [[sees, sees, sees]]);
      const found = [
        db.history.query(id, rights),
        db.history.stage(stages[0].id, rights),
        db.history.list({ user: 'ann' }, rights)[0],
      ];
      assert.deepEqual(found.map(Boolean), [sees, sees, sees]);
    }
  });

  it('cuts long text', async () => {
    const { sql, plan } = await db.record(`SELECT id || '${'😀'.repeat(20000)}' FROM range(1)`);
    assert.deepEqual([sql.length, sql.at(-1), sql.isWellFormed()], [10000, '…', true]);
    assert.ok(plan.every(({ description }) => description.length <= 2000));
  });

  it('lets no secret reach its file', async () => {
    const statements = [
      ["CREATE ROLE eve PASSWORD 'hunter2a'"],
      ["ALTER ROLE eve PASSWORD 'x' 'hunter2b'"],
      ["SELECT 1 FROM (SELECT id::text AS password FROM range(99999)) WHERE password = 'hunter2c'"],
      ["SELECT 1 FROM (SELECT id AS token FROM range(9)) WHERE token = 'hunter2f'"],
      ['SELECT (id || $1)::int AS secret FROM range(99999)', [' hunter2g']],
      ["SELECT ('hunter' || id || 'k')::int FROM range(2, 3)"],
      ["SET app.api_key = 'hunter2h'"],
      ["SELECT current_setting('app.api_key')::int FROM range(99999)"],
      ["SELECT length('postgres://me:hunter2i@db/' || id) FROM range(99999)"],
      [`SELECT '${'x'.repeat(2 ** 18)}' FROM (SELECT 1 AS token) WHERE token = 'hunter2j'`],
    ];
    for (const [sql, parameters] of statements) await db.run(sql, parameters).catch(() => {});
    const records = db.listed().map(({ id }) => db.history.query(id, EVERYONE));
    assert.equal(records.length, statements.length);
    assert.equal(records[3].error.message, 'invalid input syntax for type bigint: "*********(redacted)"');
    const files = readdirSync(db.dataDirectory).filter((name) => name.startsWith('history.db'));
    const bytes = files.map((name) => readFileSync(join(db.dataDirectory, name), 'latin1')).join();
    assert.match(bytes, /CREATE ROLE eve/);
    assert.deepEqual(bytes.match(/.{0,60}hunter2\w/g), null);
  });
});

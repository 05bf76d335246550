import assert from 'node:assert/strict';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startServer, temporaryDirectory } from '../support/server.js';
import { ENDLESS_QUERY, until } from '../support/waiting.js';

const PASSWORD = 'owner-sesame';
const GROUPED = 'SELECT id % 1000 AS k, count(*) FROM range(0, 2000000, 1, 8) GROUP BY 1';
const SPARK_DATE = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}GMT$/;
const NOISY = fileURLToPath(new URL('noisy-executor.cjs', import.meta.url));

describe('monitoring', () => {
  const logLines = [];
  let server, folder, owner, ana, app, grouped;

  function send(path, user = 'bulti', { method, body } = {}) {
    const password = user === 'bulti' ? PASSWORD : `${user}-sesame`;
    const headers = {
      ...(user && { authorization: `Basic ${btoa(`${user}:${password}`)}` }),
      ...(body && { 'content-type': 'application/json' }),
    };
    return fetch(`http://127.0.0.1:${server.httpPort}${path}`, { method, body, headers });
  }
  async function get(path, user) {
    const response = await send(path, user);
    const body = await response.json();
    assert.equal(response.status, 200, `${path}: ${JSON.stringify(body)}`);
    return body;
  }
  const statusOf = async (...request) => (await send(...request)).status;
  const setLevel = (level, user) =>
    statusOf('/v1/status/log-level', user, { method: 'PUT', body: JSON.stringify({ level }) });
  const queries = async (filter, user) => (await get(`/v1/history/queries?${filter}`, user)).queries;
  const entries = () => logLines.map((line) => JSON.parse(line));
  async function logged(message, isWanted = () => true) {
    const find = () => entries().find((entry) => entry.message === message && isWanted(entry));
    await until(find, `"${message}" is logged`);
    return find();
  }
  async function metrics() {
    const samples = (await (await send('/metrics', 'watcher')).text()).split('\n').filter((line) => /^\w/.test(line));
    return Object.fromEntries(samples.map((line) => [line.split(' ')[0], Number(line.split(' ')[1])]));
  }

  before(async () => {
    folder = temporaryDirectory();
    server = await startServer({
      ...{ executors: 1, password: PASSWORD, onLog: (line) => logLines.push(line) },
      env: { NODE_OPTIONS: `--require ${JSON.stringify(NOISY)}` },
      conf: {
        'spark.hadoop.fs.s3a.secret.key': 's3-sesame',
        'spark.local.dir': join(folder, 'scratch'),
        'spark.scheduler.maxConcurrentQueries': 1,
      },
    });
    owner = await server.connect({ application_name: 'tester' });
    await owner.rows(`CREATE ROLE ana LOGIN PASSWORD 'ana-sesame'`);
    await owner.rows(`CREATE ROLE watcher LOGIN PASSWORD 'watcher-sesame' IN ROLE pg_read_all_stats`);
    await owner.rows(GROUPED);
    ana = await server.connect({ user: 'ana', password: 'ana-sesame' });
    await ana.rows('SELECT 42');
    app = `/api/v1/applications/${(await get('/api/v1/applications'))[0].id}`;
    grouped = await get(`/v1/history/queries/${(await queries('hasStages=true'))[0].id}`);
  });
  after(async () => {
    await server?.stop();
    rmSync(folder, { recursive: true });
  });

  it('is quiet by default', () => assert.deepEqual(logLines, []));

  it('filters and pages the history, and names a bad parameter', async () => {
    assert.equal(grouped.sql, GROUPED);
    assert.deepEqual(
      (await queries('user=ana&state=')).map(({ sql }) => sql),
      ['SELECT 42'],
    );
    assert.deepEqual(
      (await queries(`before=${grouped.id}&limit=1`)).map(({ id }) => id),
      [grouped.id - 1],
    );
    assert.equal((await queries('search=create%20role')).length, 2);
    assert.equal((await get(`/v1/history/stages/${grouped.stages[0].id}`)).attempts.length, 8);
    for (const bad of ['state=done', 'limit=0', 'before=x', 'user=a&user=b']) {
      const response = await send(`/v1/history/queries?${bad}`);
      assert.equal(response.status, 400);
      assert.ok((await response.json()).error.message.includes(`"${bad.split('=')[0]}"`));
    }
    assert.equal(await statusOf('/v1/history/queries/1e0'), 404);
  });

  it('shows a role only what is its own', async () => {
    const stage = grouped.stages[0].id;
    const others = [
      `/v1/history/queries/${grouped.id}`,
      `/v1/history/stages/${stage}`,
      `${app}/jobs/${grouped.id}`,
      `${app}/sql/${grouped.id}`,
      `${app}/stages/${stage}`,
      `${app}/stages/${stage}/0/taskList`,
      `${app}/stages/${stage}/0/taskSummary`,
    ];
    const statuses = (path) => Promise.all(['ana', 'watcher', null].map((user) => statusOf(path, user)));
    for (const path of others) assert.deepEqual(await statuses(path), [404, 200, 401], path);
    for (const path of ['/metrics', '/v1/status/executors/1/log', '/v1/status/log-level'])
      assert.deepEqual(await statuses(path), [403, 200, 401], path);
    for (const path of ['/healthz', '/readyz']) assert.deepEqual(await statuses(path), [200, 200, 200], path);
    assert.deepEqual([await get(`${app}/jobs`, 'ana'), await get(`${app}/stages`, 'ana')], [[], []]);
    assert.deepEqual(
      (await get(`${app}/sql`, 'ana')).map(({ description }) => description),
      ['SELECT 42'],
    );
    const sessions = async (user) => (await get('/v1/status/sessions', user)).sessions.map(({ user }) => user);
    assert.deepEqual([await sessions('ana'), await sessions('watcher')], [['ana'], ['bulti', 'ana']]);
  });

  it("filters applications as Spark's API does", async () => {
    const {
      attempts: [{ startTime, completed }],
    } = await get(app);
    assert.deepEqual([SPARK_DATE.test(startTime), completed], [true, false]);
    const counts = {
      'status=running': 1,
      'status=completed': 0,
      [`minDate=${startTime}`]: 1,
      'minDate=2999-01-01': 0,
      'maxDate=2020-01-01T00:00:00.000-0500': 0,
      'maxEndDate=2020-01-01': 0,
      'limit=0': 0,
    };
    for (const [filter, count] of Object.entries(counts))
      assert.equal((await get(`/api/v1/applications?${filter}`)).length, count, filter);
    assert.deepEqual(
      [await statusOf('/api/v1/applications?minDate=May'), await statusOf('/api/v1/applications/other/jobs')],
      [400, 404],
    );
    assert.match((await get('/api/v1/version')).spark, /^\d+\.\d+\.\d+$/);
  });

  it("gives jobs, stages and tasks under Spark's names", async () => {
    const [job] = await get(`${app}/jobs?status=succeeded&status=running`);
    assert.deepEqual(
      [job.jobId, job.status, job.numCompletedStages, job.numCompletedTasks],
      [grouped.id, 'SUCCEEDED', 2, job.numTasks],
    );
    assert.match(job.completionTime, SPARK_DATE);
    assert.deepEqual(
      [await get(`${app}/jobs?status=failed`), await get(`${app}/stages?details=true&taskStatus=failed`)],
      [[], []],
    );
    const [reduce, map] = await get(`${app}/stages?status=complete`);
    assert.deepEqual(job.stageIds, [map.stageId, reduce.stageId]);
    assert.deepEqual(
      [map.inputRecords, map.shuffleWriteRecords, reduce.shuffleReadRecords, map.tasks],
      [2000000, 8000, 8000, undefined],
    );

    const stage = `${app}/stages/${map.stageId}`;
    const [detailed] = await get(`${stage}?withSummaries=true`);
    assert.deepEqual([Object.keys(detailed.tasks).length, detailed.executorSummary[1].succeededTasks], [8, 8]);
    assert.deepEqual(detailed.taskMetricsDistributions.inputMetrics.recordsRead, Array(5).fill(250000));
    assert.deepEqual(
      (await get(`${stage}/0/taskList?offset=2&length=2`)).map(({ taskId }) => taskId),
      [2, 3],
    );
    const durations = (await get(`${stage}/0/taskList?sortBy=-runtime&status=success`)).map(({ duration }) => duration);
    assert.deepEqual(
      durations,
      durations.toSorted((a, b) => b - a),
    );
    assert.deepEqual((await get(`${stage}/0/taskSummary?quantiles=1,0,0.5`)).executorRunTime, [
      durations[7],
      durations[3],
      durations[0],
    ]);
    assert.deepEqual([await statusOf(`${stage}/1`), await statusOf(`${stage}/0/taskSummary?quantiles=2`)], [404, 400]);
    const [executor] = await get(`${app}/executors`);
    assert.deepEqual([executor.id, executor.isActive, executor.completedTasks], ['1', true, job.numTasks]);
  });

  it('gives a plan as nodes and edges', async () => {
    const { status, nodes, edges, planDescription, successJobIds } = await get(`${app}/sql/${grouped.id}`);
    assert.deepEqual([status, successJobIds, edges.length], ['COMPLETED', [grouped.id], nodes.length - 1]);
    assert.match(planDescription, /\+- Exchange/);
    assert.deepEqual(nodes.find(({ nodeName }) => nodeName === 'Range').metrics[0], {
      name: 'number of output rows',
      value: '2,000,000',
    });
    const page = await get(`${app}/sql?offset=2&length=1&details=false&planDescription=false`);
    assert.deepEqual(
      page.map(({ id, nodes, planDescription }) => [id, nodes, planDescription]),
      [[grouped.id, [], '']],
    );
  });

  it('counts what has run', async () => {
    const before = await metrics();
    assert.equal(before['bulti_queries_total{state="finished",protocol="postgres"}'], 4);
    assert.equal(before['bulti_tasks_total{state="succeeded"}'], grouped.tasks.succeeded);
    assert.equal(before.bulti_shuffle_write_bytes_total, grouped.shuffleWriteBytes);
    await assert.rejects(ana.rows('SELECT 1 / 0'));
    const after = await metrics();
    assert.equal(after['bulti_queries_total{state="failed",protocol="postgres"}'], 1);
    assert.deepEqual([after.bulti_query_duration_seconds_count, after['bulti_sessions{protocol="postgres"}']], [5, 2]);
    assert.deepEqual(Object.keys(after), Object.keys(before));
  });

  it('lists a cached table for those who may read it', async () => {
    await owner.rows('CREATE TABLE kept AS SELECT id FROM range(50000); CACHE TABLE kept');
    const [table] = (await get('/v1/status/storage')).cached;
    assert.ok(table.name === 'kept' && table.memoryBytes > 0);
    const [{ id }] = await get(`${app}/storage/rdd`);
    assert.equal((await get(`${app}/storage/rdd/${id}`)).memoryUsed, table.memoryBytes);
    assert.equal((await metrics())['bulti_cache_bytes{medium="memory"}'], table.memoryBytes);
    assert.deepEqual(
      [(await get('/v1/status/storage', 'ana')).cached, await statusOf(`${app}/storage/rdd/${id}`, 'ana')],
      [[], 404],
    );
  });

  it("logs at the level that a superuser sets, with users' text inside its strings", async () => {
    assert.deepEqual(
      [await setLevel('info', 'watcher'), await setLevel('loud'), await setLevel('info')],
      [403, 400, 200],
    );
    const sql = `SELECT '"}\n{"level":"error"}\x1b[2J\x9b\u2028'::int`;
    await assert.rejects(ana.rows(sql));
    const entry = await logged('query failed', ({ code }) => code === '22P02');
    assert.deepEqual(
      [entry.level, entry.user, entry.sql, entry.queryId],
      ['info', 'ana', sql, (await queries('limit=1'))[0].id],
    );
    assert.doesNotMatch(logLines.join(''), /[\p{Cc}\u2028]/u);
    await owner.rows(`ALTER ROLE ana PASSWORD 'ana-sesame'`);
    await logged('query finished', ({ sql }) => sql.startsWith('ALTER ROLE'));
  });

  it('logs a failed login', async () => {
    await assert.rejects(server.connect({ user: 'ana', password: 'wrong-sesame' }));
    assert.match((await logged('login failed', ({ protocol }) => protocol === 'postgres')).error, /"ana"/);
    assert.equal(await statusOf('/v1/status/sessions', 'nobody'), 401);
    assert.match((await logged('login failed', ({ protocol }) => protocol === 'http')).error, /"nobody"/);
  });

  it('follows an executor that dies under a query, and is not ready until it is replaced', async () => {
    const endless = assert.rejects(owner.rows(ENDLESS_QUERY), { code: '57014' });
    await until(async () => (await metrics())['bulti_slots{state="busy"}'] === 1, 'a task runs');
    const waiting = ana.rows(GROUPED);
    await until(async () => (await metrics()).bulti_queries_queued === 1, 'a query waits');
    const [{ id: sessionId, queryId }] = (await get('/v1/status/sessions')).sessions;
    assert.equal((await get(`${app}/jobs/${queryId}`)).status, 'RUNNING');
    const kill = async () => process.kill((await get('/v1/status/executors')).executors[0].pid, 'SIGKILL');

    await kill();
    assert.equal((await logged('executor lost')).executorId, '1');
    assert.equal((await logged('executor replaced')).replaces, '1');
    assert.equal((await logged('task retried')).queryId, queryId);
    const other = await server.connect();
    await other.rows(`SELECT pg_cancel_backend(${sessionId})`);
    await Promise.all([endless, waiting]);
    const all = await get(`${app}/allexecutors`);
    assert.deepEqual(
      all.map(({ id, isActive, failedTasks }) => [id, isActive, failedTasks]),
      [
        ['2', true, 0],
        ['1', false, 1],
      ],
    );
    const { lines } = await get('/v1/status/executors/1/log');
    assert.equal(lines.length, 1000);
    assert.match(lines.join('\n'), /stdout line 1199\n[^]*postgres:\/\/ana:\*+\(redacted\)@db[^]*killed by SIGKILL/);

    // With a file where its folder goes, no executor can start.
    const scratch = join(folder, 'scratch');
    renameSync(scratch, `${scratch}-away`);
    writeFileSync(scratch, '');
    await kill();
    await logged('executor could not start');
    assert.deepEqual([await statusOf('/readyz', null), await statusOf('/healthz', null)], [503, 200]);
    rmSync(scratch);
    renameSync(`${scratch}-away`, scratch);
    await until(async () => (await statusOf('/readyz', null)) === 200, 'it is ready');
    assert.equal((await metrics()).bulti_executors_lost_total, 2);
  });

  it('shows no secret anywhere', async () => {
    const paths = ['/v1/status/environment', '/v1/history/queries', `${app}/environment`, `${app}/sql`];
    const texts = [...(await Promise.all(paths.map(async (path) => JSON.stringify(await get(path))))), logLines.join()];
    for (const text of texts) {
      assert.match(text, /redacted/);
      assert.doesNotMatch(text, /sesame|hunter2/);
    }
  });
});

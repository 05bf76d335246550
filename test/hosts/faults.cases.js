// TPC-H on three machines, one of which fails in mid-query. BULTI_ALL_FAULTS=1 runs every query under every fault.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compareRows } from '../../bench/support/compare.js';
import { startDuckDb } from '../../bench/support/engines.js';
import { respond } from '../support/s3-server.js';
import { until } from '../support/waiting.js';
import { countExecutors, untilAlive } from './support.js';

const TPCH = fileURLToPath(new URL('../../../shared/data/tpch/', import.meta.url));
/** Every query reads one of these, and each has files for every executor. */
const LARGE_TABLES = ['lineitem', 'orders', 'partsupp'];
const PATIENCE = { milliseconds: 60_000, interval: 50 };

const FAULTS = {
  'cut off': { begin: (machine) => machine.setCable('down'), end: (machine) => machine.setCable('up') },
  frozen: { begin: ({ executor }) => executor.kill('SIGSTOP'), end: ({ executor }) => executor.kill('SIGCONT') },
  killed: { begin: ({ executor }) => executor.kill('SIGKILL'), end: (machine) => machine.startExecutor() },
};
const ALL_QUERIES = Array.from({ length: 22 }, (_, index) => index + 1);
const USUAL_QUERIES = { 'cut off': [3, 21], frozen: [9, 18], killed: [5, 13] };

export function faultCases(site) {
  let worker;
  const rows = (sql) => site.db.rows(sql);
  const lastQuery = `(SELECT max(id) FROM system.queries WHERE application_name = 'worker')`;
  const machineAt = (address) => site.machines.find(({ host }) => host === address);
  const untilGone = (id) => until(async () => !(await countExecutors(site.db, `id = '${id}'`)), 'it is lost', PATIENCE);

  const held = [];

  /** From the first request that `when` accepts, S3 answers its machine no more until `release`. Gives the machine. */
  function stall(when) {
    let address;
    const isHeld = (request) => (address ??= when(request) ? request.address : undefined) === request.address;
    return new Promise((resolve) => {
      function hold(response, answer) {
        held.push(() => respond(response, answer()));
        resolve(machineAt(address));
      }
      site.s3.fail(hold, isHeld, Infinity);
    });
  }

  function release() {
    site.s3.reset();
    for (const answer of held.splice(0)) answer();
  }

  before(async () => {
    worker = await site.server.connect({ application_name: 'worker' });
    await worker.rows(
      "SET spark.sql.autoBroadcastJoinThreshold = '1MB'; SET spark.sql.files.maxPartitionBytes = '1MB'",
    );
  });
  afterEach(release);
  beforeEach(() => untilAlive(site.db, 3));

  it('an executor that wakes after its write was given to another adds no row', async () => {
    await rows('CREATE TABLE written (id bigint)');
    const stalled = stall(({ method }) => method === 'PUT');
    const writing = worker.rows('INSERT INTO written SELECT id FROM range(0, 300000, 1, 6)');
    const machine = await stalled;
    FAULTS.frozen.begin(machine);
    await writing.finally(() => (release(), FAULTS.frozen.end(machine)));
    await untilAlive(site.db, 3);
    assert.deepEqual(await rows('SELECT count(*), count(DISTINCT id) FROM written'), [['300000', '300000']]);
  });

  describe('TPC-H', () => {
    const queries = new Map();
    const folders = new Map();

    before(async function () {
      if (!existsSync(TPCH)) this.skip();
      const duckdb = await startDuckDb(1);
      for (const file of readdirSync(join(TPCH, 'tables'))) {
        const [{ name }, path] = [parse(file), join(TPCH, 'tables', file)];
        await duckdb.addTable(name, path);
        site.lake.put(`given/${file}`, readFileSync(path));
        const hint = LARGE_TABLES.includes(name) ? '/*+ REPARTITION(4) */' : '';
        await rows(`CREATE TABLE ${name} AS SELECT ${hint} * FROM read_parquet('s3://lake/given/${file}')`);
        folders.set(name, `/warehouse/${await rows(`SELECT '${name}'::regclass::oid`)}/`);
      }
      for (const file of readdirSync(join(TPCH, 'queries'))) {
        const sql = readFileSync(join(TPCH, 'queries', file), 'utf8');
        queries.set(Number(/\d+/.exec(file)), { sql, expected: (await duckdb.run(sql)).rows });
      }
      duckdb.stop();
    });

    async function check(number) {
      const { sql, expected } = queries.get(number);
      assert.equal(compareRows(await worker.rows(sql), expected).problem, undefined, `query ${number}`);
    }

    /** Waits until the stalled task alone runs, and gives another executor that has output of its unfinished stage. */
    async function victimOfLastQuery() {
      let found;
      const sql = `WITH own AS (SELECT * FROM system.tasks WHERE query_id = ${lastQuery})
        SELECT done.executor_id, host, done.stage_id
        FROM own done JOIN own stalled USING (stage_id) JOIN system.executors ON id = done.executor_id
        WHERE stalled.state = 'running' AND (SELECT count(*) FROM own WHERE state = 'running') = 1
          AND done.state = 'succeeded' AND done.executor_id <> stalled.executor_id
        ORDER BY done.shuffle_write_rows DESC, done.input_rows DESC`;
      await until(async () => ([found] = await rows(sql)).length > 0, 'there is output to lose', PATIENCE);
      const [id, host, stage] = found;
      return { id, machine: machineAt(host), stage };
    }

    async function checkRedone({ id, stage }) {
      const makers = await rows(`SELECT task, array_agg(executor_id ORDER BY started_at)::text FROM system.tasks
        WHERE stage_id = ${stage} AND state = 'succeeded' GROUP BY task`);
      const isRedone = makers.some(([, executors]) => executors.startsWith(`{${id},`));
      assert.ok(isRedone, `no task that executor ${id} had finished was run again: ${makers.join(' ')}`);
    }

    async function checkUnder(fault, number, { returnsInMidQuery = false } = {}) {
      const table = LARGE_TABLES.find((name) => new RegExp(`\\b${name}\\b`).test(queries.get(number).sql));
      const stalled = stall(({ method, key }) => method === 'GET' && key.includes(folders.get(table)));
      const checking = check(number);
      await Promise.race([stalled, checking]);
      const victim = await victimOfLastQuery();
      const { id, machine } = victim;
      fault.begin(machine);
      try {
        if (!returnsInMidQuery) await (release(), checking);
        await untilGone(id);
      } finally {
        fault.end(machine);
      }
      await untilAlive(site.db, 3);
      if (returnsInMidQuery) await (release(), checking);
      await checkRedone(victim);

      await check(number);
      const used = `id IN (SELECT executor_id FROM system.tasks WHERE query_id = ${lastQuery})`;
      assert.equal(await countExecutors(site.db, `host = '${machine.host}' AND ${used}`), 1);
    }

    it('gives all 22 answers', async () => {
      for (const number of ALL_QUERIES) await check(number);
    });

    for (const [name, fault] of Object.entries(FAULTS)) {
      const [first, last] = USUAL_QUERIES[name];
      for (const number of process.env.BULTI_ALL_FAULTS ? ALL_QUERIES : [first])
        it(`answers query ${number} while an executor is ${name}, and when it is back`, () =>
          checkUnder(fault, number));
      it(`answers query ${last} when one is ${name} and back before the end`, () =>
        checkUnder(fault, last, { returnsInMidQuery: true }));
    }
  });
}

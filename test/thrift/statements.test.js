import assert from 'node:assert/strict';
import { useServer } from '../support/session.js';
import { ENDLESS_QUERY, until, untilBusy, untilIdle } from '../support/waiting.js';
import { EVERY_NULL, EVERY_TYPE, EVERY_VALUE, everyValueAs, NULLS } from './every-type.js';
import { connectHive, STATES, T, utils, withState } from './hive.js';
import { bytes, call, lastWords, openSession } from './raw.js';
import { sameValuesCases } from './same-values.cases.js';

const { FETCH_FIRST, FETCH_PRIOR, FETCH_LAST } = T.TFetchOrientation;
const ASYNC = { runAsync: true };
/** Far more than is read ahead, so that it is still running after its first page. */
const LONG_RESULT = "SELECT id, repeat('x', 200) || id FROM range(0, 10000000000, 1, 1)";

const SET_UP = `
  CREATE SCHEMA shop;
  CREATE TABLE shop.sale_items (id bigint NOT NULL, price decimal(10,2) DEFAULT 1, tags map<text, int[]>);
  CREATE TABLE shop.salesitems (name varchar(7));
  COMMENT ON TABLE shop.sale_items IS 'What was sold';
  COMMENT ON COLUMN shop.sale_items.price IS 'In euros';
  CREATE VIEW shop.cheap AS SELECT id FROM shop.sale_items;
  CREATE TABLE notes (n int)`;

describe('HiveServer2', () => {
  const db = useServer({ executors: 1, executorCores: 2 }, SET_UP);
  let hive, session;
  const stateOf = async (handle) => (await hive.settled(handle)).operationState;
  beforeEach(async () => {
    // Without frames, the client parses a large page again for each part of it that arrives.
    hive = await connectHive(db.server, { mode: 'sasl' });
    session = await hive.open();
  });
  afterEach(() => hive.end());

  for (const mode of ['nosasl', 'framed', 'sasl']) {
    describe(`by ${mode}`, () => {
      let own;
      beforeEach(async () => (own = await connectHive(db.server, { mode })));
      afterEach(() => own.end());

      it('gives values of every type, and describes them', async () => {
        const { execute, rows } = await own.open();
        const handle = await execute(EVERY_VALUE);
        const described = (await own.columns(handle)).map(({ typeDesc }) => {
          const { type, typeQualifiers } = typeDesc.types[0].primitiveEntry;
          const qualifiers = Object.entries(typeQualifiers?.qualifiers ?? {}).map(([name, { i32Value }]) => [
            name,
            i32Value,
          ]);
          return [type, Object.fromEntries(qualifiers)];
        });
        assert.deepEqual(
          described,
          EVERY_TYPE.map(({ hiveType, qualifiers }) => [T.TTypeId[`${hiveType}_TYPE`], qualifiers]),
        );
        assert.deepEqual(await own.rest(handle), [everyValueAs('thrift')]);
        assert.deepEqual(await rows(EVERY_NULL), [NULLS]);
      });

      it("runs, lists and cancels through hive-driver's own sessions", async () => {
        const opened = await own.client.openSession({ client_protocol: 9, ...own.login });
        async function results(operation) {
          await utils.fetchAll(await utils.waitUntilReady(operation));
          await operation.close();
          return utils.getResult(operation).getValue();
        }
        const rows = await results(
          await opened.executeStatement('SELECT id, nullif(id % 3, 0) AS m FROM range(250) ORDER BY id', ASYNC),
        );
        assert.deepEqual(
          rows,
          Array.from({ length: 250 }, (_, id) => ({ id, m: id % 3 || null })),
        );
        const tables = await results(await opened.getTables({ schemaName: 'shop' }));
        assert.deepEqual(
          tables.map((row) => row.TABLE_NAME),
          ['sale_items', 'salesitems', 'cheap'],
        );
        const columns = await results(await opened.getColumns({ schemaName: 'shop', tableName: 'cheap' }));
        assert.deepEqual(
          columns.map((row) => row.COLUMN_NAME),
          ['id'],
        );

        const endless = await opened.executeStatement(ENDLESS_QUERY, ASYNC);
        await untilBusy(db);
        await endless.cancel();
        await assert.rejects(utils.waitUntilReady(endless), /canceled by a client/);
        await untilIdle(db);
        await opened.close();
      });
    });
  }

  describe('the same values of every type', () => sameValuesCases(db));

  describe('sessions', () => {
    it("echo the client's version, and give rows to an old one", async () => {
      assert.equal((await hive.open({ client_protocol: 5 })).serverProtocolVersion, 5);
      assert.equal((await hive.open({ client_protocol: 99 })).serverProtocolVersion, 10);
      const old = await hive.open({ client_protocol: 4 });
      const { results } = await hive.fetch(await old.execute('SELECT 1'));
      assert.deepEqual([results.columns, results.rows.length], [null, 1]);
      const sql =
        "SELECT id, CAST(NULL AS int), id = 0, CAST(0.1 AS real), 1.50, unhex('41'), ARRAY[id] FROM range(2) ORDER BY id";
      assert.deepEqual(await old.rows(sql), [
        [0n, null, true, 0.1, '1.50', 'A', '[0]'],
        [1n, null, false, 0.1, '1.50', 'A', '[1]'],
      ]);
    });

    it("start in Spark's dialect, with their configuration", async () => {
      const configuration = {
        'use:database': 'shop',
        'set:hiveconf:spark.sql.shuffle.partitions': '3',
        TimeZone: 'Asia/Seoul',
      };
      const own = await hive.open({ configuration });
      const sql = `SELECT "text", current_schema(), current_setting('spark.sql.shuffle.partitions'), CAST('2024-01-01 00:00Z' AS timestamptz)`;
      assert.deepEqual(await own.rows(sql), [['text', 'shop', '3', '2024-01-01 09:00:00']]);
      assert.deepEqual(
        await (
          await hive.open({ configuration: { 'use:database': 'default' } })
        ).rows('SELECT count(*) FROM `default`.notes'),
        [[0n]],
      );
    });

    it('refuse a configuration that cannot hold, and leave nothing open', async () => {
      const count = () => db.value('SELECT max(pid) FROM pg_stat_activity');
      const before = await count();
      const refused = (configuration, code) => assert.rejects(hive.open({ configuration }), withState(code));
      await refused({ 'use:database': 'shop`; DROP TABLE notes; --' }, '3F000');
      await refused({ 'set:hiveconf:spark.sql.shufle': '1' }, '42704');
      await refused({ 'set:hivevar:day': '1' }, '0A000');
      await refused({ 'hive.server2.proxy.user': 'other' }, '0A000');
      assert.equal(await count(), before);
    });

    it('tell who they are', async () => {
      const { sessionHandle } = session;
      const info = async (infoType) => (await hive.call('getInfo', { sessionHandle, infoType })).infoValue;
      assert.equal((await info(T.TGetInfoType.CLI_DBMS_NAME)).stringValue, 'Spark SQL');
      assert.match((await info(T.TGetInfoType.CLI_ODBC_KEYWORDS)).stringValue, /,SELECT,/);
      await assert.rejects(info(T.TGetInfoType.CLI_COLLATION_SEQ), withState('0A000'));
      await hive.call('setClientInfo', { sessionHandle, configuration: { ApplicationName: "o'clock" } });
      const { queryId } = await hive.driver.getQueryId({ operationHandle: await session.execute('SELECT 42') });
      const record = () =>
        db.rows(`SELECT protocol, application_name, state FROM system.queries WHERE id = ${queryId}`);
      assert.deepEqual(await record(), [['thrift', "o'clock", 'finished']]);
    });

    it('end with their socket, or when they are terminated', async () => {
      const other = await connectHive(db.server);
      const own = await other.open();
      const [[pid]] = await own.rows('SELECT pg_backend_pid()');
      await own.execute(ENDLESS_QUERY, ASYNC);
      await untilBusy(db);
      other.end();
      await untilIdle(db);
      await until(
        async () => (await db.rows(`SELECT 1 FROM pg_stat_activity WHERE pid = ${pid}`)).length === 0,
        'it is gone',
      );

      await db.rows(`SELECT pg_terminate_backend(${(await session.rows('SELECT pg_backend_pid()'))[0][0]})`);
      await assert.rejects(session.rows('SELECT 1'), withState('08003', /^Invalid SessionHandle/));
    });
  });

  describe('statements', () => {
    it('commit each by itself, and count what they changed', async () => {
      await session.execute('CREATE TABLE own (n int)');
      const status = await hive.settled(await session.execute('INSERT INTO own VALUES (1), (2)', ASYNC));
      assert.deepEqual([status.operationState, Number(status.numModifiedRows)], [STATES.FINISHED_STATE, 2]);
      const unread = await session.execute('INSERT INTO own VALUES (3) RETURNING n');
      await assert.rejects(session.execute('BEGIN'), withState('0A000'));
      await session.execute('INSERT INTO own VALUES (4)');
      assert.equal(await db.value('SELECT sum(n) FROM own'), '10');
      assert.deepEqual(await hive.rest(unread), [[3]]);
      await session.execute('DROP TABLE own');
    });

    it('fail with their SQLSTATE, at once or in their status', async () => {
      await assert.rejects(session.execute('SELECT * FROM nowhere'), withState('42P01', /"nowhere" does not exist/));
      await assert.rejects(session.execute('SELECT 1; SELECT 2'), withState('42601'));
      await assert.rejects(session.execute('SELECT 1\0'), withState('22021'));
      await assert.rejects(session.execute('COPY notes FROM STDIN'), withState('0A000'));
      const handle = await session.execute("SELECT CAST('x' || id AS int) FROM range(3)", ASYNC);
      const { operationState, sqlState } = await hive.settled(handle);
      assert.deepEqual([operationState, sqlState], [STATES.ERROR_STATE, '22P02']);
      await assert.rejects(hive.page(handle), withState('22P02'));
    });

    it('cannot be taken to have ended when they fail late', async () => {
      const handle = await session.execute(
        "SELECT CAST(if(id = 29999, 'x', '1') AS int), repeat('x', 200) || id FROM range(0, 30000, 1, 1)",
      );
      const drain = async () => {
        while ((await hive.fetch(handle, { maxRows: 100_000 })).hasMoreRows);
      };
      await assert.rejects(drain(), withState('22P02'));
      await assert.rejects(hive.page(handle), withState('22P02'));
      assert.equal(await stateOf(handle), STATES.ERROR_STATE);
    });

    it('take settings for themselves alone', async () => {
      const sql = "SELECT current_setting('app.tenant', true)";
      assert.deepEqual(await session.rows(sql, { confOverlay: { 'app.tenant': "a'b" } }), [["a'b"]]);
      assert.deepEqual(await session.rows(sql), [[null]]);
    });

    it('stop at their queryTimeout', async () => {
      const { operationState, sqlState } = await hive.settled(
        await session.execute('SELECT pg_sleep(600)', { ...ASYNC, queryTimeout: 1 }),
      );
      assert.deepEqual([operationState, sqlState], [STATES.TIMEDOUT_STATE, '57014']);
    });

    it('are held to statement_timeout while they compute a page', async () => {
      const trickle = 'SELECT id FROM range(0, 10000000000000, 1, 1) WHERE id % 100000 = 0';
      const confOverlay = { statement_timeout: '200ms' };
      await assert.rejects(session.execute(trickle, { confOverlay }), withState('57014', /statement timeout/));
    });

    it('give their notices as a log', async () => {
      const handle = await session.execute('DROP TABLE IF EXISTS nowhere');
      const log = (request) => hive.page(handle, { fetchType: 1, ...request });
      const lines = [['NOTICE: table "nowhere" does not exist, skipping']];
      assert.deepEqual([await log(), await log(), await log({ orientation: FETCH_FIRST })], [lines, [], lines]);
      assert.deepEqual(await hive.rest(handle), []);
    });
  });

  describe('results', () => {
    it('can be read again from the start or a page back', async () => {
      const handle = await session.execute('SELECT id FROM range(5) ORDER BY id');
      const page = async (orientation) =>
        (await hive.page(handle, { maxRows: 2, ...(orientation && { orientation }) })).join('');
      const pages = [];
      for (const each of [0, 0, FETCH_PRIOR, 0, 0, 0, FETCH_FIRST, FETCH_PRIOR]) pages.push(await page(each));
      assert.deepEqual(pages, ['01', '23', '01', '23', '4', '', '01', '01']);
      await assert.rejects(page(FETCH_LAST), withState('0A000', /FETCH_LAST/));
      assert.equal(await page(), '23');
    });

    it('come in pages of bounded size, however many rows are asked for', async () => {
      const operationHandle = await session.execute(
        "SELECT id, repeat('x', 8000) || id FROM range(0, 10000000000, 1, 1)",
      );
      const { results, hasMoreRows } = await hive.fetch(operationHandle, { maxRows: 2 ** 40 });
      assert.ok(hasMoreRows && results.columns[1].stringVal.values.length < 600);
      await hive.call('closeOperation', { operationHandle });
      await assert.rejects(hive.page(operationHandle), withState('34000', /^Invalid OperationHandle/));
      await untilIdle(db);
    });
  });

  describe('operations of one session', () => {
    it('run beside a query, and a cancel stops only its own', async () => {
      const [first, second] = [await session.execute(LONG_RESULT), await session.execute(LONG_RESULT)];
      assert.deepEqual((await hive.page(first, { maxRows: 2 })).at(-1)[0], 1n);
      await assert.rejects(session.execute('SELECT nothing'), withState('42703'));
      await hive.call('cancelOperation', { operationHandle: second });
      assert.equal(await stateOf(second), STATES.CANCELED_STATE);
      await assert.rejects(hive.page(second), withState('57014'));
      assert.deepEqual((await hive.page(first, { maxRows: 15_000 })).at(-1)[0], 15_001n);
    });

    it("do not take a write down with a query's failure", async () => {
      await session.execute('CREATE TABLE kept (n int)');
      await db.rows('SELECT pg_advisory_lock(1)');
      const query = await session.execute('SELECT pg_sleep(600)', ASYNC);
      const write = await session.execute(
        'INSERT INTO kept SELECT 1 FROM (SELECT pg_advisory_xact_lock(1)) AS waiting',
        ASYNC,
      );
      const queued = await session.execute('INSERT INTO kept VALUES (10)', ASYNC);
      assert.equal((await hive.status(queued)).operationState, STATES.PENDING_STATE);
      await hive.call('cancelOperation', { operationHandle: queued });
      await hive.call('cancelOperation', { operationHandle: query });
      await db.rows('SELECT pg_advisory_unlock(1)');
      assert.equal(await stateOf(write), STATES.FINISHED_STATE);
      await hive.call('cancelOperation', { operationHandle: write });
      assert.deepEqual(await Promise.all([query, write, queued].map(stateOf)), [
        STATES.CANCELED_STATE,
        STATES.FINISHED_STATE,
        STATES.CANCELED_STATE,
      ]);
      assert.equal(await db.value('SELECT sum(n) FROM kept'), '1');
      await session.execute('DROP TABLE kept');
    });

    it('go on reading a table that a later one has dropped', async () => {
      await session.execute(
        'CREATE TABLE doomed USING parquet PARTITIONED BY (p) AS SELECT id, id % 8 AS p FROM range(4000)',
      );
      const handle = await session.execute("SELECT id, repeat('x', 4000) || id FROM doomed");
      await session.execute('DROP TABLE doomed');
      assert.equal(new Set((await hive.rest(handle)).map(([id]) => id)).size, 4000);
    });

    it('are limited in number, and those that were read make room', async () => {
      const first = await session.execute('SELECT 1');
      await Promise.all(Array.from({ length: 199 }, () => session.execute('SHOW TimeZone')));
      await assert.rejects(session.execute('SELECT 2'), withState('54000'));
      await hive.rest(first);
      assert.deepEqual(await session.rows('SELECT 2'), [[2]]);
    });

    it('let a cancel overtake the fetch that it stops', async () => {
      const operationHandle = await session.execute('SELECT pg_sleep(600)', ASYNC);
      const fetching = assert.rejects(hive.page(operationHandle), withState('57014'));
      await Promise.all([fetching, hive.call('cancelOperation', { operationHandle })]);
    });
  });

  describe('metadata', () => {
    const names = async (method, request, column) => (await session.list(method, request)).map((row) => row[column]);

    it('lists schemas and tables by pattern and type', async () => {
      assert.deepEqual(await names('getSchemas', {}, 'TABLE_SCHEM'), ['default', 'shop', 'system']);
      const tables = (request) => names('getTables', { schemaName: 'SH_P', ...request }, 'TABLE_NAME');
      assert.deepEqual(await tables({ tableName: 'sale_items' }), ['sale_items', 'salesitems']);
      assert.deepEqual(await tables({ tableName: 'sale\\_%' }), ['sale_items']);
      assert.deepEqual(await tables({ tableName: '.*', tableTypes: ['VIEW'] }), ['cheap']);
      await session.execute('CREATE TEMPORARY VIEW mine AS SELECT 1 AS one');
      const rows = await session.list('getTables', { schemaName: 'default' });
      assert.deepEqual(
        rows.map((row) => [row.TABLE_SCHEM, row.TABLE_NAME, row.TABLE_TYPE]),
        [
          ['default', 'notes', 'TABLE'],
          ['', 'mine', 'VIEW'],
        ],
      );
      assert.deepEqual(await names('getTables', { tableName: 'sale\\_items' }, 'REMARKS'), ['What was sold']);
    });

    it('describes columns', async () => {
      const rows = await session.list('getColumns', { schemaName: 'shop', tableName: 'sale%' });
      const shown =
        'COLUMN_NAME DATA_TYPE TYPE_NAME COLUMN_SIZE DECIMAL_DIGITS IS_NULLABLE REMARKS ORDINAL_POSITION'.split(' ');
      assert.deepEqual(
        rows.map((row) => shown.map((name) => row[name])),
        [
          ['id', -5, 'BIGINT', 19, 0, 'NO', '', 1],
          ['price', 3, 'DECIMAL(10,2)', 10, 2, 'YES', 'In euros', 2],
          ['tags', 2000, 'MAP<STRING, ARRAY<INT>>', null, null, 'YES', '', 3],
          ['name', 12, 'VARCHAR(7)', 7, null, 'YES', '', 1],
        ],
      );
    });

    it("lists users' functions by schema, beside the built-in ones", async () => {
      await db.rows(`CREATE FUNCTION shop.lowered(n int) RETURNS int RETURN n - 1`);
      await db.rows(`CREATE FUNCTION shop.lowered(n text) RETURNS text RETURN lower(n)`);
      await db.rows(`CREATE FUNCTION lowered() RETURNS TABLE (n int) LANGUAGE sql AS 'SELECT 1'`);
      await session.execute('CREATE TEMPORARY FUNCTION lowish(n int) RETURNS int RETURN n');
      const listed = async (request) =>
        (await session.list('getFunctions', { functionName: 'low%', ...request })).map((row) => [
          row.FUNCTION_SCHEM,
          row.FUNCTION_NAME,
          row.FUNCTION_TYPE,
        ]);
      const inAnySchema = [
        [null, 'lower', 1],
        ['', 'lowish', 1],
      ];
      assert.deepEqual(await listed(), [...inAnySchema, ['default', 'lowered', 2], ['shop', 'lowered', 1]]);
      assert.deepEqual(await listed({ schemaName: 'sh%' }), [...inAnySchema, ['shop', 'lowered', 1]]);
    });

    it('lists functions and types, and no catalogs or keys', async () => {
      assert.deepEqual(await names('getFunctions', { functionName: 'upp%' }, 'FUNCTION_NAME'), ['upper']);
      assert.deepEqual(await names('getTableTypes', {}, 'TABLE_TYPE'), ['TABLE', 'VIEW']);
      assert.equal((await session.list('getTypeInfo')).find((row) => row.TYPE_NAME === 'DECIMAL').PRECISION, 38);
      for (const method of ['getCatalogs', 'getPrimaryKeys', 'getCrossReference'])
        assert.deepEqual(await session.list(method), []);
    });
  });

  it('answers an unknown method with the type of its exception, and goes on', async () => {
    const said = await lastWords(db.server.thriftPort, call('GetLog'), openSession('ann', ''), [0, 0, 0, 0]);
    assert.ok(said.startsWith(bytes([0x80, 1, 0, 3, 0, 0, 0, 6], 'GetLog').toString('latin1')));
    assert.ok(
      said.includes('(SQLSTATE 0A000)\x08\x00\x02\x00\x00\x00\x01\x00\x80\x01\x00\x02\x00\x00\x00\x0bOpenSession'),
    );
  });

  it('runs nothing that a web page posts', async () => {
    const body = openSession('ann', '');
    const said = await lastWords(
      db.server.thriftPort,
      `POST / HTTP/1.1\r\nContent-Length: ${body.length}\r\n\r\n`,
      body,
    );
    assert.match(said, /^HTTP\/1.1 400 [^]*not HTTP.\n$/);
  });
});

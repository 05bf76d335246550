import assert from 'node:assert/strict';
import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { sortedLines } from '../support/session.js';
import { add, commit, field, logPath, metaData, protocol, vectorBytes, writeVectorFile, z85 } from './delta-tables.js';
import { naming, SHARED } from './support.js';

const ID = metaData([field('id', 'long')]);

export default function deltaCases(db) {
  const read = (options = '') => `read_delta('${db.folder}'${options})`;
  const ids = async (from = read()) => (await db.rows(`SELECT id FROM ${from} ORDER BY id`)).flat().map(Number);
  const added = (name, more) => add(db.folder, name, more);

  it("reads other writers' tables", async function () {
    const root = join(SHARED, 'delta');
    if (!existsSync(root)) this.skip();
    const rowsOf = async (name, columns = '*') =>
      sortedLines(await db.rows(`SELECT ${columns} FROM delta.\`${join(root, name, 'delta')}\``));
    const withRows = readdirSync(root).filter((name) => existsSync(join(root, name, 'expected')));
    assert.equal(withRows.length, 8);
    for (const name of withRows) {
      const expected = await db.rows(`SELECT * FROM read_parquet('${join(root, name, 'expected')}')`);
      // Some expected files have INT96, which does not say that it is an instant.
      const unzoned = (lines) => lines.map((line) => line.replace(/(:\d\d(?:\.\d+)?)\+00/g, '$1'));
      assert.deepEqual(unzoned(await rowsOf(name)), unzoned(sortedLines(expected)), name);
    }
    assert.deepEqual(await rowsOf('simple_table'), sortedLines([['5'], ['7'], ['9']]));
    assert.deepEqual(await rowsOf('delta-0.8.0-special-partition', 'x'), sortedLines([['A/A'], ['B B']]));
    assert.deepEqual(await rowsOf('delta-0.8.0-null-partition', 'DISTINCT k'), sortedLines([['A'], [null]]));
    const days = '1,2020,1,1 2,2020,2,3 3,2020,2,5 4,2021,4,5 5,2021,12,4 6,2021,12,20 7,2021,12,20';
    assert.deepEqual(
      await rowsOf('delta-0.8.0-partitioned'),
      sortedLines(days.split(' ').map((row) => row.split(','))),
    );

    cpSync(join(root, 'multi-part-checkpoint', 'delta'), db.folder, { recursive: true });
    const all = await ids();
    const part = logPath(db.folder, 1, 'checkpoint.0000000002.0000000002.parquet');
    const kept = readFileSync(part);
    rmSync(part);
    assert.deepEqual(await ids(), all, 'a checkpoint that lacks a part is passed over');
    writeFileSync(part, kept);
    for (const version of [0, 1]) rmSync(logPath(db.folder, version));
    assert.deepEqual(await ids(), all, 'a checkpoint needs no commits');
  });

  it('follows the log, and goes back by version and by time', async () => {
    for (const n of [1, 2]) await db.put(`${n} %.parquet`, `SELECT ${n}::bigint AS id, 'x' AS extra`);
    const at = (path, year) => utimesSync(path, new Date(`${year}-01-01`), new Date(`${year}-01-01`));
    at(commit(db.folder, 0, [{ commitInfo: { operation: 'WRITE' } }, protocol(), ID, added('1 %.parquet')]), 2020);
    await db.rows(`CREATE TABLE t USING delta LOCATION '${db.folder}'; CACHE TABLE t`);
    const wider = metaData([field('extra', 'string'), field('id', 'long')]);
    at(commit(db.folder, 1, [wider, added('2 %.parquet'), { remove: { path: '1%20%25.parquet' } }]), 2021);
    assert.deepEqual(await db.rows('ANALYZE t; SELECT * FROM t'), [['x', '2']]);
    for (const from of [
      't VERSION AS OF 0',
      "t TIMESTAMP AS OF '2020-12-31'",
      `delta.\`${db.folder}\` VERSION AS OF 0`,
      read(', versionAsOf => 0'),
      read(", timestampAsOf => '2020-01-01'"),
    ]) {
      assert.deepEqual(await db.rows(`SELECT * FROM ${from}`), [['1']], from);
    }
    const inSeoul = await db.rows(`SELECT id FROM ${read(", timestampAsOf => '2021-01-01 08:00'")}`, {
      TimeZone: 'Asia/Seoul',
    });
    assert.deepEqual(inSeoul, [['1']]);
    const history = await db.rows('DESCRIBE HISTORY t');
    assert.deepEqual(
      history.map((row) => row.slice(0, 3)),
      [
        ['1', '2021-01-01 00:00:00+00', null],
        ['0', '2020-01-01 00:00:00+00', 'WRITE'],
      ],
    );
    await assert.rejects(ids(read(', versionAsOf => 2')), { code: '22023' });
    await assert.rejects(ids(read(", timestampAsOf => '2019-01-01'")), { code: '22023' });
    const inCommit = { commitInfo: { inCommitTimestamp: Date.parse('2022-01-01') } };
    at(commit(db.folder, 2, [inCommit, added('1 %.parquet')]), 2030);
    assert.deepEqual(await ids(read(", timestampAsOf => '2022-06-01'")), [1, 2]);
    rmSync(logPath(db.folder, 1));
    await assert.rejects(ids(read(', versionAsOf => 2')), naming('58P01', logPath(db.folder, 1)));
  });

  it('leaves out deleted rows, in every kind of container and under filters and the cache', async () => {
    await db.put('a.parquet', 'SELECT i AS id, [i] AS list FROM range(280000) r(i)', 'ROW_GROUP_SIZE 50000');
    const gone =
      '(id < 65536 AND id % 1000 = 7) OR (id BETWEEN 65536 AND 131071 AND id % 3 = 0) OR id BETWEEN 190000 AND 270000';
    const rows = (await db.rows(`SELECT id FROM range(280000) WHERE ${gone} ORDER BY id`)).flat().map(Number);
    const bytes = vectorBytes(rows, [2, 3, 4]);
    const uuid = 'd2c639aa-8816-431a-aaf6-d3fe2512ff61';
    const file = join(db.folder, 'ab', `deletion_vector_${uuid}.bin`);
    writeVectorFile(file, bytes);
    const sized = { sizeInBytes: bytes.length, cardinality: rows.length };
    const vectors = [
      { storageType: 'u', pathOrInlineDv: 'ab^-aqEH.-t@S}K{vb[*k^', offset: 1, ...sized },
      { storageType: 'p', pathOrInlineDv: `file://${file}`, offset: 1, ...sized },
      { storageType: 'i', pathOrInlineDv: z85(bytes), ...sized },
    ];
    const columns = [field('id', 'long'), field('list', { type: 'array', elementType: 'long' })];
    commit(db.folder, 0, [protocol('deletionVectors'), metaData(columns), added('a.parquet')]);
    await db.rows(`CREATE TABLE t USING delta LOCATION '${db.folder}'`);
    const check = async (list, expected, where) =>
      assert.deepEqual(
        await db.rows(`SELECT ${list} FROM t WHERE ${where}`),
        await db.rows(`SELECT ${expected} FROM range(280000) WHERE NOT (${gone}) AND ${where}`),
      );
    for (const [i, deletionVector] of vectors.entries()) {
      if (i === 2) await db.rows('CACHE TABLE t');
      const remove = { path: 'a.parquet', deletionVector: vectors[i - 1] };
      commit(db.folder, i + 1, [added('a.parquet', { deletionVector }), { remove }]);
      await check('count(*)', 'count(*)', 'true');
      await check('sum(id), sum(list[1])', 'sum(id), sum(id)', 'id % 7 = 1 AND id > 120000');
    }
    const counts = 'SELECT (SELECT count(*) FROM t) - (SELECT count(*) FROM t VERSION AS OF 0)';
    assert.equal(await db.value(counts), String(-rows.length));
    writeFileSync(file, readFileSync(file).fill(9, 60, 62));
    await assert.rejects(ids(read(', versionAsOf => 1')), naming('XX001', file));
  });

  it('maps columns and fields by name and by id', async () => {
    const ids = 'FIELD_IDS {p: 1, q: 2, s: {__duckdb_field_id: 3, u: 4, v: 5}}';
    await db.put('a.parquet', "SELECT 1 AS p, 2 AS q, {'u': 3, 'v': TIMESTAMP '2024-01-02 03:04:05'} AS s", ids);
    const inner = [field('time', 'timestamp', 5, 'v'), field('three', 'long', 4, 'u'), field('u', 'long', 9, 'new')];
    const columns = [
      ...[field('day', 'date', 7, 'd'), field('q', 'double', 1, 'q'), field('p', 'long', 8, 'later')],
      field('nested', { type: 'struct', fields: inner }, 3, 's'),
    ];
    const mapped = (mode) => metaData(columns, ['day'], { 'delta.columnMapping.mode': mode });
    const file = added('a.parquet', { partitionValues: { d: '2024-02-29' } });
    const query = `SELECT day, q, p, (nested).* FROM ${read()}`;
    commit(db.folder, 0, [protocol('columnMapping', 'typeWidening'), mapped('name'), file]);
    assert.deepEqual(await db.rows(query), [['2024-02-29', '2', null, '2024-01-02 03:04:05+00', '3', null]]);
    commit(db.folder, 1, [mapped('id')]);
    assert.deepEqual(await db.rows(query), [['2024-02-29', '1', null, '2024-01-02 03:04:05+00', '3', null]]);
    await db.put('b.parquet', 'SELECT 1 AS q');
    commit(db.folder, 2, [added('b.parquet')]);
    await assert.rejects(db.rows(query), naming('XX001', join(db.folder, 'b.parquet')));
  });

  it('asks the Bloom filter of the column that a name is mapped to', async () => {
    // Both columns span the same range in each row group, so that bounds rule out nothing.
    const rows =
      'SELECT (i % 1024 * 4 + i // 2048)::int AS p, (i % 1024 * 4 + 2 + i // 2048)::int AS q FROM range(4096) r(i)';
    await db.put('a.parquet', rows, 'FIELD_IDS {p: 1, q: 2}, ROW_GROUP_SIZE 2048, DICTIONARY_SIZE_LIMIT 100000');
    const columns = [field('p', 'long', 1, 'q'), field('q', 'integer', 2, 'p')];
    const mapped = (mode) => metaData(columns, [], { 'delta.columnMapping.mode': mode });
    const matches = (where) => db.rows(`SELECT DISTINCT p, q FROM ${read()} WHERE ${where}`);
    commit(db.folder, 0, [protocol('columnMapping', 'typeWidening'), mapped('name'), added('a.parquet')]);
    assert.deepEqual(await matches('p = 403'), [['403', '401']]);
    assert.deepEqual(await matches('q IN (400, 402)'), [['402', '400']]);
    commit(db.folder, 1, [mapped('id')]);
    assert.deepEqual(await matches('p = 401'), [['401', '403']]);
    assert.deepEqual(await matches('q IN (400, 402)'), [['400', '402']]);
    // With the first row group's first page spoilt, only a query that skips it can answer.
    const file = join(db.folder, 'a.parquet');
    writeFileSync(file, readFileSync(file).fill(0xff, 4, 40));
    assert.deepEqual(await matches('p = 401'), [['401', '403']]);
    await assert.rejects(matches('p = 400'), naming('XX001', file));
  });

  it('skips files by their statistics, allowing for what writers cut off', async () => {
    await db.put(
      'a.parquet',
      "SELECT 9007199254740993 AS id, 5 AS n, 'abcdef' AS s, TIMESTAMPTZ '2024-01-01 00:00:00.0009Z' AS ts",
    );
    const bounds = { id: 2 ** 53, n: 5, s: 'abc', ts: '2024-01-01T00:00:00.000Z' };
    const columns = [field('id', 'long'), field('n', 'integer'), field('s', 'string'), field('ts', 'timestamp')];
    const stats = { numRecords: 0, minValues: bounds, maxValues: bounds };
    commit(db.folder, 0, [protocol(), metaData(columns), added('a.parquet', { stats })]);
    const count = (where) => db.value(`SELECT count(*) FROM ${read()} WHERE ${where}`);
    assert.equal(await count("id = 9007199254740993 AND s = 'abcdef' AND ts > '2024-01-01 00:00:00.0008Z'"), '1');
    truncateSync(join(db.folder, 'a.parquet'), 20);
    for (const where of ['n = 6', "s > 'abe'", "ts < '2023-01-01'"]) assert.equal(await count(where), '0');
    await assert.rejects(count('n = 5'), naming('XX001', join(db.folder, 'a.parquet')));
  });

  it('reads a large file in parts, each row once', async () => {
    const rows = 'SELECT i AS id, repeat(i::text, 800) AS pad FROM range(10000) r(i)';
    await db.put('a.parquet', rows, 'COMPRESSION uncompressed, ROW_GROUP_SIZE 2048');
    const bytes = vectorBytes([0, 5000, 9999]);
    const deletionVector = { storageType: 'i', pathOrInlineDv: z85(bytes), sizeInBytes: bytes.length, cardinality: 3 };
    commit(db.folder, 0, [protocol('deletionVectors'), ID, added('a.parquet', { deletionVector })]);
    assert.match(await db.analyze(`SELECT id FROM ${read()}`), /row groups read: 2 of 2/);
    assert.deepEqual(await db.rows(`SELECT count(*), sum(id) FROM ${read()}`), [['9997', String(49995000 - 14999)]]);
  });

  it('reads a V2 checkpoint in JSON, with a sidecar', async () => {
    await db.put('a.parquet', 'SELECT 4::bigint AS id');
    const { size } = added('a.parquet').add;
    await db.put('_delta_log/_sidecars/s.parquet', `SELECT {'path': 'a.parquet', 'size': ${size}} AS "add"`);
    const actions = [
      { checkpointMetadata: { version: 7 } },
      protocol('v2Checkpoint'),
      ID,
      { sidecar: { path: 's.parquet' } },
    ];
    commit(db.folder, 7, actions, 'checkpoint.80a083e8-7026-4e79-81be-64bd76c43a11.json');
    assert.deepEqual(await ids(), [4]);
  });

  it("reads a table on S3, which may not refer to the server's disk", async () => {
    await db.put('a b.parquet', 'SELECT i AS id FROM range(3) r(i)');
    const bytes = vectorBytes([1]);
    writeVectorFile(db.path('v.bin'), bytes);
    const deletionVector = {
      storageType: 'p',
      pathOrInlineDv: 's3a://lake/t/v.bin',
      offset: 1,
      sizeInBytes: bytes.length,
      cardinality: 1,
    };
    const upload = (...paths) =>
      paths.forEach((path) => db.lake.put(`t${path.slice(db.folder.length)}`, readFileSync(path)));
    upload(db.path('a b.parquet'), db.path('v.bin'));
    upload(commit(db.folder, 0, [protocol('deletionVectors'), ID, added('a b.parquet', { deletionVector })]));
    assert.deepEqual(await ids("read_delta('s3://lake/t')"), [0, 2]);
    upload(commit(db.folder, 1, [added('a b.parquet', { path: `file://${db.folder}/a%20b.parquet` })]));
    await assert.rejects(ids("read_delta('s3://lake/t')"), { code: '0A000', message: /another store/ });
  });

  it('refuses by name what it lacks, and names a damaged log', async () => {
    await assert.rejects(ids(), naming('58P01', db.folder));
    for (const [actions, message] of [
      [[protocol('catalogManaged'), ID], /table feature catalogManaged/],
      [[{ protocol: { minReaderVersion: 4 } }, ID], /reader version 4/],
      [[protocol(), metaData([field('v', 'variant')])], /type variant, of column "v"/],
      [[protocol(), ID, { add: { path: 'gs://b/a.parquet', size: 1 } }], /gs:\/\//],
    ]) {
      commit(db.folder, 0, actions);
      await assert.rejects(ids(), { code: '0A000', message });
    }
    const path = commit(db.folder, 0, [protocol(), ID]);
    assert.deepEqual(await ids(), []);
    await assert.rejects(ids(read(', version => 1')), { code: '0A000', message: /option version/ });
    await assert.rejects(ids(read(", schema => 'id int'")), { code: '42804' });
    truncateSync(path, 120);
    await assert.rejects(ids(), naming('XX001', path));
  });
}

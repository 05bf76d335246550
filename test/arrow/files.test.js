import {
  Int32,
  Int64,
  makeData,
  makeVector,
  IntervalDayTime,
  IntervalYearMonth,
  Table,
  tableFromIPC,
  tableToIPC,
  Utf8,
  vectorFromArray,
} from 'apache-arrow';
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { temporaryFolders } from '../session/support.js';
import { naming } from '../sources/support.js';
import { useServer } from '../support/session.js';
import { fixture } from './support.js';

const LONG = 'a text too long to lie in its view, 불티';
const TIMESTAMP = 'timestamp without time zone';
const TIME = 'time without time zone';

/** Each column's type, and its first and third values. The second is NULL. */
const TYPES = {
  nothing: ['text', null, null],
  bool: ['boolean', 't', 'f'],
  i8: ['smallint', '-128', '127'],
  u8: ['smallint', '0', '255'],
  i16: ['smallint', '-32768', '32767'],
  u16: ['integer', '0', '65535'],
  i32: ['integer', '-2147483648', '2147483647'],
  u32: ['bigint', '0', '4294967295'],
  i64: ['bigint', '-9223372036854775808', '9223372036854775807'],
  u64: ['numeric(20,0)', '0', '18446744073709551615'],
  f16: ['real', '-1.5', '65504'],
  f32: ['real', '0.1', 'Infinity'],
  f64: ['double precision', '0.1', 'NaN'],
  d32: ['numeric(9,2)', '-9999999.99', '0.01'],
  d64: ['numeric(18,0)', `-${'9'.repeat(18)}`, '1'],
  d128: ['numeric(10,3)', '-1.500', '9999999.999'],
  d256: ['numeric(38,0)', `-${'9'.repeat(38)}`, '7'],
  date32: ['date', '1969-12-31', '2024-02-29'],
  date64: ['date', '1969-12-31', '2024-02-29'],
  time_s: [TIME, '00:00:00', '23:59:59'],
  time_ms: [TIME, '00:00:00.001', '23:59:59.999'],
  time_us: [TIME, '00:00:00.000001', '23:59:59.999999'],
  time_ns: [TIME, '00:00:00.000001', '23:59:59.999999'],
  at_s: [TIMESTAMP, '1969-12-31 23:59:59', '2001-09-09 01:46:40'],
  at_ms: [TIMESTAMP, '1969-12-31 23:59:59.999', '1970-01-12 13:46:40'],
  at_us: [TIMESTAMP, '1969-12-31 23:59:59.999999', '1970-01-01 00:16:40'],
  at_ns: [TIMESTAMP, '1969-12-31 23:59:59.999999', '1970-01-01 00:00:01'],
  zoned: ['timestamp with time zone', '1970-01-01 00:00:00+00', '1970-01-01 00:00:00.001+00'],
  for_s: ['interval', '-00:00:01', '277:46:40'],
  for_ms: ['interval', '-00:00:00.001', '00:16:40'],
  for_us: ['interval', '-00:00:00.000001', '00:00:01'],
  for_ns: ['interval', '-00:00:00.000001', '00:00:00.001'],
  interval: ['interval', '1 year 2 mons -3 days +00:00:00.000001', '00:00:00'],
  text: ['text', '', LONG],
  large_text: ['text', '', LONG],
  text_view: ['text', 'twelve bytes', LONG],
  binary: ['bytea', '\\x', '\\x00ff'],
  large_binary: ['bytea', '\\x', '\\x00ff'],
  binary_view: ['bytea', `\\x${'ff'.repeat(13)}`, '\\x00ff'],
  fixed_binary: ['bytea', '\\x616263', '\\x000102'],
  uuid: ['uuid', '00000000-0000-0000-0000-000000000000', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'],
  json: ['json', '{"b":  1}', 'null'],
  list: ['smallint[]', '{1,NULL}', '{}'],
  large_list: ['text[]', '{a,NULL}', '{}'],
  list_view: ['integer[]', '{1,2}', '{3}'],
  large_list_view: ['text[]', `{"${LONG}"}`, '{}'],
  fixed_list: ['real[]', '{1,2}', '{NULL,4}'],
  nulls: ['text[]', '{NULL}', '{}'],
  struct: ['struct<x:smallint,tags:text[]>', '{"x":200,"tags":["p",null,"p"]}', '{"x":null,"tags":null}'],
  map: ['map<text,bigint>', '{"k":1,"j":null}', '{}'],
  coded: ['text', 'u', 'u'],
  coded_lists: ['bigint[]', '{2,3}', '{1}'],
};

describe('Arrow files', () => {
  const db = useServer({ executors: 1 });
  const newFolder = temporaryFolders();
  let folder;
  beforeEach(() => (folder = newFolder()));

  const from = (path, options = '') => `read_arrow('${path}'${options && `, ${options}`})`;
  const all = (path, options) => db.rows(`SELECT * FROM ${from(path, options)}`);
  const typesOf = async (source) => (await db.rows(`DESCRIBE SELECT * FROM ${source}`)).map(([, type]) => type);
  function put(name, columns) {
    writeFileSync(`${folder}/${name}`, tableToIPC(new Table(columns), 'file'));
    return `${folder}/${name}`;
  }

  for (const name of ['types.arrow', 'types-lz4.feather', 'types-zstd.arrows']) {
    it(`are read in every type: ${name}`, async () => {
      const [types, rows] = [await typesOf(from(fixture(name))), await all(fixture(name))];
      assert.deepEqual(
        Object.fromEntries(Object.keys(TYPES).map((key, i) => [key, [types[i], rows[0][i], rows[2][i]]])),
        TYPES,
      );
      assert.deepEqual(
        rows[1],
        types.map(() => null),
      );
      assert.deepEqual(await db.rows(`SELECT * FROM ${from(fixture(name))} WHERE NOT bool`), [rows[2]]);
    });
  }

  it('are read in the forms of older writers', async () => {
    assert.deepEqual(await all(fixture('legacy.arrows')), [
      ['-2147483648', ''],
      [null, null],
      ['2147483647', LONG],
    ]);
    const interval = (type, ...words) => makeVector(makeData({ type, length: 1, data: Int32Array.from(words) }));
    const path = put('a', {
      months: interval(new IntervalYearMonth(), -14),
      days: interval(new IntervalDayTime(), 2, -1500),
    });
    assert.deepEqual(await all(path), [['-1 years -2 mons', '2 days -00:00:01.5']]);
  });

  it('are read in batches larger than ours, through linked LZ4 blocks', async () => {
    const sql = `SELECT count(*), sum(n), count(*) FILTER (WHERE n = 7) FROM ${from(fixture('blocks-lz4.feather'))}`;
    assert.deepEqual(await db.rows(sql), [['30000', '1485000', '300']]);
  });

  it('follow dictionaries as they grow and are replaced', async () => {
    const grown = ['a', 'b', 'c', null, 'a', null, 'e'];
    assert.deepEqual((await all(fixture('deltas.arrow'))).flat(), grown);
    for (const bytes of ['128MB', '1']) {
      const rows = await db.rows(`SELECT * FROM ${from(fixture('deltas.arrows'))}`, {
        'spark.sql.files.maxPartitionBytes': bytes,
      });
      assert.deepEqual(rows.flat(), [...grown, 'x', 'y', 'x']);
    }
  });

  it('refuse a type by name, unless its column is left out', async () => {
    const path = fixture('refused.arrow');
    await assert.rejects(all(path), { code: '0A000', message: /column "u" of Arrow file .* a union/ });
    await assert.rejects(all(path, `schema => 'r text'`), { code: '0A000', message: /run-end/ });
    await assert.rejects(all(path, `schema => 'd numeric'`), { code: '0A000', message: /decimal\(50,0\)/ });
    assert.deepEqual(await all(path, `schema => 'n bigint'`), [['42']]);
  });

  it('are matched by the names of their columns, which may widen', async () => {
    const first = put('1', { id: vectorFromArray([1], new Int32()), name: vectorFromArray(['a'], new Utf8()) });
    put('2', { extra: vectorFromArray([true]), ID: vectorFromArray([2n ** 40n], new Int64()) });
    assert.deepEqual(await all(folder), [
      ['1', 'a', null],
      ['1099511627776', null, 't'],
    ]);
    assert.deepEqual(await all(first, `schema => 'id numeric(12,2)'`), [['1.00']]);
    assert.deepEqual(await all(first, `schema => 'id float8, name char(2)'`), [['1', 'a ']]);
    await assert.rejects(all(folder, `mergeSchema => false`), naming('42804', `${folder}/2`));
    await assert.rejects(all(first, `schema => 'name json'`), naming('22P02', first));
    await db.rows(`CREATE TABLE strict (i32 int NOT NULL) USING arrow LOCATION '${fixture('types.arrow')}'`);
    await assert.rejects(db.rows('SELECT * FROM strict'), naming('23502', 'types.arrow'));
  });

  it('are read only in the columns that are wanted', async () => {
    const path = put('a', { id: vectorFromArray([1], new Int32()), name: vectorFromArray(['spoilt'], new Utf8()) });
    const bytes = readFileSync(path);
    writeFileSync(path, bytes.fill(0xff, bytes.indexOf('spoilt'), bytes.indexOf('spoilt') + 1));
    assert.deepEqual(await db.rows(`SELECT id FROM ${from(path)}`), [['1']]);
    await assert.rejects(all(path), naming('22021', path));
  });

  it('are written by COPY TO, and read back the same', async () => {
    const query = `
      SELECT id, nullif(id % 7, 0) * 1.5 AS amount, 'row ' || id AS name, array(id, NULL) AS ids, '{"b":1,"a":2}'::jsonb AS doc,
        CASE id % 3 WHEN 0 THEN DATE '-infinity' WHEN 1 THEN DATE 'infinity' END AS day, TIMESTAMPTZ '-infinity' AS at
      FROM range(9000) ORDER BY id`;
    const expected = await db.rows(query);
    for (const [name, options] of [
      ['a.arrow', ''],
      ['b.feather', '(COMPRESSION zstd)'],
      ['c.bin', '(FORMAT arrow, STREAM true)'],
    ]) {
      await db.rows(`COPY (${query}) TO '${folder}/${name}' ${options}`);
      assert.deepEqual(await all(`${folder}/${name}`), expected);
    }
    assert.deepEqual(await typesOf(from(folder)), await typesOf(`(${query}) AS q`));
    assert.equal(readFileSync(`${folder}/c.bin`).readInt32LE(0), -1);
    assert.equal(
      tableFromIPC(readFileSync(`${folder}/a.arrow`))
        .getChild('name')
        .get(8999),
      'row 8999',
    );
    await assert.rejects(db.rows(`COPY (${query}) TO '${folder}/d.arrow' (COMPRESSION lz4)`), { code: '22023' });
  });

  it('keep the columns of an empty result, and take a char as text does', async () => {
    await db.rows(
      `COPY (SELECT 1 AS a WHERE false) TO '${folder}/a.arrow'; COPY (SELECT 'x'::char(3) AS c) TO '${folder}/b.arrow'`,
    );
    assert.deepEqual(await db.rows(`SELECT count(a) FROM ${from(`${folder}/a.arrow`)}`), [['0']]);
    assert.deepEqual(await all(`${folder}/b.arrow`), [['x']]);
  });
});

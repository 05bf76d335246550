// CSV and text through a server: options in SQL, filters, warnings, and files that others read.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { duckdb } from '../parquet/support.js';
import { useServer } from '../support/session.js';
import { useFiles } from './support.js';

const AWKWARD = `
  SELECT id::int - 5 AS n, (id - 5) * 1537228672809129301 AS big, ((id - 5) * 0.07)::numeric(9, 2) AS price,
    1 / (id + 2)::float8 AS ratio, id % 2 = 0 AS flag, DATE '0001-01-01' + id::int * 365205 AS day,
    TIMESTAMP '2024-02-29 23:59:59.5' + id * interval '1 hour' AS at,
    (ARRAY['', NULL, 'a,b', 'say "hi"', e'two\\nlines', e'cr\\r', ' padded ', '\\.', '\\N', e'é\\t\\\\', repeat('x', 300000)])[id + 1] AS note
  FROM range(0, 11, 1, 1)`;

describe('CSV in SQL', () => {
  const db = useServer({ executors: 1, executorCores: 2 });
  const save = useFiles();
  const copy = async (query, options, extension) => {
    const path = save(undefined, extension);
    await db.rows(`COPY (${query}) TO '${path}' ${options}`);
    return path;
  };

  it('reads back what it wrote', async () => {
    const expected = await db.rows(AWKWARD);
    for (const options of [
      '',
      `(sep ';', decimal ',', lineSep '\\r\\n', encoding 'UTF-16')`,
      `(escape '\\', quoteAll true, compression 'gzip')`,
    ]) {
      assert.deepEqual(await db.rows(`SELECT * FROM read_csv('${await copy(AWKWARD, options)}')`), expected);
    }
    assert.deepEqual(await db.rows(`SELECT * FROM tsv.\`${await copy(AWKWARD, '', 'tsv')}\``), expected);
  });

  it('does not compare dates or numbers that stayed text as if they were settled', async () => {
    const path = save('id;day;price\n1;03/04/2024;1.234\n2;01/12/2023;2.500\n');
    await db.rows(`CREATE TABLE unsettled USING csv LOCATION '${path}'`);
    await db.rows('CREATE VIEW over_unsettled AS SELECT * FROM unsettled');
    for (const from of [
      'unsettled',
      'over_unsettled',
      '(SELECT day, id, price FROM unsettled)',
      `read_csv('${path}')`,
      '(WITH w AS (SELECT day, id, price FROM unsettled) SELECT b.* FROM w a JOIN w b USING (id))',
    ]) {
      const ids = (test) => db.rows(`SELECT id FROM ${from} WHERE ${test}`);
      for (const test of [
        `day > '2024-01-01'`,
        `day IN ('2024-04-03', '2024-04-04')`,
        `DATE '2024-04-03' = day`,
        `day BETWEEN '01/01/2024' AND '31/12/2024'`,
      ])
        await assert.rejects(ids(test), { code: '42804', message: /column "day" is read as text.*dateFormat/ }, test);
      await assert.rejects(ids(`price < '10'`), { code: '42804', message: /the option decimal/ });
      assert.deepEqual(await ids(`day = '03/04/2024'`), [['1']]);
    }
    const notices = [];
    db.client.once('notice', ({ message }) => notices.push(message));
    await db.rows('SELECT max(day) FROM unsettled');
    assert.match(notices.join(), /column "day" is read as text/);
    assert.deepEqual(await db.rows(`SELECT id FROM read_csv('${path}', dateOrder => 'DMY') WHERE day > '2024-01-01'`), [
      ['1'],
    ]);
    const declared = `read_csv('${path}', schema => 'id int, day text, price text')`;
    assert.deepEqual(await db.rows(`SELECT id FROM ${declared} WHERE day < '02'`), [['2']]);
  });

  it('writes what DuckDB reads alike', async () => {
    const path = await copy(AWKWARD, '', 'csv.gz');
    const theirs = await duckdb(`FROM read_csv('${path}', all_varchar = true, allow_quoted_nulls = false)`);
    const ours = await db.rows(`SELECT n, big, price, ratio, flag::text, day, at, note FROM (${AWKWARD})`);
    assert.deepEqual(theirs.getRows(), ours);
  });

  it("writes PostgreSQL's formats, and lines of text", async () => {
    const query = `SELECT * FROM (VALUES (1, ''), (2, NULL), (3, e'a\\t"\\\\\\n|')) AS t (n, s)`;
    const written = async (...args) => readFileSync(await copy(...args), 'utf8');
    assert.equal(await written(query, '', 'out'), '1\t\n2\t\\N\n3\ta\\t"\\\\\\n|\n');
    assert.equal(await written(query, `(DELIMITER '|', NULL '-', HEADER)`, 'out'), 'n|s\n1|\n2|-\n3|a\\t"\\\\\\n\\|\n');
    assert.equal(await written(query, '(FORMAT csv, FORCE_QUOTE (n))'), '"1",""\n"2",\n"3","a\t""\\\n|"\n');
    assert.equal(
      await written(`SELECT DATE '2024-03-05' AS d, 'infinity'::date AS e`, `(dateFormat 'd MMM yy')`),
      'd,e\n5 Mar 24,infinity\n',
    );
    assert.equal(String(gunzipSync(readFileSync(await copy(`${query} WHERE false`, '', 'csv.gz')))), 'n,s\n');
    await assert.rejects(copy(`SELECT '한'`, `(encoding 'latin1')`), { code: '22P05' });
  });

  it('filters a split file, with and without bad rows', async () => {
    const lines = Array.from({ length: 20_000 }, (_, n) => `${n % 1000 === 7 ? 'x' : n},"line\n${n}",${n % 10}\n`);
    const path = save(`n,t,k\n${lines.join('')}`);
    const table = (mode) =>
      `read_csv('${path}', schema => 'n int, t text, k int', splitSize => '100KB', mode => '${mode}')`;
    assert.deepEqual(await db.rows(`SELECT n, t FROM ${table('FAILFAST')} WHERE k = 8 AND t LIKE '%\n1999_'`), [
      ['19998', 'line\n19998'],
    ]);
    await assert.rejects(db.rows(`SELECT sum(n) FROM ${table('FAILFAST')}`), /line \d+, column 1 \("n"\)/);
    const notices = [];
    db.client.on('notice', ({ message }) => notices.push(message));
    assert.deepEqual(await db.rows(`SELECT count(*), min(n), max(t) FROM ${table('DROPMALFORMED')} WHERE k = 7`), [
      ['1980', '17', 'line\n9997'],
    ]);
    assert.match(notices.join(), /\b20 malformed/);
    assert.deepEqual(await db.rows(`SELECT count(*), count(n) FROM ${table('PERMISSIVE')}`), [['20000', '19980']]);
    await db.rows(`CREATE TABLE lines USING text LOCATION '${path}'`);
    assert.deepEqual(await db.rows(`SELECT value FROM lines WHERE value LIKE '19999%'`), [
      ['19999,"line'],
      ['19999",9'],
    ]);
  });
});

// Aggregates that hold their values or add up moments, on groups that cross batches and tasks, against PGlite.
import assert from 'node:assert/strict';
import { sharedPostgres } from '../catalog/oracle.js';
import { startServer } from '../support/server.js';

const drawn = (salt, bound, nullEvery) =>
  `CASE WHEN (i * i + ${salt} * i) % 101 % ${nullEvery} > 0 THEN (i * i * ${salt} + i) % 10007 % ${bound} END::int`;

const ROWS = `SELECT i::int AS id, ${drawn(3, 3, 9)} AS few, (i * 7 % 4500)::int AS many, ${drawn(7, 40, 8)} - 20 AS whole,
  ${drawn(11, 900, 12)} * -10000000000 AS big, (${drawn(13, 300, 7)} * 1e17 - 5e18)::numeric(30, 2) AS wide,
  ${drawn(17, 60, 9)} * 0.3::float8 - 9 AS ratio, ${drawn(29, 50, 10)} * interval '1 month -3 days 7 hours' AS span,
  repeat('é' || chr(${drawn(31, 4, 4)} + 1), ${drawn(5, 12, 30)}) AS word
  FROM generate_series(1::bigint, 6000) i`;

const VALUES = ['whole', 'big', 'wide', 'ratio', 'word', 'whole > 0', 'span'];

describe('aggregates of held values and of moments', () => {
  let server, session, postgres;

  before(async () => {
    [server, postgres] = await Promise.all([startServer(), sharedPostgres()]);
    session = await server.connect();
    await session.rows(`CREATE TABLE summarized AS SELECT /*+ REPARTITION(3) */ * FROM (${ROWS}) t`);
    await postgres.exec(`CREATE TABLE summarized AS ${ROWS}`);
  });

  after(async () => {
    await postgres.exec('DROP TABLE summarized');
    await session.end();
    await server.stop();
  });

  async function answers(calls, key, where = 'true') {
    const sql = `SELECT ${calls.map((call) => `(${call})::text`)} FROM summarized WHERE ${where} ${key ? `GROUP BY ${key} ORDER BY ${key}` : ''}`;
    return [await session.rows(sql), (await postgres.query(sql, [], { rowMode: 'array' })).rows];
  }

  async function assertSame(...calls) {
    for (const [key, where] of [['few'], ['many'], [undefined, 'whole * whole < 0']])
      assert.deepEqual(...(await answers(calls, key, where)), `by ${key}`);
  }

  it('lists values of each storage', () =>
    assertSame(
      ...VALUES.map((value) => `array_agg(${value} ORDER BY id DESC) FILTER (WHERE id % 3 > 0)`),
      'array_agg(ARRAY[word, NULL] ORDER BY id)',
    ));

  it('counts the elements of lists', () =>
    assertSame(...VALUES.map((value) => `cardinality(array_agg(${value}) FILTER (WHERE whole > 0))`)));

  it('joins texts', () =>
    assertSame(
      "string_agg(word, ', ' ORDER BY whole NULLS FIRST, id)",
      'string_agg(id::text, word ORDER BY id)',
      "string_agg(convert_to(word, 'UTF8'), NULL ORDER BY id)",
    ));

  it('drops repeats, alone and beside other calls', async () => {
    const words = "string_agg(DISTINCT word, '-' ORDER BY word DESC)";
    await assertSame(words, 'array_agg(DISTINCT word)', 'count(DISTINCT word)', 'count(*)', 'sum(whole)');
    await assertSame(
      words,
      'array_agg(DISTINCT whole) FILTER (WHERE id > 9)',
      'count(DISTINCT big)',
      'json_agg(DISTINCT whole)::jsonb',
    );
  });

  it('groups by the value first only where every DISTINCT call reads that alone', async () => {
    const groupsByWord = async (calls) =>
      (await session.rows(`EXPLAIN SELECT ${calls} FROM summarized`)).filter(([line]) => line.includes('Aggregate'))
        .length > 1;
    assert.ok(await groupsByWord("string_agg(DISTINCT word, ','), count(*)"));
    for (const calls of [
      'string_agg(DISTINCT word, id::text)',
      'array_agg(DISTINCT word), array_agg(id)',
      'array_agg(DISTINCT word), array_agg(DISTINCT id)',
      'array_agg(DISTINCT word) FILTER (WHERE id > 9)',
    ])
      assert.ok(!(await groupsByWord(calls)), calls);
  });

  it('drops repeats before the end of a large group', async () => {
    const sql = `SELECT id % 2, length(string_agg(DISTINCT repeat(chr((65 + id % 26)::int), 200), '')), cardinality(array_agg(id))
      FROM range(30000) GROUP BY 1 ORDER BY 1`;
    assert.deepEqual(await session.rows(sql), [
      ['0', '2600', '15000'],
      ['1', '2600', '15000'],
    ]);
  });

  it('finds modes', () =>
    assertSame(...['whole', 'word DESC', 'wide'].map((key) => `mode() WITHIN GROUP (ORDER BY ${key})`)));

  it('sums intervals', async () => {
    await assertSame('sum(span)', 'avg(span) FILTER (WHERE whole > 0)');
    for (const unit of ['days', 'months'])
      await assert.rejects(session.rows(`SELECT sum(interval '2000000000 ${unit}') FROM range(2)`), { code: '22008' });
  });

  it('adds up moments in parts', async () => {
    const pairs = ['covar_samp', 'covar_pop', 'regr_sxx', 'regr_sxy', 'regr_syy'].map(
      (name) => `${name}(ratio, whole)`,
    );
    const spreads = ['stddev', 'stddev_pop', 'variance', 'var_pop'].map(
      (name) => `${name}(ratio) FILTER (WHERE id > 9)`,
    );
    const lines = ['corr', 'regr_slope', 'regr_intercept', 'regr_r2'].map((name) => `${name}(ratio, whole)`);
    for (const [key, calls] of [
      ['many', [...pairs, ...spreads]],
      ['few', [...pairs, ...spreads, ...lines]],
    ]) {
      const [ours, theirs] = (await answers(calls, key)).map((rows) => rows.flat());
      assert.equal(ours.length, theirs.length);
      ours.forEach((value, i) =>
        assert.ok(
          value === null || theirs[i] === null
            ? value === theirs[i]
            : Math.abs(value - theirs[i]) <= 1e-9 * (1 + Math.abs(value)),
          `${value} for ${theirs[i]}`,
        ),
      );
    }
    const rollup =
      'SELECT few, round(stddev(ratio)::numeric, 8)::text FROM summarized GROUP BY ROLLUP (few) ORDER BY 1, 2';
    assert.deepEqual(
      (await session.rows(rollup)).map(([, value]) => value),
      (await postgres.query(rollup, [], { rowMode: 'array' })).rows.map(([, value]) => value),
    );
  });

  it('tells an overflow of moments from an infinite value', async () => {
    const over = (call, odd) =>
      session.rows(
        `SELECT ${call} FROM (SELECT CASE id WHEN 77 THEN '${odd}' ELSE ratio END AS x, id FROM summarized) t`,
      );
    for (const call of ['variance(x)', 'covar_pop(x, id)', 'corr(id, x)']) {
      assert.deepEqual(await over(call, 'Infinity'), [['NaN']]);
      await assert.rejects(over(call, '1e200'), { code: '22003' });
    }
  });
});

import fc from 'fast-check';
import assert from 'node:assert/strict';
import { sortedLines } from '../support/session.js';
import { COLUMNS, onPostgres, quoted, useRemote } from './jdbc-support.js';

describe('a jdbc source', () => {
  let remote, db, url;
  const { read, create } = useRemote((started) => ({ remote, db, url } = started));

  describe('types', () => {
    it("are the remote's, with the same values", async () => {
      const query = { text: 'SELECT * FROM kinds ORDER BY id', rowMode: 'array' };
      await db.rows("SET TimeZone = 'UTC'");
      const [ours, theirs] = await Promise.all([db.client.query(query), remote.client.query(query)]);
      assert.deepEqual(ours.rows, theirs.rows);
      const typesOf = ({ fields }) =>
        fields.map(({ name, dataTypeID, dataTypeModifier }) => [name, dataTypeID, dataTypeModifier]);
      assert.deepEqual(typesOf(ours), typesOf(theirs));
    });

    onPostgres('that Bulti lacks arrive as text', async () => {
      await remote.rows(
        "CREATE TYPE mood AS ENUM ('sad', 'glad'); CREATE DOMAIN age AS int; CREATE TYPE pair AS (a int, b int)",
      );
      const query = `SELECT 'sad'::mood AS m, 3::age AS a, '[1,5)'::int4range AS r, '10.0.0.1/8'::inet AS i, B'101' AS b,
        '12:00+02'::timetz AS t, (NULL, NULL)::pair AS p, 4000000000::oid AS o, 12345::numeric(3, -2) AS n;`;
      const row = ['sad', '3', '[1,5)', '10.0.0.1/8', '101', '12:00:00+02', '(,)', '4000000000', '12300'];
      assert.deepEqual(
        await db.rows(`SELECT * FROM ${read({ query })} WHERE m > 'glad' AND p IS NOT NULL AND a + 1 = 4`),
        [row],
      );
    });

    onPostgres('never lose a digit in silence', async () => {
      for (const [value, code] of [
        ['1e-17', '22003'],
        ['1e40', '22003'],
        ["'NaN'", '0A000'],
      ]) {
        const query = `SELECT ${value}::numeric AS x`;
        await assert.rejects(db.rows(`SELECT * FROM ${read({ query })}`), { code, message: /column "x" of 127.0.0.1/ });
        assert.deepEqual(await db.rows(`TABLE ${await create({ query }, '(x text)')}`), await remote.rows(query));
      }
      await assert.rejects(db.rows(`SELECT * FROM ${read({ query: "SELECT '{{1},{2}}'::int[] AS a" })}`), {
        code: '0A000',
      });
    });

    it('may be declared, where no meaning is lost', async () => {
      const table = await create({ dbtable: 'kinds' }, '("ID" bigint, c text)');
      assert.deepEqual(await db.rows(`SELECT * FROM ${table} WHERE c = 'ab  '`), [['2', 'ab  ']]);
      await assert.rejects(create({ dbtable: 'kinds' }, '(ts date)'), { code: '42804', message: /"ts"/ });
      await assert.rejects(create({ dbtable: 'kinds' }, '(other int)'), { code: '42703', message: /"other"/ });
    });
  });

  describe('filters', () => {
    it('give the same rows pushed down as on a copy', async () => {
      await db.rows('CREATE TABLE copied AS TABLE kinds');
      const OPERATORS = ['=', '<>', '<', '>=', 'IS NOT DISTINCT FROM'];
      const tests = Object.entries(COLUMNS).flatMap(([name, [, ...values]]) => [
        ...OPERATORS.flatMap((operator) => values.map((value) => `${name} ${operator} ${quoted(value)}`)),
        `${name} IN (${values.slice(0, 2).map(quoted)})`,
        `${name} IS NULL`,
      ]);
      const awkward = [
        "t = 'a'",
        "t < 'a'",
        "v < 'a'",
        "c = 'a '::text",
        "c > 'a'",
        "t LIKE 'a%'",
        "v LIKE '_b'",
        "c LIKE 'a'",
      ];
      awkward.push(
        'f4 = 0.1',
        'f8 > 1e308',
        'i4 < 7.5',
        'i2 = 70000',
        "tz >= '2024-02-29'",
        "d < '2024-02-29 00:00+00'::timestamptz",
        '7 > i8',
        'b',
      );
      const one = fc.constantFrom(...tests);
      const combined = fc
        .tuple(one, fc.constantFrom('AND', 'OR'), one)
        .map(([a, word, b]) => `NOT (${a}) ${word} ${b}`);
      const count = Number(process.env.BULTI_JDBC_FILTERS ?? 20);
      const filters = [
        ...awkward,
        ...awkward.slice(0, 6).map((test) => `NOT (${test})`),
        ...fc.sample(fc.oneof(one, combined), { seed: 1, numRuns: count }),
      ];
      for (let start = 0; start < filters.length; start += 25) {
        const select = (table) =>
          filters
            .slice(start, start + 25)
            .map((filter) => `SELECT ${quoted(filter)}, id FROM ${table} WHERE ${filter}`)
            .join(' UNION ALL ');
        const rowsOf = async (table) => sortedLines(await db.rows(select(table), { TimeZone: 'America/Los_Angeles' }));
        assert.deepEqual(await rowsOf('kinds'), await rowsOf('copied'));
      }
    });

    it('are shown by EXPLAIN', async () => {
      const filter = "WHERE i4 > 5 AND lower(t) = 'a'";
      assert.match(
        await db.explain(`SELECT id FROM kinds ${filter}`),
        /Scan jdbc kinds \[id\].*PushedFilters: \[\(?i4 > 5\)?\]/,
      );
      const kept = read({ dbtable: 'kinds', pushDownPredicate: false });
      assert.doesNotMatch(await db.explain(`SELECT id FROM ${kept} ${filter}`), /PushedFilters/);
    });

    it('and columns reach the remote, which then never works out the others', async () => {
      const query = 'SELECT id, 1 / (id - 3) AS risky FROM kinds';
      assert.equal(await db.value(`SELECT sum(id) FROM ${read({ query })}`), '45');
      assert.equal(await db.value(`SELECT risky FROM ${read({ query })} WHERE id = 4`), '1');
      const unpushed = read({ query, pushDownPredicate: false });
      await assert.rejects(db.rows(`SELECT risky FROM ${unpushed} WHERE id = 4`), {
        code: '22012',
        message: /^PostgreSQL at/,
      });
    });
  });

  it('refuses bad options by name', async () => {
    for (const [options, code, message] of [
      [{ url: 'jdbc:mysql://host.invalid/d' }, '0A000', /mysql/],
      [{ url: 'jdbc:postgresql://u:hunter2@host.invalid/d' }, '22023', /^jdbc: the url is not valid$/],
      [{ url: `${url}?socketFactory=x` }, '0A000', /socketfactory/],
      [{ sessionInitStatement: 'x' }, '0A000', /sessioninitstatement/],
      [{ query: 'SELECT 1' }, '22023', /either dbtable or query/],
      [{ dbtable: 'kinds; DROP TABLE kinds' }, '22023', /must be a table's name/],
      [{ dbtable: 'missing' }, '42P01', /"missing" does not exist/],
      [{ partitionColumn: 'id' }, '22023', /must be given together/],
      [{ partitionColumn: 't', lowerBound: 1, upperBound: 2, numPartitions: 2 }, '22023', /"t" is text/],
      [{ partitionColumn: 'id', lowerBound: 2, upperBound: 1, numPartitions: 2 }, '22023', /above upperBound/],
      [{ fetchsize: -1 }, '22023', /fetchsize/],
    ]) {
      await assert.rejects(create({ dbtable: 'kinds', ...options }), { code, message });
    }
  });
});

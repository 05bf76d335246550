import assert from 'node:assert/strict';
import { Physical } from '../../dist/exec/formats/parquet/format.js';
import { useServer } from '../support/session.js';
import { dataPage, int32s, writePages } from './handmade.js';
import { copyFromDuckdb, duckdb, temporaryPaths } from './support.js';

describe('large Parquet row groups', () => {
  const newPath = temporaryPaths();
  const db = useServer({});
  const SMALL_TASKS = { 'spark.sql.files.openCostInBytes': 0, 'spark.sql.files.maxPartitionBytes': '700KB' };

  describe('in ranges', () => {
    let table;
    before(async () => {
      const query = `SELECT i, CASE WHEN i % 7 > 0 THEN 'k' || i % 1000 END AS k, CASE WHEN i % 9999 = 0 THEN [i] END AS l
        FROM range(700000) t(i)`;
      table = `read_parquet('${await copyFromDuckdb(query, newPath(), 'ROW_GROUP_SIZE 400000')}')`;
    });
    const tasksOf = async (column) =>
      Number(
        await db.value(
          `SELECT count(DISTINCT spark_partition_id()) FROM ${table} WHERE ${column} IS NOT NULL`,
          SMALL_TASKS,
        ),
      );

    it('are shared by tasks, unless a nested column is read', async () => {
      assert.ok((await tasksOf('k')) > 2);
      assert.equal(await tasksOf('l'), 2);
    });

    it('give each row once and in order, and count once', async () => {
      for (const sql of [
        `SELECT count(*), count(k), sum(i), sum(i * length(k)) FROM ${table}`,
        `SELECT i, k FROM ${table} WHERE k = 'k72' OR i % 131072 IN (0, 131071)`,
        `SELECT i, k FROM ${table} ORDER BY i * 7919 % 700001 LIMIT 20`,
      ]) {
        const expected = (await duckdb(sql)).getRows().map(String);
        assert.deepEqual((await db.rows(sql, SMALL_TASKS)).map(String), expected);
      }
      const plan = await db.rows(`EXPLAIN ANALYZE SELECT max(k) FROM ${table}`, SMALL_TASKS);
      assert.match(plan.join('\n'), /row groups read: 2 of 2/);
    });
  });

  it('are skipped by their Bloom filters', async () => {
    const query = `SELECT i % 500 * 4 + i // 4096 AS a, 'k' || a AS k FROM range(4 * 4096) t(i)`;
    const table = `read_parquet('${await copyFromDuckdb(query, newPath(), 'ROW_GROUP_SIZE 4096')}')`;
    for (const [filter, groups] of [
      ['a = 1001', 1],
      [`k IN ('k1001', 'k1002')`, 2],
      [`a = 1001 OR k = 'k1002'`, 4],
    ]) {
      const sql = `SELECT count(*), sum(a) FROM ${table} WHERE ${filter}`;
      assert.deepEqual((await db.rows(sql)).map(String), (await duckdb(sql)).getRows().map(String));
      assert.match((await db.rows(`EXPLAIN ANALYZE ${sql}`)).join('\n'), new RegExp(`row groups read: ${groups} of 4`));
    }
  });

  describe('with a page index', () => {
    const PAGE_ROWS = 20000;
    /** Ascending numbers. Reading the first page fails, and the fifth has no bounds. */
    function table(change = (pageIndex) => pageIndex) {
      const firstRows = [0, 1, 2, 3, 4, 5].map((page) => page * PAGE_ROWS);
      const pages = firstRows.map((first) =>
        dataPage(PAGE_ROWS, int32s(...Array.from({ length: first ? PAGE_ROWS : 1 }, (_, row) => first + row))),
      );
      const pageIndex = firstRows.map((firstRow, page) => ({
        firstRow,
        min: page === 4 ? '' : int32s(firstRow),
        max: page === 4 ? '' : int32s(firstRow + PAGE_ROWS - 1),
      }));
      const file = { physical: Physical.int32, rows: 6 * PAGE_ROWS, pages, pageIndex: change(pageIndex) };
      return `read_parquet('${writePages(newPath(), file)}')`;
    }
    const count = (from, low, high, settings) =>
      db.value(`SELECT count(*)::int FROM ${from} WHERE a BETWEEN ${low} AND ${high}`, settings);

    it('skips the pages that a range rules out, and no others', async () => {
      const from = table();
      for (const [low, high] of [
        [40000, 40000],
        [59999, 60000],
        [65535, 65536],
        [85000, 85001],
        [79999, 119999],
      ]) {
        assert.equal(Number(await count(from, low, high)), high - low + 1);
      }
      const unread = { code: 'XX001', message: /fewer values/ };
      await assert.rejects(count(from, 19999, 50000), unread);
      await assert.rejects(count(from, 40000, 50000, { 'spark.sql.parquet.filterPushdown': false }), unread);
    });

    it('names one that is damaged', async () => {
      const from = table((pageIndex) => pageIndex.toReversed());
      await assert.rejects(count(from, 40000, 50000), { code: 'XX001', message: /column "a".*page index/ });
    });
  });
});

import Sqlite from 'better-sqlite3';
import assert from 'node:assert/strict';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { startServer } from '../support/server.js';
import { eventually, temporaryFolders, warehouseFiles } from './support.js';

/** Never regenerate these: every release must open them as they are. */
function copyFixture(name, dataDirectory) {
  const fixture = new URL(`${name}/`, import.meta.url);
  cpSync(new URL('warehouse', fixture), join(dataDirectory, 'warehouse'), { recursive: true });
  new Sqlite(join(dataDirectory, 'metastore.db')).exec(readFileSync(new URL('metastore.sql', fixture), 'utf8')).close();
}

async function withServer(options, work, signal) {
  const server = await startServer({ executors: 1, ...options });
  try {
    return await work((await server.connect()).rows, server);
  } finally {
    await server.stop(signal);
  }
}

describe('a restart', () => {
  const newFolder = temporaryFolders();

  it('finds everything in a data directory that was copied elsewhere', async () => {
    const [first, second] = [newFolder(), newFolder()];
    const state = async (rows) => [
      await rows('SELECT * FROM by_region ORDER BY 1'),
      await rows('DESCRIBE EXTENDED sample.sales'),
      await rows('SHOW TABLES IN sample'),
    ];
    const before = await withServer({ dataDirectory: first, flags: ['--sample'] }, async (rows) => {
      await rows(`
        CREATE VIEW by_region AS
        SELECT region, count(*), sum(amount) FROM sample.sales JOIN sample.stores USING (store_id) GROUP BY region;
        ANALYZE sample.sales (store_id)`);
      return state(rows);
    });
    assert.equal(
      before[0].reduce((sales, [, count]) => sales + Number(count), 0),
      100_000,
    );
    cpSync(first, second, { recursive: true });
    rmSync(first, { recursive: true });
    assert.deepEqual(await withServer({ dataDirectory: second, flags: ['--sample'] }, state), before);
  });

  it('after SIGKILL keeps every acknowledged write, shows no part of another, and removes the leftovers', async () => {
    const dataDirectory = newFolder();
    let acknowledged = 0;
    let writing;
    const crash = async (rows, server) => {
      await rows('CREATE TABLE t (id bigint, batch int, k int) USING parquet PARTITIONED BY (k)');
      await rows('BEGIN; INSERT INTO t VALUES (0, -1, 0); CREATE TABLE never AS SELECT 1 AS n');
      const writer = await server.connect();
      writing = assert.rejects(async () => {
        for (; ; acknowledged++) await writer.rows(`INSERT INTO t SELECT id, ${acknowledged}, id % 3 FROM range(3000)`);
      }, /terminated|ECONNRESET|EPIPE/);
      await eventually(() => acknowledged >= 5);
    };
    await withServer({ dataDirectory }, crash, 'SIGKILL');
    await writing;

    await withServer({ dataDirectory }, async (rows, server) => {
      const batches = await rows('SELECT batch, count(id) FROM t GROUP BY batch ORDER BY batch');
      assert.ok([acknowledged, acknowledged + 1].includes(batches.length));
      batches.forEach((batch, i) => assert.deepEqual(batch, [String(i), '3000']));
      assert.deepEqual(await rows('SHOW TABLES'), [['public', 't', 'f']]);
      assert.deepEqual(warehouseFiles(server), (await rows('SELECT path FROM system.files')).flat().sort());
    });
  });

  it('opens format 1', async () => {
    const dataDirectory = newFolder();
    copyFixture('format-1', dataDirectory);
    await withServer({ dataDirectory }, async (rows) => {
      assert.deepEqual(await rows('SELECT * FROM cheap'), [['1', 'tea', '2.50', '2024-01-05']]);
      assert.deepEqual(await rows("SELECT id FROM shop.items WHERE day IS NULL AND name > 'tea'"), [['2']]);
      const details = new Map(await rows('DESCRIBE EXTENDED shop.items'));
      const shown = ['Bucket Columns', 'Storage Properties', 'Statistics of price'].map((label) => details.get(label));
      assert.deepEqual(shown, ['id', 'compression=gzip', '2 distinct, 0 null, in 2 rows']);
      await assert.rejects(rows('SELECT * FROM logs'), { code: '58P01', message: /\/var\/empty\/logs/ });
      await assert.rejects(rows('DROP TABLE shop.items'), { code: '2BP01' });
      await assert.rejects(rows('INSERT INTO shop.items (id) VALUES (NULL)'), { code: '23502' });
      await rows("INSERT INTO shop.items VALUES (3, 'salt', 1, '2024-01-05'); CREATE TABLE later AS TABLE cheap");
      assert.deepEqual(await rows('SELECT sum(id) FROM later'), [['4']]);
      assert.deepEqual(await rows('SELECT count(*) FROM shop.items VERSION AS OF 1'), [['2']]);
    });
  });

  it('opens format 2', async () => {
    const dataDirectory = newFolder();
    copyFixture('format-2', dataDirectory);
    await withServer({ dataDirectory }, async (rows) => {
      const lines = async (sql) => (await rows(sql)).map((row) => row.join('|'));
      const items = ['1|item 1|2024-01-05|1.50', '3|item 3|2024-01-05|1.50', '4|unnamed||2.25'];
      assert.deepEqual(await lines('TABLE shop.items ORDER BY id'), items);
      assert.deepEqual(await lines('TABLE cheap ORDER BY id'), ['1|item 1', '3|item 3']);
      assert.deepEqual(await lines('TABLE kinds'), [
        '-Infinity|9007199254740993|\\x00ff|1 mon 2 days 00:00:03|{x,NULL}|t',
      ]);
      assert.deepEqual(await lines('SELECT name, old FROM shop.items VERSION AS OF 1 WHERE id = 2'), ['item 2|0']);
      const operations = (await rows('DESCRIBE HISTORY shop.items')).map(([, , , operation]) => operation);
      assert.deepEqual(operations, ['INSERT', 'ALTER TABLE', 'DELETE', 'INSERT', 'CREATE TABLE']);
      const comments = "SELECT obj_description('shop.items'::regclass), col_description('shop.items'::regclass, 2)";
      assert.deepEqual(await lines(comments), ['What we sell|As shown']);
      await rows('INSERT INTO shop.items (id) VALUES (5)');
      await rows('SET ROLE ann');
      assert.deepEqual(await lines('SELECT title, price FROM shop.items WHERE id = 5'), ['unnamed|1.50']);
      await assert.rejects(rows('DELETE FROM shop.items'), { code: '42501' });
    });
  });
});

import Sqlite from 'better-sqlite3';
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { MAX_VERSIONS } from '../../dist/catalog/stored/versions.js';
import { eventually, sharedServer } from '../session/support.js';

describe('a table that changes', function () {
  this.timeout(120_000);
  const shared = sharedServer({ executors: 2, conf: { 'spark.sql.insert.maxHeldRows': 100 } });

  it('loses and doubles no row when an executor dies under a volatile UPDATE', async () => {
    const [a, watcher] = [await shared.connect(), await shared.connect()];
    const ROWS = 600_000;
    await a.rows(`CREATE TABLE t AS SELECT id, 0 AS n FROM range(0, ${ROWS}, 1, 8)`);
    let isDone = false;
    const update = a.client.query('UPDATE t SET n = 1 WHERE random() < 0.5').finally(() => (isDone = true));
    let busy = [];
    while (busy.length === 0 && !isDone)
      busy = await watcher.rows('SELECT pid FROM system.executors WHERE running_tasks > 0');
    assert.ok(!isDone);
    process.kill(Number(busy[0][0]), 'SIGKILL');
    const { rowCount } = await update;
    const totals = await a.rows('SELECT count(*), count(DISTINCT id), sum(n) FROM t');
    assert.deepEqual(totals, [[ROWS, ROWS, rowCount].map(String)]);
  });

  it('keeps a bounded history, and removes what only older versions had', async () => {
    const { rows, value } = await shared.connect();
    await rows('CREATE TABLE long AS SELECT id FROM range(5)');
    const path = await value("SELECT path FROM system.files WHERE table_name = 'long'");
    await rows('TRUNCATE long');
    const inserts = MAX_VERSIONS + 300;
    for (let i = 0; i < inserts; i++) await rows('INSERT INTO long VALUES ($1)', [i]);
    const history = await rows('DESCRIBE HISTORY long');
    assert.equal(history.length, MAX_VERSIONS);
    const [oldest] = history.at(-1);
    assert.equal(await value(`SELECT count(id) FROM long VERSION AS OF ${oldest}`), String(oldest - 1));
    assert.equal(await value('SELECT count(DISTINCT id) FROM long'), String(inserts));
    await eventually(() => !existsSync(path));
    const db = new Sqlite(join(shared.server.dataDirectory, 'metastore.db'), { readonly: true });
    const expired = db.prepare('SELECT count(*) FROM held_rows WHERE removed_in <= ?').pluck().get(Number(oldest));
    db.close();
    assert.equal(expired, 0);
  });
});

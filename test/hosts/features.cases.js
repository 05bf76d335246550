// What must work when executors see nothing of the driver's disk but the warehouse.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { filesUnder } from '../faults/support.js';
import { add, commit, field, metaData, protocol } from '../sources/delta-tables.js';
import { restClient } from '../support/rest.js';
import { until } from '../support/waiting.js';

const newFolderIn = ({ disk }) => mkdtempSync(join(disk, 'files-'));

export function readingCases(site) {
  const rows = (sql) => site.db.rows(sql);

  it('JavaScript functions read shuffled rows from other machines', async () => {
    await rows('CREATE FUNCTION twice(n int) RETURNS int LANGUAGE javascript AS $$ return 2 * n $$');
    const groups = 'SELECT count(*)::int AS n FROM range(0, 3000, 1, 3) GROUP BY id % 10';
    assert.deepEqual(await rows(`SELECT sum(twice(n)) FROM (${groups}) AS groups`), [['6000']]);
  });

  it('a Delta table is read from S3, and a local file that only the driver has is named with the host', async () => {
    const table = newFolderIn(site);
    await rows(`COPY (SELECT id FROM range(5)) TO '${table}/a.parquet'`);
    commit(table, 0, [protocol(), metaData([field('id', 'long')]), add(table, 'a.parquet')]);
    for (const file of filesUnder(table)) site.lake.put(relative(site.disk, file), readFileSync(file));
    assert.deepEqual(await rows(`SELECT sum(id) FROM read_delta('s3://lake/${relative(site.disk, table)}')`), [['10']]);
    writeFileSync(join(table, 'a.csv'), 'id\n1\n');
    for (const source of [`parquet('${table}/a.parquet')`, `csv('${table}/a.csv')`, `delta('${table}')`]) {
      const message = new RegExp(`"${table}/a\\.\\w+".* \\(on executor \\d+ at 192\\.0\\.2\\.1[123]\\)$`);
      await assert.rejects(rows(`SELECT * FROM read_${source}`), { code: '58P01', message, hint: /same path/ });
    }
  });
}

/** These differ by the kind of warehouse. */
export function warehouseCases(site) {
  const rows = (sql) => site.db.rows(sql);
  const untilTidy = () => until(() => site.transientFiles().length === 0, 'no transient file is left');

  it('--sample, changes, small inserts and COPY FROM work', async () => {
    assert.deepEqual(await rows('SELECT count(*) FROM sample.sales JOIN sample.stores USING (store_id)'), [['100000']]);
    const file = join(newFolderIn(site), 'more.tsv');
    writeFileSync(file, Array.from({ length: 30_000 }, (_, i) => `${30_000 + i}\t0\n`).join(''));
    await rows('CREATE TABLE changed AS SELECT id, 0 AS n FROM range(0, 30000, 1, 3)');
    await rows(`COPY changed FROM '${file}'`);
    await rows('INSERT INTO changed VALUES (-1, 5)');
    assert.deepEqual(await rows("SELECT row_count > 0 FROM system.held_rows WHERE table_name = 'changed'"), [['t']]);
    await rows('UPDATE changed SET n = n + 1 WHERE id % 2 = 0 AND random() < 2');
    await rows('DELETE FROM changed WHERE id IN (SELECT id FROM range(59990, 60000))');
    await rows(`MERGE INTO changed USING (SELECT id FROM range(59980, 60000)) AS given ON changed.id = given.id
      WHEN MATCHED THEN UPDATE SET n = 100 WHEN NOT MATCHED THEN INSERT VALUES (given.id, 100)`);
    const expected = [['60001', String(5 + 29_990 + 20 * 100)]];
    assert.deepEqual(await rows('SELECT count(*), sum(n) FROM changed'), expected);
    await rows('OPTIMIZE changed');
    await rows('ANALYZE changed; CACHE TABLE changed');
    assert.deepEqual(await rows('SELECT count(*), sum(n) FROM changed'), expected);
  });

  it('uploads work, in one part or in several', async () => {
    const rest = await restClient(site.server);
    const large = `id,padding\n${Array.from({ length: 6000 }, (_, id) => `${id},${'x'.repeat(1000)}\n`).join('')}`;
    assert.equal((await rest.upload('uploaded', {}, 'text/csv', large)).json.rowCount, 6000);
    assert.equal((await rest.upload('uploaded', { mode: 'append' }, 'text/csv', 'id\n7\n')).json.rowCount, 1);
    const sums = [[String(5999 * 3000 + 7), '6000000']];
    assert.deepEqual(await rows('SELECT sum(id), sum(length(padding)) FROM uploaded'), sums);
    const damaged = await rest.upload('damaged', {}, 'application/vnd.apache.parquet', 'this is not Parquet');
    assert.deepEqual(damaged.refusal, [400, 'XX001']);
    assert.doesNotMatch(damaged.text, /_transient/);
    await untilTidy();
  });

  it("COPY TO writes on the driver's disk", async () => {
    const folder = newFolderIn(site);
    await rows(`COPY (SELECT id FROM range(0, 3, 1, 3) ORDER BY id) TO '${folder}/new/one.csv'`);
    assert.equal(readFileSync(join(folder, 'new', 'one.csv'), 'utf8'), 'id\n0\n1\n2\n');
    // A file cannot be renamed onto another file system.
    execFileSync('mount', ['-t', 'tmpfs', 'none', folder]);
    const many = 'SELECT id, id % 3 AS part FROM range(0, 30000, 1, 6)';
    for (const option of ['', ', APPEND'])
      await rows(`COPY (${many}) TO '${folder}/many' (FORMAT parquet, PARTITION_BY (part)${option})`);
    assert.deepEqual(readdirSync(join(folder, 'many')), ['part=0', 'part=1', 'part=2']);
    const duckdb = await (await DuckDBInstance.create()).connect();
    const read = await duckdb.runAndReadAll(`SELECT count(*), sum(part) FROM '${folder}/many/*/*.parquet'`);
    assert.deepEqual(read.getRows(), [[60_000n, 60_000n]]);
    execFileSync('umount', ['--lazy', folder]);
    await untilTidy();
  });

  it('a cached view works, stays out of backups, and leaves nothing after a crash', async () => {
    await rows('CREATE VIEW drawn AS SELECT random() AS n FROM range(0, 3000, 1, 3)');
    await rows('CACHE TABLE drawn');
    const extremes = 'SELECT min(n), max(n), count(*) FROM drawn';
    assert.deepEqual(await rows(extremes), await rows(extremes));
    const backup = newFolderIn(site);
    await rows(`BACKUP TO '${backup}'`);
    assert.match(readdirSync(join(backup, 'warehouse')).join(' '), /^[\d ]+$/);
    await site.server.stop('SIGKILL');
    assert.ok(site.transientFiles().length > 0);
    await site.start();
    await untilTidy();
    assert.deepEqual(await rows('SELECT count(*) FROM drawn'), [['3000']]);
  });
}

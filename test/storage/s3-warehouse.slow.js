// A warehouse on S3 through restarts, crashes and copies. BULTI_S3_KILLS sets the number of crashes.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { FAULTS, KEYS, startS3Server } from '../support/s3-server.js';
import { startServer, temporaryDirectory } from '../support/server.js';
import { seededRandom } from '../support/session.js';
import { until } from '../support/waiting.js';
import { Database } from '../../dist/server/session/database.js';

const HOUSE = { 'spark.sql.warehouse.dir': 's3://lake/house' };

describe('a warehouse on S3', () => {
  let s3, lake, folder;

  async function withServer(name, conf, work, env) {
    const server = await startServer({ executors: 1, dataDirectory: join(folder, name), conf, env });
    try {
      return await work((await server.connect()).rows, server);
    } finally {
      await server.stop();
    }
  }
  const open = (name, conf) =>
    Database.open({ dataDirectory: join(folder, name), conf, executors: 1, executorCores: 1, executorMemory: 2 ** 29 });
  const count = async (rows) => Number((await rows('SELECT count(*) FROM t WHERE id % 7 < 9'))[0][0]);

  before(async () => {
    s3 = await startS3Server();
    lake = s3.addBucket('lake', { pageSize: 50 });
    folder = temporaryDirectory();
    await withServer('first', { ...s3.conf, ...HOUSE }, (rows) =>
      rows('CREATE TABLE t AS SELECT id FROM range(50000)'),
    );
  });
  beforeEach(() => s3.reset());
  after(async () => {
    await s3.stop();
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });

  it('is remembered, also after a move, and may be reached with keys from the environment', async () => {
    renameSync(join(folder, 'first'), join(folder, 'main'));
    const env = {
      AWS_ENDPOINT_URL: s3.endpoint,
      AWS_ACCESS_KEY_ID: KEYS.accessKey,
      AWS_SECRET_ACCESS_KEY: KEYS.secretKey,
    };
    assert.equal(await withServer('main', {}, count, env), 50000);
  });

  it('is not opened from another place, or without a way to reach it', async () => {
    const elsewhere = { ...s3.conf, 'spark.sql.warehouse.dir': 's3://lake/other' };
    await assert.rejects(open('main', elsewhere), { code: 'F0000', message: /are at s3:\/\/lake\/house/ });
    await assert.rejects(open('main', {}), { code: 'F0000', message: /neither a region nor an endpoint/ });
    const wrongKey = { ...s3.conf, 'spark.hadoop.fs.s3a.secret.key': 'wrong' };
    await assert.rejects(open('main', wrongKey), { code: '28000', message: /^cannot use the warehouse/ });
    await withServer('local', {}, (rows) => rows('CREATE TABLE t AS SELECT id FROM range(50000)'));
    await assert.rejects(open('local', { ...s3.conf, ...HOUSE }), { code: 'F0000', message: /local.warehouse$/ });
  });

  it('shares its location with that of another data directory, which leaves its files alone', async () => {
    const before = lake.keys();
    await withServer('second', { ...s3.conf, ...HOUSE }, (rows) =>
      rows('CREATE TABLE t AS SELECT id FROM range(60000)'),
    );
    await withServer('second', s3.conf, (rows) => rows('DROP TABLE t'));
    assert.deepEqual(
      lake
        .keys()
        .filter((key) => !before.includes(key))
        .map((key) => key.split('/').at(-1)),
      ['_owner'],
    );
    assert.deepEqual(
      lake.keys().filter((key) => before.includes(key)),
      before,
    );
  });

  it('is refused to a copy of its data directory, until the copy is told to take over', async () => {
    cpSync(join(folder, 'main'), join(folder, 'copy'), { recursive: true, preserveTimestamps: true });
    const before = lake.keys();
    const { code, message } = await open('copy', s3.conf).catch((error) => error);
    assert.deepEqual([code, lake.keys()], ['55006', before]);
    lake.objects.delete(/delete the object s3:\/\/lake\/(\S+)/.exec(message)[1]);
    assert.equal(await withServer('copy', s3.conf, count), 50000);
    await assert.rejects(open('main', s3.conf), { code: '55006' });
  });

  it('is backed up to a data directory that needs no S3', async () => {
    await withServer('copy', s3.conf, (rows) => rows(`BACKUP TO '${join(folder, 'backup')}'`));
    assert.equal(await withServer('backup', {}, count), 50000);
  });

  it('loses no acknowledged row to a crash, shows no part of a write, and is cleaned afterwards', async () => {
    const ROWS = 30000;
    const kills = Number(process.env.BULTI_S3_KILLS ?? 3);
    const random = seededRandom(1);
    const conf = { ...s3.conf, 'spark.sql.warehouse.dir': 's3://lake/crashes' };
    let acknowledged = 0;
    for (let round = 0; round <= kills; round++) {
      s3.reset();
      await withServer('crashing', conf, async (rows, server) => {
        await rows('CREATE TABLE IF NOT EXISTS t (id bigint, k int) USING parquet PARTITIONED BY (k)');
        const writes = (await count(rows)) / ROWS;
        assert.ok(
          writes === acknowledged || writes === acknowledged + 1,
          `${writes} writes, ${acknowledged} acknowledged`,
        );
        acknowledged = writes;
        const published = (await rows('SELECT path FROM system.files')).flat().map((path) => path.slice(10));
        const stored = () => lake.keys('crashes/').filter((key) => !key.endsWith('_owner'));
        await until(() => String(stored()) === String(published.sort()), 'the leftovers are gone');
        assert.equal(lake.uploads.size, 0);
        if (round === kills) return;

        // The server dies at some request of a write, which the store may or may not have carried out.
        let left = 3 + Math.floor(random() * 20);
        const die = (response, answer) => {
          process.kill(server.pid, 'SIGKILL');
          (random() < 0.5 ? FAULTS.loseAnswer : FAULTS.hangUp)(response, answer);
        };
        s3.fail(die, () => --left === 0);
        const insert = () =>
          rows(`INSERT INTO t SELECT id, id % 3 FROM range(${ROWS})`).then(
            () => true,
            () => false,
          );
        const [[executor]] = await rows('SELECT pid FROM system.executors');
        while (await insert()) acknowledged++;
        assert.ok(left <= 0, 'a write failed before the crash');
        await until(() => !isRunning(executor), 'the executor has followed its driver');
        lake.beginUpload({ key: `${lake.keys('crashes/')[0].split('/', 2).join('/')}/warehouse/1/unfinished` });
      });
    }
  });
});

const isRunning = (pid) => /^\s*[^Z\s]/.test(spawnSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' }).stdout);

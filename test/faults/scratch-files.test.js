import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { startServer, temporaryDirectory } from '../support/server.js';
import { openSession, useServer } from '../support/session.js';
import { until, untilIdle } from '../support/waiting.js';
import { sendCancel } from '../support/wire.js';
import { filesUnder, untilNoFiles } from './support.js';

const SPILL = { 'spark.shuffle.spill.numElementsForceSpillThreshold': 20000 };
const shuffled = (rows) => `(SELECT id FROM range(${rows}) GROUP BY id)`;
/** Its first stage has written files, and its second never ends. */
const STUCK = `SELECT count(*) FROM range(10000000000000) a JOIN ${shuffled(1000)} b ON a.id % 5000 = b.id`;

describe('scratch files', () => {
  const scratch = temporaryDirectory();
  const db = useServer({ conf: { 'spark.local.dir': scratch } });
  after(() => rmSync(scratch, { recursive: true }));
  const untilWritten = () => until(() => filesUnder(scratch).length > 0, 'a file is written');

  it('go after success', async () => {
    assert.match(await db.analyze(`SELECT id FROM ${shuffled(300000)} ORDER BY id`, SPILL), /spilled/);
    await untilNoFiles(scratch);
  });

  it('go after a failure', async () => {
    await assert.rejects(
      db.rows(`SELECT sum(1 / (max - 7)) FROM (SELECT max(id) FROM range(300000) GROUP BY id)`, SPILL),
      { code: '22012' },
    );
    await untilNoFiles(scratch);
  });

  it('go after a cancel', async () => {
    const cancelled = assert.rejects(db.rows(STUCK), { code: '57014' });
    await untilWritten();
    await sendCancel(db.server.port, db.client);
    await cancelled;
    await untilNoFiles(scratch);
  });

  it('go after statement_timeout, which also frees the pool', async () => {
    await assert.rejects(db.rows(STUCK, { statement_timeout: '300ms' }), {
      code: '57014',
      message: /statement timeout/,
    });
    await untilIdle(db);
    await untilNoFiles(scratch);
  });

  it('are made again when they are lost, as often as the setting allows', async () => {
    const sql = `SELECT count(*) FROM (SELECT id FROM range(0, 100000000, 1, 20) WHERE id % 1000 = 0 GROUP BY id)`;
    const losingFiles = async (settings) => {
      await untilNoFiles(scratch);
      const result = db.value(sql, settings);
      await untilWritten();
      for (const path of filesUnder(scratch)) rmSync(path, { force: true });
      return result;
    };
    assert.equal(await losingFiles({}), '100000');
    await assert.rejects(losingFiles({ 'spark.stage.maxConsecutiveAttempts': 1 }), { code: '58030' });
  });
});

describe('a full disk', () => {
  let disk, server, db;
  before(async function () {
    disk = temporaryDirectory();
    if (spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=4m', 'tmpfs', disk]).status !== 0) {
      console.log('  skipped: the tests of a full disk need the right to mount a tmpfs');
      return this.skip();
    }
    server = await startServer({ dataDirectory: disk });
    db = await openSession(server);
  });
  after(async () => {
    await server?.stop();
    spawnSync('umount', [disk]);
    rmSync(disk, { recursive: true });
  });

  for (const [what, sql, settings] of [
    ['a shuffle', `SELECT count(*) FROM ${shuffled(3000000)}`],
    ['a spill', 'SELECT id FROM range(3000000) SORT BY -id', SPILL],
    ['a write', 'CREATE TABLE t AS SELECT rand() AS r FROM range(3000000)'],
  ]) {
    it(`fails ${what} by name, and leaves no file`, async () => {
      const before = filesUnder(disk);
      await assert.rejects(db.rows(sql, settings), { code: '53100', message: /disk|space/ });
      await until(() => filesUnder(disk).every((path) => before.includes(path)), 'the files are gone', {
        milliseconds: 5000,
      });
      assert.equal(await db.value(`SELECT count(*) FROM ${shuffled(1000)}`), '1000');
    });
  }
});

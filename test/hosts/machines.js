// Run by machines.slow.js, in namespaces of its own. This process and the driver are on one machine of the four.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { OWN_VERSION } from '../../dist/exec/cluster/link/handshake.js';
import { filesUnder } from '../faults/support.js';
import { startS3Server } from '../support/s3-server.js';
import { startServer, temporaryDirectory } from '../support/server.js';
import { until } from '../support/waiting.js';
import { faultCases } from './faults.cases.js';
import { readingCases, warehouseCases } from './features.cases.js';
import { DRIVER_HOST, DRIVER_PORT, Machine, openNetwork } from './network.js';
import { SECRET_ENVIRONMENT, untilAlive } from './support.js';

const disk = temporaryDirectory();
const mounted = join(disk, 'mounted', 'warehouse');
const site = { disk, machines: [] };

/** For the tests of the enclosing `describe`. The executors outlive each driver, and join the next. */
function useDriver(name, placing, transientFiles) {
  async function start() {
    const conf = {
      ...{ 'spark.driver.bindAddress': DRIVER_HOST, 'spark.driver.port': DRIVER_PORT },
      ...{ 'spark.executor.heartbeatInterval': '100ms', 'spark.network.timeout': '2s' },
      ...{ ...site.s3.conf, ...placing },
    };
    const options = { executors: '0', dataDirectory: join(disk, name), conf, env: SECRET_ENVIRONMENT };
    site.server = await startServer({ ...options, flags: ['--sample'] });
    site.db = await site.server.connect();
    await untilAlive(site.db, site.machines.length);
  }
  before(() => Object.assign(site, { start, transientFiles }).start());
  after(() => site.server?.stop());
}

before(async () => {
  openNetwork();
  mkdirSync(mounted, { recursive: true });
  site.s3 = await startS3Server(DRIVER_HOST);
  site.lake = site.s3.addBucket('lake', { pageSize: 1000 });
  for (const number of [1, 2, 3]) site.machines.push(await Machine.start(number, disk, mounted));
  for (const machine of site.machines) machine.startExecutor();
});

after(async () => {
  for (const machine of site.machines) machine.stop();
  await site.s3?.stop();
  rmSync(disk, { recursive: true, force: true, maxRetries: 5 });
});

describe('with the warehouse on S3', () => {
  const transientFiles = () => site.lake.keys('bulti/').filter((key) => key.includes('/_transient/'));
  useDriver('on-s3', { 'spark.sql.warehouse.dir': 's3://lake/bulti' }, transientFiles);

  it('the machines have their own addresses and disks, and use TLS unasked', async () => {
    const hosts = site.machines.map(({ host }) => [host]);
    assert.deepEqual(await site.db.rows('SELECT host FROM system.executors ORDER BY host'), hosts);
    assert.deepEqual(readdirSync(disk).sort(), ['mounted', 'on-s3']);
    for (const machine of site.machines) {
      assert.equal(machine.run('ls', disk), 'local\nmounted\n');
      assert.match(machine.run('ls', join(disk, 'local')), new RegExp(`^\\S+-${machine.executor.pid}-\\w+\n$`));
    }
    const socket = connect(DRIVER_PORT, DRIVER_HOST);
    socket.write(`${JSON.stringify({ version: OWN_VERSION })}\n`);
    assert.equal(JSON.parse(await once(socket, 'data')).tls, true);
    socket.destroy();
  });

  readingCases(site);
  warehouseCases(site);
  describe('faults', () => faultCases(site));
});

describe('with a mount of the warehouse alone', () => {
  useDriver('mounted', {}, () => filesUnder(join(mounted, '_transient')));
  warehouseCases(site);

  it('nothing is published of a write on a machine that lacks the mount', async () => {
    const { rows } = site.db;
    const machine = site.machines[1];
    await rows('CREATE TABLE kept AS SELECT id FROM range(10)');
    machine.run('umount', mounted);
    const many = 'SELECT id FROM range(0, 300000, 1, 6)';
    const target = join(disk, 'never', 'out');
    for (const sql of [
      `CREATE TABLE never AS ${many}`,
      `INSERT INTO kept ${many}`,
      `COPY (${many}) TO '${target}/' (FORMAT parquet)`,
    ]) {
      const message = new RegExp(`no folder "${mounted}/.* at ${machine.host}\\)$`);
      await assert.rejects(rows(sql), { code: '58P01', message }, sql);
    }
    // A scan might go to the machine that cannot read the table.
    const published = "SELECT sum(row_count), to_regclass('never') FROM system.files WHERE table_name = 'kept'";
    assert.deepEqual(await rows(published), [['10', null]]);
    assert.ok(!readdirSync(disk).includes('never'));
    assert.equal(machine.run('ls', mounted), '');
    await until(() => site.transientFiles().length === 0, 'nothing is left');
  });
});

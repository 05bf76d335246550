import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { BULTI, startServer } from '../support/server.js';
import { until } from './harness.js';

const env = { BULTI_CLUSTER_SECRET: 'a secret of this test alone' };

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

describe("a process for users' JavaScript", () => {
  /** The executor's connections, in the order in which it made them. */
  const links = [];
  let server, relay, executor, db;

  before(async () => {
    const probe = createServer();
    const port = await listen(probe);
    await once(probe.close(), 'close');
    server = await startServer({
      executors: null,
      flags: ['--executors', '0'],
      conf: { 'spark.driver.port': port },
      env,
    });
    relay = createServer((near) => {
      const far = connect(port, '127.0.0.1');
      for (const [from, to] of [
        [near, far],
        [far, near],
      ]) {
        from.on('error', () => {}).on('close', () => to.destroy());
        from.pipe(to);
      }
      links.push(near);
    });
    const args = ['executor', '--driver', `127.0.0.1:${await listen(relay)}`, '--cores', '1', '--wait', '20s'];
    executor = spawn(process.execPath, [BULTI, ...args], { env: { ...process.env, ...env }, stdio: 'ignore' });
    db = await server.connect();
    await db.rows('CREATE FUNCTION twice(x int) RETURNS int LANGUAGE javascript AS $$ return 2 * x $$');
    await until(() => links.length === 2);
  });

  after(async () => {
    await db?.end();
    executor?.kill('SIGKILL');
    relay?.close();
    await server?.stop();
  });

  /** Those that have ended count until they are reaped. */
  const children = () =>
    spawnSync('pgrep', ['-P', String(executor.pid)], { encoding: 'utf8' }).stdout.match(/\d+/g) ?? [];

  for (const [cause, place] of [
    ["its slot's connection is cut", -1],
    ['its executor loses the driver and joins again', 0],
  ]) {
    it(`is ended and reaped when ${cause}`, async () => {
      assert.deepEqual(await db.rows('SELECT sum(twice(id::int)) FROM range(4)'), [['12']]);
      assert.equal(children().length, 1);
      const made = links.length;
      links.at(place).destroy();
      await until(() => children().length === 0 && links.length > made);
    });
  }
});

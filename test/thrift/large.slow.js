import assert from 'node:assert/strict';
import { execFile, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { useServer } from '../support/session.js';
import { connectHive, rowsOf, T, utils, withState } from './hive.js';

const MILLION = 1_000_000;

/** Runs a command in a network of its own, with an address that is not loopback and that nothing else can reach. */
async function inOwnNetwork(test, script) {
  const setUp = 'ip link set lo up && ip address add 192.0.2.1/32 dev lo';
  if (spawnSync('unshare', ['-rn', 'sh', '-c', setUp]).status !== 0) test.skip();
  const command = [process.execPath, fileURLToPath(new URL(script, import.meta.url)), '192.0.2.1'];
  const { stdout } = await promisify(execFile)('unshare', [
    '-rn',
    'sh',
    '-c',
    `${setUp} && exec "$@"`,
    'sh',
    ...command,
  ]);
  return JSON.parse(stdout);
}

describe('HiveServer2 with large results', function () {
  this.timeout(180_000);
  const db = useServer({ executors: 1, password: 'secret' });

  for (const mode of ['nosasl', 'sasl']) {
    it(`pages through a million rows by ${mode}`, async () => {
      const hive = await connectHive(db.server, { mode, password: 'secret' });
      const session = await hive.client.openSession({ client_protocol: 9, ...hive.login });
      const sql = `SELECT id, CASE WHEN id % 7 > 0 THEN 'n' || id END AS name FROM range(${MILLION}) ORDER BY id`;
      const operation = await utils.waitUntilReady(await session.executeStatement(sql, { runAsync: true }));
      operation.setMaxRows(2500);
      let count = 0;
      do {
        await operation.fetch();
        for (const { id, name } of utils.getResult(operation).getValue()) {
          if (id !== count || name !== (count % 7 ? `n${count}` : null)) assert.fail(`row ${count} is ${id}, ${name}`);
          count++;
        }
        operation.flush();
      } while (operation.hasMoreRows());
      assert.equal(count, MILLION);
      hive.end();
    });
  }

  it('refuses to go back in a result that it no longer holds, and goes on from where it was', async () => {
    const hive = await connectHive(db.server, { mode: 'sasl', password: 'secret' });
    const handle = await (await hive.open()).execute("SELECT id, repeat('x', 1000) || id FROM range(0, 1000000, 1, 1)");
    let count = 0;
    while (count < 80_000) count += rowsOf((await hive.fetch(handle)).results).length;
    await assert.rejects(hive.page(handle, { orientation: T.TFetchOrientation.FETCH_FIRST }), withState('55000'));
    assert.equal((await hive.page(handle))[0][0], BigInt(count));
    hive.end();
  });
});

describe("HiveServer2's port", function () {
  this.timeout(60_000);

  it('takes only TLS from beyond loopback when the server has a certificate', async function () {
    const [plain, plainSasl, ...encrypted] = await inOwnNetwork(this, 'beyond-loopback.js');
    for (const refusal of [plain, plainSasl]) assert.match(refusal, /from beyond loopback must use TLS/);
    assert.deepEqual(encrypted, ['192.0.2.1', '192.0.2.1']);
  });

  it('moves when the default is taken, unless it was asked for', async function () {
    const { first, second, asked } = await inOwnNetwork(this, 'default-port.js');
    assert.match(first, /hive2:\/\/127.0.0.1:10000\//);
    assert.doesNotMatch(first, /in use/);
    assert.match(second, /hive2:\/\/127.0.0.1:(\d+)\/[^]*Port 10000 is in use, so HiveServer2's protocol is on \1\./);
    assert.match(asked, /exited with code 1/);
  });
});

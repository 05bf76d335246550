import assert from 'node:assert/strict';
import { execFile, spawnSync } from 'node:child_process';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { startServer, temporaryDirectory } from '../support/server.js';

const run = promisify(execFile);
const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

describe('connections', () => {
  it('read and write, a hundred at once, with no error', async () => {
    const seconds = process.env.CONNECTIONS_SECONDS ?? '8';
    const { stdout } = await run(process.execPath, [pathOf('../../bench/connections.js'), '--seconds', seconds]);
    assert.match(stdout, /^[1-9]\d+ steps, 0 errors$/m);
  });

  it('leave no temporary table after a crash', async () => {
    const dataDirectory = temporaryDirectory();
    const folders = () => readdirSync(join(dataDirectory, 'warehouse'));
    const crashing = await startServer({ executors: 1, dataDirectory });
    await (await crashing.connect()).rows('CREATE TEMP TABLE lost AS SELECT id FROM range(10)');
    await crashing.stop('SIGKILL');
    assert.equal(folders().length, 1);
    const restarted = await startServer({ executors: 1, dataDirectory });
    await restarted.stop();
    assert.deepEqual(folders(), []);
    rmSync(dataDirectory, { recursive: true });
  });

  it('from beyond loopback must use TLS when the server has a certificate', async function () {
    // In a network of its own, the server has an address that is not loopback and that nothing else can reach.
    const setUp = 'ip link set lo up && ip address add 192.0.2.1/32 dev lo';
    if (spawnSync('unshare', ['-rn', 'sh', '-c', setUp]).status !== 0) this.skip();
    const script = [process.execPath, pathOf('beyond-loopback.js'), '192.0.2.1'];
    const { stdout } = await run('unshare', ['-rn', 'sh', '-c', `${setUp} && exec "$@"`, 'sh', ...script]);
    assert.deepEqual(JSON.parse(stdout), { plain: '28000', encrypted: '192.0.2.1' });
  });
});

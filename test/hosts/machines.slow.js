import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

/** Whatever is started in them ends with their first process. */
const NAMESPACES = ['--map-root-user', '--net', '--mount', '--pid', '--fork', '--kill-child', '--mount-proc'];
const PROBE = 'ip link add name hub type bridge && ip link add name one type veth peer name two && nsenter --version';

describe('a driver and three executors on machines of their own', () => {
  it('pass the tests of machines.js', function () {
    if (spawnSync('unshare', [...NAMESPACES, 'sh', '-c', PROBE]).status !== 0) this.skip();
    const timeout = process.env.BULTI_ALL_FAULTS ? 3_600_000 : 600_000;
    this.timeout(timeout);
    const mocha = [process.execPath, createRequire(import.meta.url).resolve('mocha/bin/mocha.js')];
    const args = ['--exit', '--timeout', String(timeout), fileURLToPath(new URL('machines.js', import.meta.url))];
    const options = { encoding: 'utf8', timeout, killSignal: 'SIGKILL' };
    const { status, stdout, stderr } = spawnSync('unshare', [...NAMESPACES, ...mocha, ...args], options);
    assert.equal(status, 0, stdout + stderr);
    assert.match(stdout, /[1-9]\d* passing/);
  });
});

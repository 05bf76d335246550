import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { configuredValues, formatSetting, withTexts } from '../../dist/catalog/settings/values.js';
import { endOf } from '../../dist/exec/cluster/launchers/slurm/job-fate.js';
import { startServer } from '../support/server.js';

describe('a family of settings', () => {
  it('gathers its members under keys that keep their case, and hides secrets', () => {
    const values = configuredValues({ 'spark.executorEnv.TZ': 'a, b=c', 'SPARK.EXECUTORENV.Api_Key': 'hush' });
    assert.deepEqual(values['spark.executorEnv.*'], { TZ: 'a, b=c', Api_Key: 'hush' });
    assert.equal(formatSetting('spark.executorEnv.*', values), 'TZ=a, b=c, Api_Key=*********(redacted)');
    assert.deepEqual(configuredValues({})['spark.executorEnv.*'], {});
  });

  it('needs a key, and is fixed at the start', () => {
    assert.throws(() => configuredValues({ 'spark.executorEnv.': 'x' }), /nearest name is "spark.executorEnv.\*"/);
    assert.throws(() => configuredValues({ 'spark.executorEnv.*': 'x' }), /in the place of the star/);
    assert.throws(() => withTexts(configuredValues({}), [['spark.executorEnv.TZ', 'x']], 'session'), { code: '55P02' });
  });

  it('gives local executors their variables', async function () {
    if (process.platform !== 'linux') this.skip();
    const server = await startServer({ executors: 1, conf: { 'spark.executorEnv.Colour': 'red' } });
    try {
      const { rows } = await server.connect();
      const [[pid]] = await rows('SELECT pid FROM system.executors');
      assert.ok(readFileSync(`/proc/${pid}/environ`, 'utf8').split('\0').includes('Colour=red'));
      assert.deepEqual(await rows("SELECT setting FROM pg_settings WHERE name = 'spark.executorEnv.*'"), [
        ['Colour=red'],
      ]);
    } finally {
      await server.stop();
    }
  });
});

describe("the end of a Slurm job, in states that a test's one node does not reach", () => {
  const end = (state, more) => endOf({ state, exitStatus: '0', node: 'n1', reason: 'None', ...more });

  it('is told', () => {
    assert.equal(end('TIMEOUT'), 'on n1 met its time limit');
    assert.match(
      end('OUT_OF_MEMORY', { exitStatus: '253' }),
      /ran out of memory; raise spark.executor.memoryOverhead$/,
    );
    assert.equal(end('FAILED', { exitStatus: '3:0' }), 'on n1 failed with exit code 3');
    for (const reason of ['InvalidAccount', 'QOSMaxWallDurationPerJobLimit'])
      assert.equal(end('PENDING', { reason }), `can never start: ${reason}`);
  });

  it('has not come while it drains, is suspended, or waits for others', () => {
    for (const state of ['COMPLETING', 'SUSPENDED', 'CONFIGURING']) assert.equal(end(state), undefined);
    assert.equal(end('PENDING', { reason: 'QOSMaxJobsPerUserLimit' }), undefined);
  });
});

import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Cluster } from '../../dist/exec/cluster/cluster.js';
import { createScratchFolder, removeStaleScratch } from '../../dist/exec/cluster/scratch.js';
import { Scheduler } from '../../dist/exec/driver/scheduler/scheduler.js';
import { clusterOptions, isRunning, temporaryFolder, until } from './harness.js';

const DRIVER = fileURLToPath(new URL('./driver.js', import.meta.url));

describe("a cluster's life", () => {
  let scratch;
  beforeEach(() => (scratch = temporaryFolder()));
  afterEach(() => rmSync(scratch, { recursive: true }));

  // A terminal sends Ctrl-C to the whole process group.
  for (const [title, kill] of [
    ['SIGKILL of the driver', (pid) => process.kill(pid, 'SIGKILL')],
    ['Ctrl-C', (pid) => process.kill(-pid, 'SIGINT')],
  ]) {
    it(`leaves no stuck executor, file or noise after ${title}`, async () => {
      const driver = spawn(process.execPath, [DRIVER, scratch], { detached: true });
      let noise = '';
      driver.stderr.on('data', (text) => (noise += text));
      const pids = JSON.parse(await once(driver.stdout, 'data'));
      assert.deepEqual(pids.map(isRunning), [true, true]);
      kill(driver.pid);
      await until(() => !pids.some(isRunning));
      assert.deepEqual([readdirSync(scratch), noise], [[], '']);
    });
  }

  it('closes: executors and files go, and queries fail', async () => {
    const options = clusterOptions(scratch, { executors: 1 });
    const cluster = await Cluster.start(options);
    const [{ pid }] = cluster.executors();
    const query = await new Scheduler(cluster, options.settings).admit(options);
    const set = { stageId: 1, stage: {}, count: 1, input: () => ({ writeFile: true, fault: 'spin' }) };
    await Promise.all([assert.rejects(query.run(set), { code: '57P01' }), cluster.close()]);
    await assert.rejects(query.run(set), { code: '57P01' });
    assert.deepEqual([isRunning(pid), readdirSync(scratch), cluster.executors()], [false, [], []]);
  });

  it("clears dead drivers' folders, and nobody else's", async () => {
    const live = basename(createScratchFolder(scratch));
    const ownedBy = (pid, suffix = 'abc123') => live.replace(/\d+-\w{6}$/, `${pid}-${suffix}`);
    const deadPid = spawnSync('true').pid;
    const onOtherHost = ownedBy(deadPid).replace('executor-', 'executor-other-');
    const kept = [ownedBy(process.ppid), onOtherHost, ownedBy(deadPid, 'abc123.bak'), 'bulti-executor-notes', '12'];
    for (const name of [...kept, ownedBy(deadPid), ownedBy(process.pid)]) {
      mkdirSync(join(scratch, name));
      writeFileSync(join(scratch, name, 'file'), '');
    }
    await removeStaleScratch(scratch);
    assert.deepEqual(readdirSync(scratch).sort(), [...kept, live].sort());
  });

  it('says why it cannot start', async () => {
    const start = (folder, options) => Cluster.start(clusterOptions(folder, { executors: 1, ...options }));
    writeFileSync(join(scratch, 'sabotage'), '');
    await assert.rejects(start(scratch), /an executor could not start: the runner is sabotaged/);
    await assert.rejects(start(join(scratch, 'sabotage', 'folder')), /could not start: ENOTDIR.*sabotage/);
    await assert.rejects(start(scratch, { conf: { 'spark.network.timeout': 500 } }), /heartbeatInterval must be/);
    assert.deepEqual(readdirSync(scratch), ['sabotage']);
  });
});

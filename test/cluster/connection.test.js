import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { frameHead, FrameReader } from '../../dist/exec/cluster/link/channel.js';
import { Cluster } from '../../dist/exec/cluster/cluster.js';
import { parseAddress } from '../../dist/exec/cluster/link/address.js';
import { SECRET_VARIABLE } from '../../dist/exec/cluster/secret.js';
import { runExecutor } from '../../dist/exec/executor/run-executor.js';
import { clusterOptions, until, useCluster, withEnvironment } from './harness.js';

const secret = 'open-sesame';

describe('frames', () => {
  it('are read whole however the stream is cut', () => {
    const frames = fc.array(fc.tuple(fc.string(), fc.uint8Array()), { minLength: 1 });
    const property = fc.property(frames, fc.integer({ min: 1, max: 50 }), (sent, cut) => {
      const bytes = Buffer.concat(sent.flatMap(([message, payload]) => [frameHead(message, payload.length), payload]));
      const reader = new FrameReader();
      const received = [];
      for (let start = 0; start < bytes.length; start += cut)
        received.push(...reader.read(bytes.subarray(start, start + cut)));
      assert.deepEqual(received, sent);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('joining a driver', () => {
  withEnvironment(SECRET_VARIABLE, secret);
  const rig = useCluster({ executors: 1 });

  it('keeps the secret off the command line, and from tasks', async () => {
    const command = execFileSync('ps', ['-ww', '-o', 'args=', '-p', rig.cluster.executors()[0].pid], {
      encoding: 'utf8',
    });
    assert.ok(command.includes(rig.cluster.address) && !command.includes(secret));
    const [{ result }] = await (await rig.admit()).run(rig.tasks(1, () => ({ environment: true })));
    assert.deepEqual([result.environment.PATH, result.environment[SECRET_VARIABLE]], [process.env.PATH, undefined]);
  });

  it('says why an executor cannot join, or a port cannot be had', async () => {
    const driver = parseAddress(rig.cluster.address);
    await assert.rejects(runExecutor({ driver, secret: 'wrong' }), /check that BULTI_CLUSTER_SECRET is the same/);
    await assert.rejects(runExecutor({ driver, secret, launchId: 'old-1' }), /executor old-1 is not expected/);
    const conf = { 'spark.driver.port': driver.port };
    await assert.rejects(Cluster.start(clusterOptions(rig.scratch, { conf })), /spark.driver.port.*EADDRINUSE/);
  });

  it('gives tasks to an executor that it did not launch, which leaves with the driver', async () => {
    const serving = runExecutor({ driver: parseAddress(rig.cluster.address), secret });
    await until(() => rig.cluster.slotIds().length === 2);
    const outcomes = await (await rig.admit()).run(rig.tasks(2));
    assert.deepEqual(
      outcomes.map(({ executorId }) => executorId),
      ['1', '2'],
    );
    await rig.cluster.close();
    await serving;
  });
});

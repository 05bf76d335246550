import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { connect } from 'node:net';
import fc from 'fast-check';
import { frameHead, FrameReader } from '../../dist/exec/cluster/channel.js';
import { Cluster } from '../../dist/exec/cluster/cluster.js';
import { Gate } from '../../dist/exec/cluster/gate.js';
import { PROTOCOL_VERSION, SECRET_VARIABLE } from '../../dist/exec/cluster/protocol.js';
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

describe("the driver's port", () => {
  const hello = (fields) => `${JSON.stringify({ secret, version: PROTOCOL_VERSION, pid: 1, ...fields })}\n`;

  /** All that a peer that says this is sent, before it is cut off. */
  async function answerTo(text, deadline = 60_000) {
    const gate = new Gate({ secret, deadline, admit: (socket) => socket.end('admitted') });
    const [host, port] = (await gate.open(0)).split(':');
    const socket = connect({ host, port });
    let answer = '';
    socket.on('data', (data) => (answer += data)).on('error', () => {});
    socket.write(text);
    await new Promise((resolve) => socket.on('close', resolve));
    gate.close();
    return answer;
  }

  it('admits a peer that knows the secret', async () => assert.equal(await answerTo(hello()), 'admitted'));

  it('says nothing to one that does not', async () => {
    for (const text of [hello({ secret: 'open' }), hello({ secret: 7 }), 'null\n', 'GET / HTTP/1.1\r\n\r\n']) {
      assert.equal(await answerTo(text), '');
    }
  });

  it('cuts off a long or a slow greeting', async () => {
    assert.equal(await answerTo(hello({ padding: 'x'.repeat(5000) })), '');
    assert.equal(await answerTo('{', 50), '');
  });

  it('names a wrong protocol version', async () => {
    assert.match(await answerTo(hello({ version: 999 })), /speaks protocol \d+, and this executor 999/);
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
    const driver = rig.cluster.address;
    await assert.rejects(runExecutor({ driver, secret: 'wrong' }), /check that BULTI_CLUSTER_SECRET is the same/);
    await assert.rejects(runExecutor({ driver, secret, executorId: '1' }), /executor 1 is not expected/);
    await assert.rejects(runExecutor({ driver: 'localhost', secret }), /must be HOST:PORT/);
    const conf = { 'spark.driver.port': Number(driver.split(':')[1]) };
    await assert.rejects(Cluster.start(clusterOptions(rig.scratch, { conf })), /spark.driver.port.*EADDRINUSE/);
  });

  it('gives tasks to an executor that it did not launch, which leaves with the driver', async () => {
    const serving = runExecutor({ driver: rig.cluster.address, secret });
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

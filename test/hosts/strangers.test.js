import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import fc from 'fast-check';
import { Cluster } from '../../dist/exec/cluster/cluster.js';
import { parseAddress } from '../../dist/exec/cluster/link/address.js';
import { Channel, frameHead } from '../../dist/exec/cluster/link/channel.js';
import { dial } from '../../dist/exec/cluster/link/dial.js';
import { Gate } from '../../dist/exec/cluster/link/gate.js';
import { OWN_VERSION, WrongKey } from '../../dist/exec/cluster/link/handshake.js';
import { SECRET_VARIABLE } from '../../dist/exec/cluster/secret.js';
import { runExecutor } from '../../dist/exec/executor/run-executor.js';
import { BlockServer } from '../../dist/exec/shuffle/network/block-server.js';
import { clusterOptions, withEnvironment } from '../cluster/harness.js';
import { listen, newFolder, SECRET, startTap, useCleanUp } from './support.js';

/** Longer than a test may take, so whoever is cut off is cut off for what it sent. */
const deadline = 600_000;
const BLOCK = randomBytes(50_000);
const line = (fields) => `${JSON.stringify(fields)}\n`;
const OPENING = line({ version: OWN_VERSION, nonce: 'a' });
const afterFirstLine = (bytes) => bytes.subarray(bytes.indexOf('\n') + 1);

/** Sends `rest` once `first` is answered, and gives all that came until the port hung up. */
function exchange(address, first, rest) {
  const socket = connect(address).on('error', () => {});
  const received = [];
  socket.on('data', (bytes) => received.push(bytes)).write(first);
  if (rest) socket.once('data', () => socket.end(rest));
  return new Promise((resolve) => socket.on('close', () => resolve(Buffer.concat(received))));
}

/** Each opens a port, and says what a member sends there, how it knows that it is served, and how many were let in. */
const PORTS = {
  async "the driver's port"(later, tls) {
    const conf = { 'spark.ssl.rpc.enabled': String(tls), 'spark.network.timeout': deadline };
    const cluster = await Cluster.start(clusterOptions(newFolder(later), { executors: 0, conf }));
    later(() => cluster.close());
    return {
      address: parseAddress(cluster.address),
      request: { kind: 'heartbeat', residentBytes: 0 },
      checkServed: (message) => assert.equal(message.kind, 'welcome'),
      admitted: () => cluster.executors().length + cluster.deadExecutors().length,
    };
  },
  async "an executor's port"(later, tls) {
    const folder = newFolder(later);
    writeFileSync(join(folder, 'block'), BLOCK);
    const server = new BlockServer(folder, SECRET, { tls, port: 0, timeout: deadline });
    later(() => server.close());
    let admitted = 0;
    const serve = server.serve.bind(server);
    server.serve = (socket) => (admitted++, serve(socket));
    return {
      address: { host: '127.0.0.1', port: await server.open('127.0.0.1') },
      request: { ranges: [{ path: join(folder, 'block'), start: 0, bytes: BLOCK.length }] },
      checkServed: (_message, payload) => assert.ok(BLOCK.equals(payload)),
      admitted: () => admitted,
    };
  },
};

describe('a stranger', () => {
  withEnvironment(SECRET_VARIABLE, SECRET);
  const later = useCleanUp();
  const dialWith = (key, address) => dial(address, { key, deadline, greeting: { pid: 1 } });

  async function tapped(address, alter) {
    const tap = await startTap(address.port, alter);
    later(tap.close);
    return tap;
  }

  for (const [name, open] of Object.entries(PORTS)) {
    for (const tls of [false, true]) {
      it(`gets nothing from ${name} ${tls ? 'with' : 'without'} TLS, though it has heard a member`, async () => {
        const { address, request, checkServed, admitted } = await open(later, tls);
        const tap = await tapped(address);
        const socket = await dialWith(SECRET, tap.address);
        const served = new Promise((resolve) => {
          new Channel(socket, { message: (...said) => resolve(said), closed() {} }).send(request);
        });
        checkServed(...(await served));
        socket.destroy();
        const [sent, answered] = [tap.sent(), tap.answered()];
        assert.ok(!sent.includes(SECRET) && !answered.includes(SECRET));
        assert.equal(answered.includes('welcome') || answered.includes(BLOCK.subarray(0, 16)), !tls);

        const asking = (fields) => Buffer.concat([Buffer.from(line(fields)), frameHead(request, 0)]);
        const theirOpening = sent.subarray(0, sent.indexOf('\n') + 1);
        const attempts = {
          'no greeting': [Buffer.concat([frameHead(request, 0), Buffer.from('\n')])],
          'no proof': [OPENING, asking({ greeting: { pid: 1 } })],
          'the secret as its proof': [OPENING, asking({ proof: SECRET, greeting: { pid: 1 } })],
          'a proof that is no text': [OPENING, asking({ proof: { length: 64 }, greeting: { pid: 1 } })],
          "the member's words again": [theirOpening, afterFirstLine(sent)],
          "the port's own words": [theirOpening, afterFirstLine(answered)],
          'an endless greeting': ['x'.repeat(100_000)],
          'an endless proof': [OPENING, 'x'.repeat(100_000)],
        };
        for (const [i, bytes] of fc.sample(fc.uint8Array({ size: 'medium' }), { seed: 9, numRuns: 10 }).entries()) {
          const garbage = Buffer.concat([bytes, Buffer.from('\n')]);
          attempts[`garbage ${i}`] = i % 2 ? [garbage] : [OPENING, garbage];
        }
        for (const [what, parts] of Object.entries(attempts)) {
          const answer = await exchange(address, ...parts);
          assert.ok(answer.length < 1000 && !/proof|welcome/.test(answer), what);
          assert.equal(admitted(), 1, what);
        }
        for (const key of ['', `${SECRET}!`]) await assert.rejects(dialWith(key, address), WrongKey);
        assert.equal(admitted(), 1);
      });
    }

    it(`cannot talk a member out of TLS on the way to ${name}`, async () => {
      const { address, admitted } = await open(later, true);
      const stripped = (bytes) => Buffer.from(bytes.toString('latin1').replace('"tls":true', '"tls":false'), 'latin1');
      const tap = await tapped(address, stripped);
      await assert.rejects(dialWith(SECRET, tap.address));
      assert.ok(tap.sent().includes('"proof"'));
      assert.equal(admitted(), 0);
    });
  }

  async function openGate(options) {
    const gate = new Gate({ key: SECRET, tls: false, deadline, admit: () => assert.fail('let in'), ...options });
    later(() => gate.close());
    return { host: '127.0.0.1', port: await gate.open({ host: '127.0.0.1', port: 0 }) };
  }

  it('is cut off when it is silent or slow', async () => {
    const address = await openGate({ tls: true, deadline: 50 });
    const slow = connect(address).on('error', () => {});
    const drip = setInterval(() => slow.write(' '), 20);
    later(() => clearInterval(drip));
    const closed = new Promise((resolve) => slow.resume().on('close', resolve));
    const [silent, stalledInTls] = await Promise.all([exchange(address, ''), exchange(address, OPENING), closed]);
    assert.deepEqual([String(silent), String(afterFirstLine(stalledInTls))], ['', '']);
  });

  it('of another version is refused by name, on both sides', async () => {
    const other = 'Bulti 0.0.1 (build abc, protocol 2)';
    const reasons = [];
    const address = await openGate({ refused: (_address, reason) => reasons.push(reason) });
    assert.deepEqual(JSON.parse(await exchange(address, line({ version: other }))), { version: OWN_VERSION });
    assert.deepEqual(reasons, [`it is ${other}, and this is ${OWN_VERSION}`]);

    const driver = await listen((socket) => socket.write(line({ version: other })));
    later(driver.close);
    await assert.rejects(runExecutor({ driver: driver.address, secret: SECRET, wait: Infinity }), ({ message }) =>
      message.endsWith(`it is ${other}, and this executor is ${OWN_VERSION}`),
    );
  });

  it('cannot pass for a driver', async () => {
    const localDirectory = newFolder(later);
    const reflector = await listen(async (socket) => {
      const lines = createInterface({ input: socket }).on('error', () => {});
      const [opening] = await once(lines, 'line');
      socket.write(`${opening}\n`);
      const [proof] = await once(lines, 'line');
      socket.write(Buffer.concat([Buffer.from(`${proof}\n`), frameHead({ kind: 'dismissed' }, 0)]));
    });
    later(reflector.close);
    const guessers = await Promise.all([false, true].map((tls) => openGate({ key: 'a guess', tls })));
    for (const driver of [reflector.address, ...guessers])
      await assert.rejects(runExecutor({ driver, secret: SECRET, localDirectory }), /do not have the same secret/);
    assert.deepEqual(readdirSync(localDirectory), []);
  });
});

import assert from 'node:assert/strict';
import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BlockServer } from '../../dist/exec/shuffle/network/block-server.js';
import { MAX_RANGE_BYTES } from '../../dist/exec/shuffle/network/peering.js';
import { runAside } from '../../dist/exec/threads/aside.js';
import { until } from '../support/waiting.js';
import { newFolder, SECRET, startTap, useCleanUp } from './support.js';

const READING = new URL('./reading.js', import.meta.url);
const KB = 1024;
const NOISE = createHash('shake256', { outputLength: 600 * KB }).digest();
const TEXT = Buffer.from(Array.from({ length: 30_000 }, (_, i) => `row ${i % 100} of a shuffle;`).join(''));
const POLICY = { tls: false, port: 0, compress: false, maxBytesInFlight: 16 << 20, timeout: 30_000, retries: 1 };

describe('blocks from another executor', () => {
  const later = useCleanUp();

  /** An executor that holds one file, behind a tap. */
  async function holding(bytes, changes = {}, alter = undefined) {
    const root = newFolder(later);
    const folder = join(root, 'own');
    mkdirSync(folder);
    const path = join(folder, 'blocks');
    writeFileSync(path, bytes);
    const policy = { ...POLICY, ...changes };
    const server = new BlockServer(folder, SECRET, { ...policy, timeout: POLICY.timeout });
    later(() => server.close());
    const tap = await startTap(await server.open('127.0.0.1'), alter);
    later(tap.close);
    const holder = { executorId: randomUUID(), ...tap.address };
    const segment = (more) => ({
      path,
      start: 0,
      end: bytes.length,
      writer: { stageId: 4, index: 2 },
      holder,
      ...more,
    });
    const read = async (segments = [segment()], { cancelFlag, answer } = {}) => {
      const job = { peering: { executorId: 'reader', key: SECRET, policy }, segments, cancelFlag };
      return Buffer.from(await runAside(READING, 'read', [job], { answer }));
    };
    return { root, folder, tap, segment, read };
  }

  it('come in order from several holders, whatever their sizes', async () => {
    const holders = [await holding(NOISE, { compress: true }), await holding(TEXT, { compress: true })];
    const sizes = [1, 1, MAX_RANGE_BYTES, MAX_RANGE_BYTES + 1, 2 * MAX_RANGE_BYTES + 7, MAX_RANGE_BYTES - 1, 99];
    const segments = sizes.map((size, i) => holders[i % 2].segment({ start: i, end: i + size }));
    const expected = segments.map(({ start, end }, i) => [NOISE, TEXT][i % 2].subarray(start, end));
    assert.ok(Buffer.concat(expected).equals(await holders[0].read(segments)));
  });

  it('are compressed only when that is asked for and helps, and hidden by TLS', async () => {
    async function onTheWire(bytes, changes) {
      const { tap, read } = await holding(bytes, changes);
      assert.ok(bytes.equals(await read()));
      return [Math.round((100 * tap.bytesDown) / bytes.length), tap.answered().includes('of a shuffle')];
    }
    assert.deepEqual(await onTheWire(TEXT, {}), [100, true]);
    assert.deepEqual(await onTheWire(TEXT, { tls: true }), [100, false]);
    assert.deepEqual(await onTheWire(NOISE, { compress: true }), [100, false]);
    assert.ok((await onTheWire(TEXT, { compress: true }))[0] < 20);
  });

  it('are asked for no further ahead than spark.reducer.maxSizeInFlight', async () => {
    const maxBytesInFlight = 64 * KB;
    const { tap, read } = await holding(NOISE, { maxBytesInFlight });
    const leads = [];
    async function answer(bytesRead) {
      if (leads.length % 16 === 0) {
        await until(() => tap.bytesDown > bytesRead + maxBytesInFlight / 2, 'it has asked ahead');
        await sleep(20);
      }
      leads.push(tap.bytesDown - bytesRead);
    }
    assert.ok(NOISE.equals(await read(undefined, { answer })));
    const framing = 4 * KB;
    assert.ok(Math.max(...leads) <= maxBytesInFlight + framing, String(leads));
  });

  const FAULTS = {
    'a damaged connection': (bytes, at) => Buffer.from(bytes).fill(bytes[at] ^ 1, at, at + 1),
    'a cut connection': () => null,
  };
  for (const [name, fault] of Object.entries(FAULTS)) {
    const onConnections =
      (count) =>
      (bytes, { connection, offset }) =>
        connection < count && offset <= 300 * KB && offset + bytes.length > 300 * KB
          ? fault(bytes, 300 * KB - offset)
          : bytes;

    it(`are asked for again after ${name}, and count as lost when that does not help`, async () => {
      for (const tls of [false, true]) {
        const healing = await holding(NOISE, { tls }, onConnections(1));
        assert.ok(NOISE.equals(await healing.read()));
        assert.equal(healing.tap.connections, 2);
      }
      const { tap, read } = await holding(NOISE, {}, onConnections(Infinity));
      await assert.rejects(
        read(),
        new RegExp(`task 2 of stage 4 is lost: .* at 127.0.0.1:${tap.address.port} did not`),
      );
      assert.equal(tap.connections, 2);
    });
  }

  const swallowing = (bytes, { offset }) => (offset + bytes.length > KB ? Buffer.alloc(0) : bytes);

  it('count as lost when their holder is silent', async () => {
    const { read } = await holding(NOISE, { timeout: 100 }, swallowing);
    await assert.rejects(read(), /is lost: .* silent for 100 ms/);
  });

  it('do not keep a cancelled task waiting', async () => {
    const { tap, read } = await holding(NOISE, { timeout: 600_000 }, swallowing);
    const cancelFlag = new Int32Array(new SharedArrayBuffer(4));
    const reading = read(undefined, { cancelFlag });
    await until(() => tap.bytesDown > NOISE.length, 'the task waits');
    Atomics.store(cancelFlag, 0, 1);
    await assert.rejects(reading, /was cancelled/);
  });

  it("come only from the holder's own folder", async () => {
    const { root, folder, segment, read } = await holding(TEXT);
    const outside = [join(root, 'private'), `${folder}-too`];
    for (const path of outside) writeFileSync(path, TEXT);
    for (const path of [...outside, `${folder}/../private`, 'package.json', folder])
      await assert.rejects(read([segment({ path, end: 10 })]), /not in this executor's folder/, path);
    await assert.rejects(read([segment({ path: join(folder, 'absent') })]), /is lost: .*no such file/);
    await assert.rejects(read([segment({ end: TEXT.length + 1 })]), /is lost: .*cut short/);
    assert.ok(TEXT.equals(await read()));
  });
});

import fc from 'fast-check';
import assert from 'node:assert/strict';
import { createCipheriv } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { configuredValues } from '../../dist/catalog/settings/values.js';
import { normalS3Path } from '../../dist/exec/storage/s3/address.js';
import { s3Config } from '../../dist/exec/storage/s3/config.js';
import { instanceKeys } from '../../dist/exec/storage/s3/instance-keys.js';
import { httpRequest } from '../../dist/exec/storage/s3/request.js';
import { runAside } from '../../dist/exec/threads/aside.js';
import { FAULTS, KEYS, startS3Server } from '../support/s3-server.js';
import { sha256, signatureOf } from '../support/s3-signature.js';
import { temporaryDirectory } from '../support/server.js';
import { until } from '../support/waiting.js';

const MB = 2 ** 20;
const PREFIX = 'spark.hadoop.fs.s3a.';
const prefixed = (conf) => Object.fromEntries(Object.entries(conf).map(([name, value]) => [PREFIX + name, value]));
const noise = (bytes) => createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(bytes));
const assertSameBytes = (actual, expected) => assert.equal(Buffer.compare(actual, expected), 0, 'the bytes differ');

describe('S3 configuration', () => {
  const configOf = (conf, env = {}) => s3Config(configuredValues(prefixed(conf)), env);
  const ENV = { AWS_REGION: 'eu-west-1', AWS_ACCESS_KEY_ID: 'id', AWS_SECRET_ACCESS_KEY: 's', AWS_SESSION_TOKEN: 't' };

  it('reaches nothing until a region or an endpoint is named', () => {
    assert.throws(() => configOf({}), { code: 'F0000', message: /neither a region nor an endpoint/ });
    assert.throws(() => configOf({ 'endpoint.region': 'x/y' }), { message: /not the name of an S3 region/ });
  });

  it('takes keys from the settings, or else from the environment, and never from both', () => {
    assert.deepEqual(configOf({}, ENV).credentials, { accessKeyId: 'id', secretAccessKey: 's', sessionToken: 't' });
    const own = { accessKeyId: 'a', secretAccessKey: 'b', sessionToken: undefined };
    assert.deepEqual(configOf({ 'access.key': 'a', 'secret.key': 'b' }, ENV).credentials, own);
    assert.throws(() => configOf({ 'access.key': 'a' }, ENV), { message: /must be set together/ });
    const provider = 'org.apache.hadoop.fs.s3a.AnonymousAWSCredentialsProvider';
    assert.equal(configOf({ 'aws.credentials.provider': provider }, ENV).credentials, undefined);
  });

  it('turns to instance metadata only when it is asked to', () => {
    const env = { AWS_REGION: 'eu-west-1', AWS_EC2_METADATA_SERVICE_ENDPOINT: 'http://metadata.invalid' };
    const asked = { 'aws.credentials.provider': 'instance' };
    assert.equal(configOf({}, env).credentials, undefined);
    assert.deepEqual(configOf(asked, env).credentials, { metadataEndpoint: 'http://metadata.invalid' });
    assert.throws(() => configOf(asked, { ...env, AWS_EC2_METADATA_DISABLED: 'true' }), { code: 'F0000' });
  });

  it("gets a role's keys from a stand-in for the metadata service, and renews them near their end", async () => {
    let leases = 0;
    const standIn = createServer(({ method, url, headers }, response) => {
      if (method === 'PUT' && url === '/latest/api/token') return response.end('ticket');
      if (headers['x-aws-ec2-metadata-token'] !== 'ticket') return response.writeHead(401).end();
      if (!url.endsWith('/reader')) return response.end('reader');
      const Expiration = new Date(Date.now() + (leases++ ? 3_600_000 : 1000)).toISOString();
      response.end(JSON.stringify({ AccessKeyId: `id${leases}`, SecretAccessKey: 's', Token: 't', Expiration }));
    });
    await once(standIn.listen(0, '127.0.0.1'), 'listening');
    try {
      const ask = async () => (await instanceKeys(`http://127.0.0.1:${standIn.address().port}`)).accessKeyId;
      assert.deepEqual([await ask(), await ask(), await ask()], ['id1', 'id2', 'id2']);
    } finally {
      standIn.close().closeAllConnections();
    }
  });

  it('names the bucket in the host where a host can hold it', () => {
    const urlOf = (conf, path) => {
      const { server, path: sent } = httpRequest(configOf(conf), { method: 'GET', path });
      return server.origin + sent;
    };
    const endpoint = 'store.invalid:9000';
    assert.equal(urlOf({ endpoint }, 's3://data/a b+c'), 'https://data.store.invalid:9000/a%20b%2Bc');
    assert.equal(urlOf({ endpoint }, 's3://my.data/k'), 'https://store.invalid:9000/my.data/k');
    assert.equal(urlOf({ endpoint, 'path.style.access': 'true' }, 's3://data/k'), 'https://store.invalid:9000/data/k');
    assert.equal(configOf({ 'endpoint.region': 'eu-west-1' }).endpoint, 'https://s3.eu-west-1.amazonaws.com/');
  });

  it('refuses bad locations and endpoints without repeating their secrets', () => {
    const isDiscreet = (error) => error.code === '22023' && !error.message.includes('hunter');
    assert.throws(() => normalS3Path('s3a://id:hunter/2@bucket/key'), isDiscreet);
    assert.throws(() => configOf({ endpoint: 'https://id:hunter2@store.invalid' }), isDiscreet);
    for (const location of ['s3://', 's3://a b/k', 's3://b#x/k', 's3://bucket/../other/k']) {
      assert.throws(() => normalS3Path(location), { code: '22023' });
    }
  });

  it("is tested by a server that signs Amazon's published example as Amazon does", () => {
    const headers = { host: 'examplebucket.s3.amazonaws.com', range: 'bytes=0-9' };
    Object.assign(headers, { 'x-amz-content-sha256': sha256(''), 'x-amz-date': '20130524T000000Z' });
    const claim = { scope: '20130524/us-east-1/s3/aws4_request', signedHeaders: Object.keys(headers) };
    assert.equal(
      signatureOf({ method: 'GET', url: '/test.txt', headers }, claim, 'wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY'),
      'f0e8bdb87c964420e857bd35b5d6ed310bd44f0170aba48dd91039c6036bdb41',
    );
  });
});

describe('files on S3', () => {
  const WORK = new URL('./blocking-work.js', import.meta.url);
  const DATA = noise(12 * MB);
  const cancelFlag = new Int32Array(new SharedArrayBuffer(4));
  let s3, bucket, scratchDirectory, large;

  const callWith = (conf, name, ...args) =>
    runAside(WORK, 'work', [{ conf: { ...s3.conf, ...prefixed(conf) }, scratchDirectory, cancelFlag }, name, args]);
  const call = (name, ...args) => callWith({}, name, ...args);
  const found = async (pattern) => (await call('listFiles', `s3://data/${pattern}`)).map(({ path }) => path.slice(10));
  const isPart = ({ query }) => query.has('partNumber');
  const isCompletion = ({ method, query }) => method === 'POST' && query.has('uploadId');
  const bytesOf = (ranges) =>
    Buffer.concat(ranges.map(({ position, bytes }) => DATA.subarray(position, position + bytes)));

  before(async () => {
    s3 = await startS3Server();
    scratchDirectory = temporaryDirectory();
    bucket = s3.addBucket('data');
    bucket.put('large', DATA);
    large = await call('identify', 's3://data/large');
  });
  beforeEach(() => {
    s3.reset();
    Atomics.store(cancelFlag, 0, 0);
  });
  after(async () => {
    rmSync(scratchDirectory, { recursive: true });
    await s3.stop();
  });

  describe('reading', () => {
    it('gives the right bytes, whatever is read and whatever was expected', async () => {
      const range = fc
        .tuple(fc.nat(DATA.length), fc.oneof(fc.nat(100), fc.nat(MB)))
        .map(([position, bytes]) => ({ position, bytes: Math.min(bytes, DATA.length - position) }));
      const ranges = fc.array(range, { maxLength: 6 });
      const readsRightly = fc.asyncProperty(ranges, fc.option(ranges), async (wanted, expected) =>
        assertSameBytes(await call('readRanges', large, wanted, expected), bytesOf(wanted)),
      );
      await fc.assert(readsRightly, { seed: 1, numRuns: 25 });
    });

    it('joins near ranges into one request, and leaves out far gaps', async () => {
      const chunks = [0, 0.3, 0.6, 5, 5.2].map((at) => ({ position: Math.round(at * MB), bytes: 100_000 }));
      assertSameBytes(await call('readRanges', large, chunks, chunks), bytesOf(chunks));
      assert.deepEqual(s3.requests.map(({ headers }) => headers.range).sort(), [
        'bytes=0-729145',
        'bytes=5242880-5552594',
      ]);
    });

    it('reads ahead of small reads that follow each other', async () => {
      const pieces = Array.from({ length: 768 }, (_, i) => ({ position: i << 14, bytes: 1 << 14 }));
      assertSameBytes(await call('readRanges', large, pieces), DATA);
      assert.ok(s3.requests.length <= 6, `${s3.requests.length} requests`);
    });

    it('fetches nothing twice for a reader that looks ahead', async () => {
      assertSameBytes(await call('readInParts', large, 2 * MB), DATA);
      const lengths = s3.requests.map(({ headers }) =>
        headers.range
          .slice(6)
          .split('-')
          .reduce((first, last) => last - first + 1),
      );
      assert.equal(
        lengths.reduce((sum, bytes) => sum + bytes),
        DATA.length,
      );
    });

    it('takes one request for each small object', async () => {
      for (let i = 10; i < 50; i++) bucket.put(`small/${i}`, Buffer.from([0, i]));
      const files = await call('listFiles', 's3://data/small');
      s3.reset();
      assert.deepEqual(
        await call('readEnds', files),
        files.map((_, i) => i + 10),
      );
      assert.equal(s3.requests.length, 40);
    });

    it('refuses an object that was replaced, even within a second by one of its size', async () => {
      const { time } = bucket.put('changing', 'one');
      const { etag, ...first } = await call('identify', 's3://data/changing');
      bucket.put('changing', 'two').time = time;
      assert.notEqual((await call('identify', first.path)).modified, first.modified);
      const changed = { code: '55000', message: /"s3:\/\/data\/changing": it has changed/ };
      await assert.rejects(call('readWhole', { ...first, etag }), changed);
      assert.equal(s3.requests.at(-1).headers['if-match'], etag);
      await assert.rejects(call('readWhole', first), changed);
      bucket.objects.delete('changing');
      await assert.rejects(call('readWhole', first), { code: '58P01', message: /s3:\/\/data\/changing/ });
    });
  });

  describe('listing', () => {
    const FILES = ['_y=1/d.pq', 'a (1)+é%20&<.pq', 'b[2].pq', 'x=1/c.pq', 'x=2/deep/c.pq'].map(
      (name) => `t [1]/${name}`,
    );
    const OTHERS = ['_SUCCESS', '_temporary/e.pq', 'x=1/', 'x=1_$folder$', 'x=2', ''].map((name) => `t [1]/${name}`);
    before(() => {
      for (const key of [...FILES, 't [1]x/other.pq']) bucket.put(key, key);
      for (const key of [...OTHERS, 'empty/']) bucket.put(key, '');
    });

    it('goes through the pages, with no request for any one object', async () => {
      assert.deepEqual(await found('t [1]'), FILES);
      assert.deepEqual(
        s3.requests.map(({ method }) => method),
        ['HEAD', 'GET', 'GET', 'GET'],
      );
    });

    it('gives identities that can be read, and partitions', async () => {
      const files = await call('listFiles', 's3://data/t [1]');
      for (const [i, file] of files.entries()) assertSameBytes(await call('readWhole', file), Buffer.from(FILES[i]));
      const { partition, ...identity } = files[3];
      assert.deepEqual(partition, [{ name: 'x', text: '1' }]);
      assert.deepEqual(identity, await call('identify', identity.path));
    });

    it('expands globs as a folder on disk does', async () => {
      assert.deepEqual(await found('t [1]/b[2].pq'), [FILES[2]]);
      assert.deepEqual(await found('t [1]/*.pq'), FILES.slice(1, 3));
      assert.deepEqual(await found('t [1]/x=[!1]'), [FILES[4]]);
      assert.equal(s3.requests.at(-1).query.get('prefix'), 't [1]/x=');
      assert.deepEqual(await found('t*/**/c.pq'), FILES.slice(3));
      assert.deepEqual(await found('t [1]/x=2'), [FILES[4]]);
      for (const pattern of ['t [1]/*.csv', 'small/z*', 'empty']) assert.deepEqual(await found(pattern), []);
      for (const pattern of ['nowhere', 'nowhere/*.pq']) await assert.rejects(found(pattern), { code: '58P01' });
    });

    it('lists one level', async () => {
      const entries = await call('listFolder', 's3://data/t [1]');
      assert.deepEqual(
        entries.map(({ name, isFolder }) => name + (isFolder ? '/' : '')),
        ['_SUCCESS', '_temporary/', '_y=1/', 'a (1)+é%20&<.pq', 'b[2].pq', 'x=1/', 'x=2/'],
      );
    });
  });

  describe('writing', () => {
    it('sends a small object whole and a large one in parts', async () => {
      for (const [bytes, parts] of [
        [0, 0],
        [5 * MB, 0],
        [5 * MB + 1, 2],
        [12 * MB, 3],
      ]) {
        s3.reset();
        await call('write', ['s3://data/written'], DATA.subarray(0, bytes));
        assertSameBytes(bucket.objects.get('written').data, DATA.subarray(0, bytes));
        assert.equal(s3.requests.filter(isPart).length, parts);
      }
    });

    it('keeps the bytes of many open objects on disk', async () => {
      const paths = Array.from({ length: 12 }, (_, i) => `s3://data/many/${i}`);
      let spooled;
      s3.fail(FAULTS.slowDown, () => (spooled = readdirSync(scratchDirectory).length));
      await call('write', paths, DATA.subarray(0, 4 * MB));
      assert.ok(spooled > 0);
      assert.deepEqual(readdirSync(scratchDirectory), []);
      for (const path of paths) assertSameBytes(bucket.objects.get(path.slice(10)).data, DATA.subarray(0, 4 * MB));
    });

    it('aborts an upload that fails', async () => {
      s3.fail(FAULTS.denied, ({ query }) => query.get('partNumber') === '2');
      await assert.rejects(call('write', ['s3://data/failed'], DATA), {
        code: '42501',
        message: /s3:\/\/data\/failed/,
      });
      await until(() => bucket.uploads.size === 0, 'the upload is aborted');
      assert.ok(!bucket.objects.has('failed'));
    });

    it('moves and removes trees, and nothing beside them', async () => {
      const names = ['a&b', 'c\u0001', 'd/e f+'];
      for (const key of [...names.map((name) => `from/${name}`), 'from2', 'to2/x']) bucket.put(key, key);
      await call('move', 's3://data/from', 's3://data/to');
      assert.deepEqual(
        [...bucket.keys('from'), ...bucket.keys('to/')],
        ['from2', ...names.map((name) => `to/${name}`)],
      );
      assert.equal(String(bucket.objects.get('to/d/e f+').data), 'from/d/e f+');
      for (let i = 0; i < 7; i++) bucket.beginUpload({ key: `to/left over ${i}` });
      await call('removeTree', 's3://data/to');
      assert.deepEqual([bucket.keys('to'), bucket.uploads.size], [['to2/x'], 0]);
    });
  });

  describe('faults', () => {
    const START = [{ position: 0, bytes: 1000 }];

    it('are retried when reading and listing', async () => {
      for (const name of ['internalError', 'slowDown', 'hangUp', 'cutBody']) {
        const faults = [({ key }) => key === 'large', ({ key }) => key === ''].map((when) =>
          s3.fail(FAULTS[name], when, 2),
        );
        assertSameBytes(await call('readRanges', large, START), bytesOf(START));
        assert.equal((await found('small')).length, 40);
        assert.deepEqual(
          faults.map(({ times }) => times),
          [0, 0],
        );
      }
    });

    it('are retried when writing, even after the answer to the completion is lost', async () => {
      const faults = [
        s3.fail(FAULTS.hangUp, isPart),
        s3.fail(FAULTS.errorInSuccess, isCompletion),
        s3.fail(FAULTS.loseAnswer, isCompletion),
      ];
      await call('write', ['s3://data/retried'], DATA);
      assertSameBytes(bucket.objects.get('retried').data, DATA);
      assert.deepEqual(
        faults.map(({ times }) => times),
        [0, 0, 0],
      );
    });

    it('fail a request that has used its attempts', async () => {
      s3.fail(FAULTS.slowDown, undefined, Infinity);
      await assert.rejects(call('readRanges', large, START), {
        code: '58030',
        message: /data\/large".*SlowDown.*8 attempts/,
      });
      assert.equal(s3.requests.length, 8);
      s3.reset();
      s3.fail(FAULTS.silence, undefined, Infinity);
      const impatient = { 'connection.timeout': '30ms', 'retry.limit': '1' };
      await assert.rejects(callWith(impatient, 'readRanges', large, START), { message: /no answer in 30 ms, after 2/ });
    });

    it('do not hold a cancelled task, whose request is cut and whose upload is aborted', async () => {
      s3.fail(FAULTS.silence, isPart, Infinity);
      const writing = assert.rejects(call('write', ['s3://data/cancelled'], DATA), /cancelled/);
      await until(() => s3.requests.some(isPart), 'a part has arrived');
      Atomics.store(cancelFlag, 0, 1);
      await writing;
      await until(() => bucket.uploads.size === 0 && !s3.requests.some(({ isOpen }) => isOpen), 'nothing is left');
    });

    it('name their cause, and no secret', async () => {
      const ANONYMOUS = { 'aws.credentials.provider': 'anonymous' };
      s3.addBucket('far', { region: 'eu-north-1' });
      const cases = [
        [{}, 's3://missing/k', '58P01', /there is no bucket "missing"/],
        [{}, 's3://far/k', 'F0000', /"s3:\/\/far\/k".* is in region eu-north-1, not us-east-1/],
        [ANONYMOUS, 's3://data/large', '42501', /"s3:\/\/data\/large": access denied/],
        [{ 'secret.key': 'hunter2' }, 's3://data/large', '28000', /SignatureDoesNotMatch/],
        [{ 'session.token': 'hunter2' }, 's3://data/large', '28000', /The token \*+\(redacted\) is not valid/],
      ];
      for (const [conf, path, code, message] of cases)
        await assert.rejects(callWith(conf, 'listFiles', path), { code, message });
      assert.ok(!JSON.stringify(s3.requests).includes(KEYS.secretKey));
      s3.addBucket('open', { isPublic: true }).put('t/k', 'v');
      assert.equal((await callWith(ANONYMOUS, 'listFiles', 's3://open/t')).length, 1);
    });
  });
});

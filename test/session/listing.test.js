import fc from 'fast-check';
import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { parsePartitionFolder, partitionFolder } from '../../dist/catalog/tables/partition-path.js';
import { absoluteLocation, listFiles } from '../../dist/server/session/storage/listing.js';
import { temporaryFolders } from './support.js';

describe('partition folders', () => {
  it('are escaped as Spark escapes them', () => {
    assert.equal(partitionFolder('a=b', '../x y:z%{}+é'), 'a%3Db=..%2Fx y%3Az%25%7B}+é');
    assert.equal(partitionFolder('k', null), 'k=__HIVE_DEFAULT_PARTITION__');
    assert.deepEqual(parsePartitionFolder('k=100%%zz%C3%A9'), { name: 'k', text: '100%%zzé' });
    assert.equal(parsePartitionFolder('plain'), undefined);
  });

  it('are one step of a path, and give back any name and text', () => {
    const texts = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.string({ unit: 'binary-ascii' }),
      fc.constantFrom(null, '', '__HIVE_DEFAULT_PARTITION__', '%2F'),
    );
    const roundTrip = fc.property(fc.string({ minLength: 1 }), texts, (name, text) => {
      const folder = partitionFolder(name, text);
      assert.ok(!folder.includes('/') && !folder.includes('\0'));
      assert.deepEqual(parsePartitionFolder(folder), { name, text });
    });
    fc.assert(roundTrip, { seed: 1, numRuns: 500 });
  });
});

describe('listing a location', () => {
  const newFolder = temporaryFolders();
  const DATA = ['_y=1/d.pq', 'a (1).pq', 'b[2].pq', 'x=1/c.pq', 'x=2/deep/c.pq'];
  let root;
  const found = (location) => listFiles(join(root, location)).map(({ path }) => relative(root, path));

  before(() => {
    root = join(newFolder(), 'odd [name]');
    for (const name of [...DATA, '_SUCCESS', '.a.pq.crc', '_temporary/e.pq', 'x=1/.hidden/f.pq']) {
      mkdirSync(dirname(join(root, name)), { recursive: true });
      writeFileSync(join(root, name), name);
    }
  });

  it('finds all that is under a folder, but for hidden names', () => assert.deepEqual(found(''), DATA));

  it('takes a name that exists as it is', () => {
    assert.deepEqual(found('b[2].pq'), ['b[2].pq']);
    assert.deepEqual(found('_temporary'), ['_temporary/e.pq']);
  });

  it('expands globs', () => {
    assert.deepEqual(found('*.pq'), ['a (1).pq', 'b[2].pq']);
    assert.deepEqual(found('? (1).*'), ['a (1).pq']);
    assert.deepEqual(found('x=[!1]'), ['x=2/deep/c.pq']);
    assert.deepEqual(found('x={1,3}/*'), ['x=1/c.pq']);
    assert.deepEqual(found('**/c.pq'), ['x=1/c.pq', 'x=2/deep/c.pq']);
    assert.deepEqual(found('**'), DATA);
    assert.deepEqual(found('*.csv'), []);
  });

  it('reads partitions below the location only', () => {
    assert.deepEqual(listFiles(join(root, 'x=*'))[1].partition, [{ name: 'x', text: '2' }]);
    assert.deepEqual(listFiles(join(root, 'x=2'))[0].partition, []);
  });

  it('follows links', () => {
    const folder = newFolder();
    symlinkSync(join(root, 'x=1'), join(folder, 'link'));
    assert.equal(listFiles(folder)[0].path, join(folder, 'link', 'c.pq'));
  });

  it('names what is missing or out of reach', () => {
    assert.throws(() => found('nowhere'), { code: '58P01', message: /nowhere"$/ });
    assert.throws(() => found('nowhere/*.pq'), { code: '58P01', message: /nowhere/ });
    for (const below of ['x', '*']) assert.throws(() => found(`a (1).pq/${below}`), { code: '58P01' });
    assert.throws(() => absoluteLocation('gs://bucket/key'), { code: '0A000', message: /gs:\/\// });
    assert.equal(absoluteLocation('s3a://bucket/key/'), 's3://bucket/key');
    assert.throws(() => absoluteLocation(''), { code: '22023' });
    assert.equal(absoluteLocation('file:///data/t/'), '/data/t');
    assert.equal(absoluteLocation('data/t/'), join(process.cwd(), 'data/t'));
  });
});

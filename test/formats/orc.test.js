import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { orc as format } from '../../dist/exec/formats/orc/index.js';
import { identify } from '../../dist/exec/storage/index.js';
import { read, useFiles } from '../csv/support.js';
import { naming, SHARED } from '../sources/support.js';
import { counts, literals, orcFile } from './orc-files.js';
import { fuzz, signedVarint } from './support.js';

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const SINCE_2015 = (iso) => (Date.parse(iso) - Date.UTC(2015, 0, 1)) / 1000;

const EVERY_TYPE = {
  rows: 2,
  zone: 'America/New_York',
  columns: {
    flag: { kind: 'boolean', data: hex('ff 80') },
    byte: { kind: 'byte', present: hex('ff 40'), data: hex('ff 80') },
    long: { kind: 'long', data: literals([-(2n ** 63n), 2n ** 63n - 1n]) },
    double: { kind: 'double', data: Buffer.from(Float64Array.of(0.1, NaN).buffer) },
    code: { kind: 'char', encoding: 1, entries: 2, dictionary: 'a  éb', length: counts([3, 3]), data: counts([1, 0]) },
    price: {
      ...{ kind: 'decimal', precision: 30, scale: 2 },
      data: Buffer.concat([10n ** 25n + 1n, -5].map(signedVarint)),
      secondary: literals([2, 0]),
    },
    day: { kind: 'date', data: literals([-141_428, 19_782]) },
    // Counted from midnight in New York, which is 05:00 in UTC.
    clock: {
      kind: 'timestamp',
      data: literals([SINCE_2015('2024-07-01T11:00Z'), SINCE_2015('1969-12-30T19:00:01Z')]),
      secondary: counts([0x0a, (5 << 3) | 7]),
    },
    instant: { kind: 'instant', data: literals([0, 1]), secondary: counts([0, 0x0c]) },
    either: {
      kind: 'union',
      data: hex('fe 01 00'),
      children: [
        { kind: 'int', data: literals([7]) },
        { kind: 'binary', data: 'ab', length: counts([2]) },
      ],
    },
    lists: {
      kind: 'list',
      present: hex('ff 80'),
      length: counts([3]),
      children: [{ kind: 'short', present: hex('ff a0'), data: literals([1, -2]) }],
    },
  },
};

/** The files' own rows spell bytes, maps, decimals and nanoseconds in another way than SQL does. */
function asSqlPrints(value, type) {
  if (value === null) return null;
  if (type === 'boolean') return value ? 't' : 'f';
  if (type === 'bytea') return `\\x${Buffer.from(value.map(Number)).toString('hex')}`;
  if (type.startsWith('timestamp')) return value.slice(0, 26).replace(/\.?0*$/, '');
  if (typeof value !== 'object') return value;
  const plain = type.startsWith('map') ? Object.fromEntries(value.map((entry) => [entry.key, entry.value])) : value;
  return JSON.stringify(plain).replace(/"(-?\d+)"/g, '$1');
}

describe('ORC files', () => {
  const save = useFiles();
  const orc = (stripes, writing, options) =>
    read(save(orcFile(stripes, writing), 'orc'), { format: 'orc', ...options });

  it("reads the ORC project's files", function () {
    if (!existsSync(SHARED)) this.skip();
    const names = readdirSync(`${SHARED}/orc`).filter((name) => name.endsWith('.orc'));
    assert.ok(names.length >= 6);
    for (const name of names) {
      const { rows, types } = read(`${SHARED}/orc/${name}`, { format: 'orc' });
      const text = gunzipSync(readFileSync(`${SHARED}/orc/${name.replace(/orc$/, 'jsn.gz')}`)).toString();
      const lines = text.replace(/": (-?[\d.]+)/g, '": "$1"').match(/.+/g) ?? [];
      const expected = lines
        .map((line) => JSON.parse(line))
        .map((row) => (typeof row === 'string' ? [row] : Object.values(row)).map((v, i) => asSqlPrints(v, types[i])));
      assert.deepEqual(rows, expected, name);
    }
  });

  it('decodes each kind of run', () => {
    const longs = (rows, encoding, data) =>
      orc([{ rows, columns: { a: { kind: 'long', encoding, data: hex(data) } } }]).rows.join();
    assert.equal(longs(4, 0, '01 ff 02'), '1,0,-1,-2');
    assert.equal(longs(3, 2, '08 01 01'), '-129,-129,-129');
    assert.equal(longs(3, 2, '44 02 3f 00'), '-1,-4,3');
    assert.equal(longs(1, 2, '7e 00 ffffffffffffffff'), '-9223372036854775808');
    assert.equal(longs(4, 2, 'c6 03 14 03 35'), '10,8,5,0');
    assert.equal(longs(3, 2, 'c0 02 01 14'), '-1,9,19');
    // The base is -5, and the second value has a patch of 24 bits, in an entry of 25 that is stored as 26.
    assert.equal(longs(3, 2, '8e 02 17 01 85 00 01 02 40 00 00 c0'), `-5,${3 * 256 + 1 - 5},-3`);
  });

  it('reads every type under every codec', () => {
    for (const codec of ['none', 'zlib', 'snappy', 'lz4', 'zstd']) {
      const { names, rows } = orc([EVERY_TYPE], { codec });
      assert.deepEqual(Object.fromEntries(names.map((name, i) => [name, rows.map((row) => row[i])])), {
        flag: ['t', 'f'],
        byte: [null, '-128'],
        long: ['-9223372036854775808', '9223372036854775807'],
        double: ['0.1', 'NaN'],
        code: ['éb', 'a'],
        price: ['100000000000000000000000.01', '-5.00'],
        day: ['1582-10-04', '2024-02-29'],
        clock: ['2024-07-01 12:00:00.000001', '1969-12-30 19:00:00.5'],
        instant: ['2015-01-01 00:00:00+00', '2015-01-01 00:00:01.0001+00'],
        either: ['{"member0":null,"member1":"\\\\x6162"}', '{"member0":7,"member1":null}'],
        lists: ['{1,NULL,-2}', null],
      });
    }
    assert.equal(orc([EVERY_TYPE], { footer: { 11: 2 } }, { only: ['day'] }).rows[0][0], '1582-10-14');
  });

  it("reads only the wanted columns, and old Hive's by place", () => {
    const columns = { _col0: { kind: 'int', data: literals([4]) }, _col1: { kind: 'int', data: hex('ff') } };
    const schema = { id: 'numeric(12,1)', broken: 'int' };
    assert.deepEqual(orc([{ rows: 1, columns }], {}, { schema, only: ['id'] }).rows, [['4.0']]);
    assert.throws(() => orc([{ rows: 1, columns }], {}, { schema }), { code: 'XX001', message: /column "broken"/ });
  });

  it('gives bounds only where they are certain', () => {
    const double = (value) => Buffer.from(Float64Array.of(value).buffer);
    const columns = {
      int: { kind: 'int', statistics: { 1: 2, 2: { 1: -3n, 2: 9n }, 10: 1 } },
      text: { kind: 'string', statistics: { 1: 3, 4: { 1: 'a', 2: 'z' } } },
      price: { kind: 'decimal', precision: 5, scale: 2, statistics: { 1: 3, 6: { 1: '-1', 2: '2.5' } } },
      withNaN: { kind: 'double', statistics: { 1: 3, 3: { 1: double(1), 2: double(2), 3: double(NaN) } } },
      julian: { kind: 'date', statistics: { 1: 3, 7: { 1: -200_000n, 2: 0n } } },
      contradictory: { kind: 'int', statistics: { 1: 3, 10: 1 } },
    };
    const file = identify(save(orcFile([{ rows: 3, columns }])));
    assert.deepEqual(format.describe(file, format.infer([file], {}).columns, {}).rowGroups[0].columns, [
      { nulls: 1, min: -3, max: 9 },
      { nulls: 0, min: 'a', max: 'z' },
      { nulls: 0, min: -100n, max: 250n },
      { nulls: 0 },
      { nulls: 0 },
      {},
    ]);
  });

  it('refuses what it cannot read, and what has no bound', () => {
    assert.throws(() => orc([EVERY_TYPE], { codec: 'lzo' }), { code: '0A000', message: /LZO/ });
    assert.throws(() => orc([EVERY_TYPE], { footer: { 10: {} } }), { code: '0A000', message: /encryption/ });
    const endless = { kind: 'list', length: counts([2 ** 40]), children: [{ kind: 'struct' }] };
    assert.throws(() => orc([{ rows: 1, columns: { endless } }]), { code: '54000' });
  });

  it('survives damage', () => {
    const path = save(orcFile([EVERY_TYPE]).subarray(0, -1));
    assert.throws(() => read(path, { format: 'orc' }), naming('XX001', path));
    for (const codec of ['none', 'snappy', 'lz4']) fuzz(save(), orcFile([EVERY_TYPE], { codec }), { format: 'orc' });
    const runs = hex('8e 02 17 01 85 00 01 02 40 00 00 c0 c6 03 14 03 35 44 02 3f 00 08 01 01'.repeat(9));
    fuzz(save(), orcFile([{ rows: 117, columns: { a: { kind: 'long', encoding: 2, data: runs } } }]), {
      format: 'orc',
    });
  });
});

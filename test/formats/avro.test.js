import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { crc32, deflateRawSync } from 'node:zlib';
import avsc from 'avsc';
import { zstdCompress } from '../../dist/exec/formats/codecs/zstd-compress.js';
import { read, useFiles } from '../csv/support.js';
import { naming, SHARED } from '../sources/support.js';
import { fuzz, signedVarint, snappyLiteral } from './support.js';

const MARKER = Buffer.from('0123456789abcdef');
const CODECS = {
  null: (data) => data,
  deflate: deflateRawSync,
  zstandard: (data) => Buffer.from(zstdCompress(data)),
  snappy: (data) => Buffer.concat([snappyLiteral(data), Buffer.from(crc32(data).toString(16).padStart(8, '0'), 'hex')]),
};

const sized = (bytes) => Buffer.concat([signedVarint(Buffer.byteLength(bytes)), Buffer.from(bytes)]);
const recordOf = (fields, name = 'row') => ({
  type: 'record',
  name,
  fields: Object.entries(fields).map(([field, type]) => ({ name: field, type })),
});
const logical = (type, logicalType, more) => ({ type, logicalType, ...more });

/** A block is a list of encoded records. */
const container = (schema, blocks, codec = 'null') =>
  Buffer.concat([
    Buffer.from('Obj\x01\x04'),
    ...['avro.schema', JSON.stringify(schema), 'avro.codec', codec, ''].map(sized),
    MARKER,
    ...blocks.flatMap((records) => [
      signedVarint(records.length),
      sized(CODECS[codec](Buffer.concat(records))),
      MARKER,
    ]),
  ]);

function encoded(schema, rows, codec) {
  const type = avsc.Type.forSchema(schema, { wrapUnions: true });
  return container(schema, [rows.map((row) => type.toBuffer(row))], codec);
}

/** A type, a value as avsc takes it, and the text that it should have. */
const CASES = {
  flag: ['boolean', true, 't'],
  nothing: ['null', null, null],
  float: ['float', 1.5, '1.5'],
  double: ['double', 0.1, '0.1'],
  bytes: ['bytes', Buffer.from([0, 255]), '\\x00ff'],
  suit: [{ type: 'enum', name: 'a.Suit', symbols: ['CLUBS', 'HEARTS'] }, 'HEARTS', 'HEARTS'],
  again: [['null', 'a.Suit'], { 'a.Suit': 'CLUBS' }, 'CLUBS'],
  day: [logical('int', 'date'), -1, '1969-12-31'],
  millis: [logical('int', 'time-millis'), 3_600_001, '01:00:00.001'],
  micros: [logical('long', 'time-micros'), 1, '00:00:00.000001'],
  instant: [logical('long', 'timestamp-millis'), -1, '1969-12-31 23:59:59.999+00'],
  local: [logical('long', 'local-timestamp-nanos'), -1, '1969-12-31 23:59:59.999999'],
  price: [logical('bytes', 'decimal', { precision: 5, scale: 2 }), Buffer.from([0xff, 0x38]), '-2.00'],
  wide: [
    logical('fixed', 'decimal', { name: 'w', size: 9, precision: 20 }),
    Buffer.from('010000000000000001', 'hex'),
    '18446744073709551617',
  ],
  big: [logical('bytes', 'big-decimal'), Buffer.from([2, 123, 4]), '1.23'],
  id: [logical('fixed', 'uuid', { name: 'u', size: 16 }), Buffer.alloc(16, 17), '11111111-1111-1111-1111-111111111111'],
  span: [
    logical('fixed', 'duration', { name: 'd', size: 12 }),
    Buffer.from('0100000002000000e8030000', 'hex'),
    '1 mon 2 days 00:00:01',
  ],
  unknown: [logical('string', 'date'), 'é', 'é'],
  number: [['int', 'long'], { int: 7 }, '7'],
  either: [['string', 'null', 'int'], { int: 7 }, '{"member0":null,"member1":7}'],
  tree: [
    { type: 'map', values: { type: 'array', items: recordOf({ x: ['null', 'long'] }, 'leaf') } },
    { k: [{ x: null }, { x: { long: 2 } }] },
    '{"k":[{"x":null},{"x":2}]}',
  ],
};
const casesAt = (place) => Object.fromEntries(Object.entries(CASES).map(([name, parts]) => [name, parts[place]]));
const everyType = (codec) => encoded(recordOf(casesAt(0)), [casesAt(1), casesAt(1)], codec);

describe('Avro files', () => {
  const save = useFiles();
  const avro = (content, options) => read(save(content, 'avro'), { format: 'avro', ...options });

  it("reads the Avro project's files", function () {
    if (!existsSync(SHARED)) this.skip();
    const lines = readFileSync(`${SHARED}/avro/weather.json`, 'utf8').trim().split('\n');
    const expected = lines.map((line) => Object.values(JSON.parse(line)).map(String));
    for (const codec of ['', '-deflate', '-snappy', '-zstd']) {
      assert.deepEqual(read(`${SHARED}/avro/weather${codec}.avro`, { format: 'avro' }).rows, expected);
    }
  });

  it('reads every type under every codec, and passes over each', () => {
    const expected = Object.values(casesAt(2));
    for (const codec of Object.keys(CODECS)) assert.deepEqual(avro(everyType(codec)).rows, [expected, expected]);
    assert.deepEqual(avro(everyType(), { only: ['tree'] }).rows.flat(), [CASES.tree[2], CASES.tree[2]]);
    assert.deepEqual(avro(everyType(), { only: ['flag'] }).rows.flat(), ['t', 't']);
  });

  it('loses nothing of a long', () => {
    const longs = [2n ** 63n - 1n, -(2n ** 63n), 2n ** 53n + 1n, 2n ** 48n, -(2n ** 48n), -1n];
    assert.deepEqual(avro(container('long', [longs.map(signedVarint)])).rows.flat(), longs.map(String));
  });

  it('gives each block to one range', () => {
    const schema = recordOf({ id: 'int', pad: 'bytes' });
    const record = (id, bytes) => Buffer.concat([signedVarint(id), sized(Buffer.alloc(bytes))]);
    // The first block's end moves across the first range's.
    for (let bytes = 2 ** 20 - 26; bytes < 2 ** 20 - 4; bytes += 1) {
      const blocks = [[record(0, bytes)], [record(1, 9)], [record(2, 2 ** 21)], [record(3, 0), record(4, 0)]];
      const { rows, ranges } = avro(container(schema, blocks), { only: ['id'] });
      assert.deepEqual([rows.join(), ranges > 2], ['0,1,2,3,4', true]);
    }
  });

  it('matches differing schemas by name', () => {
    const first = save(encoded(recordOf({ a: 'int', s: recordOf({ x: 'int' }, 's') }), [{ a: 1, s: { x: 2 } }]));
    const later = recordOf({ b: 'string', s: recordOf({ y: 'int', x: 'long' }, 's'), A: 'long' });
    const second = save(encoded(later, [{ b: 'b', s: { y: 3, x: 4 }, A: 5 }]));
    assert.deepEqual(read([first, second], { format: 'avro' }).rows, [
      ['1', '{"x":2,"y":null}', null],
      ['5', '{"x":4,"y":3}', 'b'],
    ]);
    assert.throws(() => read(second, { format: 'avro', schema: { a: 'int' } }), naming('42804', second));
  });

  it('takes names as text, and refuses what has no bound', () => {
    const name = '"]; throw 1; //';
    assert.deepEqual(avro(container(recordOf({ [name]: 'int' }), [[signedVarint(1)]])).names, [name]);
    assert.throws(() => avro(container(recordOf({ next: ['null', 'row'] }), [])), { code: '0A000' });
    assert.throws(() => avro(container('int', [], 'xz')), { code: '0A000', message: /xz/ });
    assert.throws(() => avro(container({ type: 'array', items: 'null' }, [[signedVarint(2 ** 40)]])), {
      code: '54000',
    });
    let doubled = recordOf({}, 'r0');
    for (let i = 1; i < 40; i++) doubled = recordOf({ a: doubled, b: `r${i - 1}` }, `r${i}`);
    assert.throws(() => avro(container(doubled, [])), { code: '0A000' });
  });

  it('survives damage', () => {
    const path = save(everyType().subarray(0, -1));
    assert.throws(() => read(path, { format: 'avro' }), naming('XX001', path));
    fuzz(save(), everyType(), { format: 'avro' });
    const rows = Array.from({ length: 60 }, (_, i) => ({ a: [`${i}`, 'é'], b: { int: i } }));
    const schema = recordOf({ a: { type: 'array', items: 'string' }, b: ['null', 'int'] });
    for (const codec of Object.keys(CODECS)) fuzz(save(), encoded(schema, rows, codec), { format: 'avro' });
  });
});

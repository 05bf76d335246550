// apache-arrow's reader is the judge of what we write.
import { tableFromIPC, Type } from 'apache-arrow';
import fc from 'fast-check';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { arrayOf, mapOf, numeric, structOf } from '../../dist/catalog/types/type.js';
import { ResultChunk } from '../../dist/exec/driver/result-chunk.js';
import { arrow } from '../../dist/exec/formats/arrow/index.js';
import { ArrowStreamEncoder } from '../../dist/exec/formats/arrow/stream-encoder.js';
import { Arena } from '../../dist/exec/memory/arena.js';
import { Memory } from '../../dist/exec/memory/memory.js';
import { readVector, writeVector } from '../../dist/exec/memory/values.js';
import { temporaryFolders } from '../session/support.js';
import { environment, readColumns } from './support.js';

const memory = new Memory(64 << 20);
const MAX_LONG = 2n ** 63n - 1n;

const decimals = (precision, scale) => [
  numeric(precision, scale),
  fc.bigInt(1n - 10n ** BigInt(precision), 10n ** BigInt(precision) - 1n),
];
const instants = fc.oneof(fc.bigInt(-(10n ** 17n), MAX_LONG), fc.constant(MAX_LONG));
const micros = fc.bigInt(-MAX_LONG / 1000n, MAX_LONG / 1000n);
const LEAVES = [
  ...Object.entries({
    boolean: fc.boolean(),
    int2: fc.integer({ min: -32768, max: 32767 }),
    int4: fc.integer(),
    int8: fc.bigInt(-MAX_LONG - 1n, MAX_LONG),
    float4: fc.float(),
    float8: fc.double(),
    text: fc.string({ unit: 'binary', maxLength: 30, size: 'max' }),
    bytea: fc.uint8Array(),
    date: fc.oneof(fc.integer({ min: -2_000_000, max: 3_000_000 }), fc.constant(2 ** 31 - 1)),
    time: fc.bigInt(0n, 86_400_000_000n),
    timestamp: instants,
    timestamptz: instants,
    interval: fc.tuple(fc.integer(), fc.integer(), micros).map(([months, days, micros]) => ({ months, days, micros })),
    uuid: fc.uuid(),
    json: fc.constantFrom('{"a":  1}', '[]'),
    jsonb: fc.constantFrom('{"a": 1}', '"é"'),
  }).map(([kind, values]) => [{ kind }, values]),
  decimals(18, 3),
  decimals(38, 38),
];

const orNull = (values) => fc.option(values, { freq: 4 });
const few = { maxLength: 3 };
const entries = (values) => fc.uniqueArray(fc.tuple(fc.string(), orNull(values)), { ...few, selector: ([key]) => key });

/** A type, with an arbitrary for its values. */
const { typed } = fc.letrec((tie) => ({
  typed: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: fc.constantFrom(...LEAVES), weight: 3 },
    tie('typed').map(([type, values]) => [arrayOf(type), fc.array(orNull(values), few)]),
    tie('typed').map(([type, values]) => [mapOf({ kind: 'text' }, type), entries(values)]),
    fc
      .array(tie('typed'), { ...few, minLength: 1 })
      .map((fields) => [
        structOf(fields.map(([type], i) => ({ field: `f${i}`, type }))),
        fc.tuple(...fields.map(([, values]) => orNull(values))),
      ]),
  ),
}));

const batchesOfOneType = typed.chain(([type, values]) =>
  fc.tuple(fc.constant(type), fc.array(fc.array(orNull(values), { maxLength: 20 }), { ...few, minLength: 1 })),
);

/** In our own terms. Its getters round times to milliseconds, so those are taken from its buffers. */
function valueAt(data, row) {
  if (!data.getValid(row)) return null;
  const { type, values, valueOffsets, children } = data;
  const bytes = (from, to) => Buffer.from(values.buffer, values.byteOffset + from, to - from);
  switch (type.typeId) {
    case Type.Bool:
      return ((values[row >> 3] >> (row & 7)) & 1) === 1;
    case Type.Utf8:
      return bytes(valueOffsets[row], valueOffsets[row + 1]).toString();
    case Type.Binary:
      return new Uint8Array(bytes(valueOffsets[row], valueOffsets[row + 1]));
    case Type.FixedSizeBinary:
      return bytes(16 * row, 16 * row + 16)
        .toString('hex')
        .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
    case Type.Decimal: {
      const value = bytes(16 * row, 16 * row + 16);
      return (value.readBigInt64LE(8) << 64n) + value.readBigUInt64LE(0);
    }
    case Type.Interval: {
      const value = bytes(16 * row, 16 * row + 16);
      return { months: value.readInt32LE(0), days: value.readInt32LE(4), micros: value.readBigInt64LE(8) / 1000n };
    }
    case Type.List:
    case Type.Map:
      return Array.from({ length: valueOffsets[row + 1] - valueOffsets[row] }, (_, i) =>
        valueAt(children[0], valueOffsets[row] + i),
      );
    case Type.Struct:
      return children.map((child) => valueAt(child, row));
    default:
      return values[row];
  }
}

const firstColumn = (bytes) =>
  tableFromIPC(bytes)
    .getChildAt(0)
    .data.flatMap((data) => Array.from({ length: data.length }, (_, row) => valueAt(data, row)));

describe('writing Arrow', () => {
  const newFolder = temporaryFolders();
  const arena = new Arena(memory);
  afterEach(() => arena.release());

  function chunkOf(type, values) {
    const vector = writeVector(memory, values, { type, nullable: values.includes(null) }, (bytes) =>
      arena.allocate(bytes),
    );
    return new ResultChunk(memory, [type], [vector], values.length);
  }

  function streamOf(type, chunks) {
    const encoder = new ArrowStreamEncoder([{ name: '값', type }], environment);
    return Buffer.concat([encoder.schema(), ...chunks.flatMap((chunk) => encoder.batch(chunk)), encoder.end()]);
  }

  function fileOf(path, type, chunks, options) {
    const writer = arrow.writing.create({ memory }, path, [{ name: 'a', type }], options, environment);
    for (const chunk of chunks) writer.append(chunk);
    writer.finish();
    return path;
  }

  it('keeps values of any type, in a stream and in a file, and reads them back', () => {
    const folder = newFolder();
    let count = 0;
    const property = fc.property(batchesOfOneType, ([type, batches]) => {
      const chunks = batches.map((values) => chunkOf(type, values));
      const expected = chunks.flatMap(({ vectors, rows }) => readVector(memory, vectors[0], type, rows));
      assert.deepEqual(firstColumn(streamOf(type, chunks)), expected);
      const options = [{}, { stream: 'true' }, { compression: 'zstd' }][count % 3];
      const path = fileOf(`${folder}/${count++}`, type, chunks, options);
      if (!options.compression) assert.deepEqual(firstColumn(readFileSync(path)), expected);
      assert.deepEqual(readColumns(memory, path), [expected]);
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it('names each type, to Arrow and in SQL', () => {
    const columns = LEAVES.map(([type]) => ({ name: 'same', type }));
    const encoder = new ArrowStreamEncoder(columns, environment);
    const { fields } = tableFromIPC(Buffer.concat([encoder.schema(), encoder.end()])).schema;
    assert.equal(fields.length, columns.length);
    const shown = LEAVES.map(([type]) => {
      const [field] = tableFromIPC(streamOf(type, [])).schema.fields;
      assert.equal(field.name, '값');
      return [field.metadata.get('bulti:type'), field.type, field.metadata.get('ARROW:extension:name') ?? []]
        .flat()
        .join(' / ');
    });
    assert.deepEqual(shown, [
      'boolean / Bool',
      'smallint / Int16',
      'integer / Int32',
      'bigint / Int64',
      'real / Float32',
      'double precision / Float64',
      'text / Utf8',
      'bytea / Binary',
      'date / Date32<DAY>',
      'time without time zone / Time64<MICROSECOND>',
      'timestamp without time zone / Timestamp<MICROSECOND>',
      'timestamp with time zone / Timestamp<MICROSECOND, UTC>',
      'interval / Interval<MONTH_DAY_NANO>',
      'uuid / FixedSizeBinary[16] / arrow.uuid',
      'json / Utf8 / arrow.json',
      'jsonb / Utf8 / arrow.json',
      'numeric(18,3) / Decimal[18e+3]',
      'numeric(38,38) / Decimal[38e+38]',
    ]);
  });

  const sent = (type, values) => firstColumn(streamOf(type, [chunkOf(type, values)]));

  it('pads a char by characters', () => {
    const type = { kind: 'bpchar', length: 3 };
    assert.deepEqual(sent(type, ['', null, '😀', 'abc']), ['   ', null, '😀  ', 'abc']);
    assert.deepEqual(sent(arrayOf(type), [['é', null]]), [['é  ', null]]);
  });

  it('sends minus infinity as the negative of infinity', () => {
    assert.deepEqual(sent({ kind: 'date' }, [-(2 ** 31)]), [1 - 2 ** 31]);
    assert.deepEqual(sent({ kind: 'timestamp' }, [-MAX_LONG - 1n]), [-MAX_LONG]);
  });

  it('refuses an interval that nanoseconds cannot hold', () => {
    const interval = { months: 0, days: 0, micros: MAX_LONG / 1000n + 1n };
    assert.throws(() => sent({ kind: 'interval' }, [interval]), { code: '22008' });
  });

  it('sends nothing of what lies under a NULL', () => {
    for (const [type, values] of [...LEAVES, [arrayOf({ kind: 'int4' }), fc.array(fc.integer())]]) {
      const [shown, ...hidden] = fc.sample(values, { seed: 2, numRuns: 9 });
      const masked = chunkOf(type, [...hidden, shown, null]);
      memory.fill(masked.vectors[0].validity, 0, hidden.length);
      const plain = chunkOf(type, [...hidden.map(() => null), shown, null]);
      assert.deepEqual(streamOf(type, [masked]), streamOf(type, [plain]), type.kind);
    }
  });
});

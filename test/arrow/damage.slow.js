import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { SqlError } from '../../dist/catalog/errors.js';
import { TypeId } from '../../dist/exec/formats/arrow/format.js';
import { byte, flatbuffer, int, long, short } from '../../dist/exec/formats/arrow/write/flatbuffer.js';
import { temporaryFolders } from '../session/support.js';
import { naming } from '../sources/support.js';
import { FencedMemory } from '../support/fenced-memory.js';
import { seededRandom } from '../support/session.js';
import { fixture, readColumns } from './support.js';

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 60);
const memory = new FencedMemory(32 << 20);

function message(kind, header, body = Buffer.alloc(0)) {
  const metadata = flatbuffer([short(4), byte(kind), { table: header }, long(body.length)]);
  return Buffer.concat([Buffer.from(Int32Array.of(-1, metadata.length).buffer), metadata, body]);
}

const field = (id, children = [], parameters = []) => [
  'a',
  byte(1),
  byte(id),
  { table: parameters },
  undefined,
  { tables: children },
];
const pairs = (longs) => ({ longs, perStruct: 2 });
const stream = (column, ...batches) =>
  Buffer.concat([message(1, [undefined, { tables: [column] }]), ...batches, Buffer.alloc(4)]);

describe('damaged Arrow files', () => {
  const newFolder = temporaryFolders();
  let path;
  beforeEach(() => (path = `${newFolder()}/damaged.arrow`));
  afterEach(() => assert.equal(memory.used, 0));

  function read(bytes, options) {
    writeFileSync(path, bytes);
    return readColumns(memory, path, options);
  }

  it('are named wherever they are cut', () => {
    for (const name of ['deltas.arrow', 'deltas.arrows']) {
      const bytes = readFileSync(fixture(name));
      for (let length = 0; length < bytes.length; length += length < 16 || length % 8 === 0 ? 1 : 7) {
        assert.throws(() => read(bytes.subarray(0, length)), naming('XX001', path));
      }
    }
  });

  it('may lack the end of a stream only when that is allowed, and may have nothing after it', () => {
    const bytes = readFileSync(fixture('deltas.arrows'));
    assert.throws(() => read(bytes.subarray(0, -8)), /no end marker.*requireEndMarker/);
    assert.deepEqual(read(bytes.subarray(0, -8), { requireendmarker: 'false' }), read(bytes));
    assert.throws(() => read(Buffer.concat([bytes, bytes])), /bytes follow the end/);
  });

  it('are told from other formats', () => {
    assert.throws(() => read('id,name\n1,someone\n'), /does not start as an Arrow/);
    assert.throws(() => read('FEA1\0\0\0\0FEA1'), { code: '0A000', message: /Feather version 1/ });
  });

  it('are refused if two columns have one name', () => {
    const schema = message(1, [undefined, { tables: [field(TypeId.bool), field(TypeId.utf8)] }]);
    assert.throws(() => read(Buffer.concat([schema, Buffer.alloc(4)])), { code: '0A000', message: /second column/ });
  });

  it('cannot make a few bytes stand for very many', () => {
    const most = 2 ** 31 - 1;
    const offsets = Buffer.from(Int32Array.of(0, most).buffer);
    const nulls = message(3, [long(1), pairs([1, 0, most, most]), pairs([0, 0, 0, 8])], offsets);
    assert.throws(() => read(stream(field(TypeId.list, [field(TypeId.null)]), nulls)), naming('54000', path));

    const claim = Buffer.from(BigInt64Array.of(2n ** 30n, 0n).buffer);
    const packed = message(3, [long(1), pairs([1, 0]), pairs([0, 0, 0, 16]), { table: [byte(1)] }], claim);
    assert.throws(() => read(stream(field(TypeId.int, [], [int(32)]), packed)), naming('XX001', path));

    const wide = field(TypeId.struct, new Array(20_001).fill([]));
    assert.throws(() => read(stream(wide)), naming('54011', path));

    let deep = field(TypeId.null);
    for (let level = 0; level < 100; level++) deep = field(TypeId.list, [deep]);
    assert.throws(() => read(stream(deep)), naming('0A000', path));
  });

  ['types.arrow', 'types-lz4.feather', 'types-zstd.arrows', 'blocks-lz4.feather', 'deltas.arrows'].forEach(
    (name, seed) => {
      it(`give values or an error that names them, whichever bytes change: ${name}`, () => {
        const original = readFileSync(fixture(name));
        const next = seededRandom(seed);
        const random = (limit) => Math.floor(next() * limit);
        let refused = 0;
        for (let round = 0; round < ROUNDS; round++) {
          const bytes = Buffer.from(original);
          for (let changes = 1 + random(3); changes > 0; changes--) {
            const at = random(bytes.length - 4);
            bytes.fill([0, 0xff, 0x7f, random(16), random(256)][random(5)], at, at + 1 + random(2) * random(4));
          }
          try {
            read(bytes);
          } catch (error) {
            if (!(error instanceof SqlError && error.message.includes(path))) throw error;
            refused++;
          }
        }
        assert.ok(refused > ROUNDS / 10 && refused < ROUNDS);
      });
    },
  );
});

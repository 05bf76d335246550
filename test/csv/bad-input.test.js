import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { SqlError } from '../../dist/catalog/errors.js';
import { seededRandom } from '../support/session.js';
import { read, useFiles, workspace } from './support.js';

const FUZZ_RUNS = Number(process.env.BULTI_CSV_RUNS ?? 120);

describe('bad CSV', () => {
  const save = useFiles();
  const schema = { id: 'int', name: 'text', day: 'date' };
  const START = 'id,name,day\r\n1,"two\nlines",2024-01-01\r\n';

  it('is an error with the file, the line and the column', () => {
    const cases = [
      ['2,b', '22P04', 'line 4, column 3 ("day"): the row has 2 fields, not 3'],
      ['2,b,,x', '22P04', 'line 4, column 4: the row has 4 fields, not 3'],
      ['2,"b"c,', '22P04', 'line 4, column 2 ("name"): a quoted value goes on after its closing quote'],
      ['2,"b,', '22P04', 'line 4, column 2 ("name"): a quote is never closed'],
      ['x,b,', '22P02', 'line 4, column 1 ("id"): invalid input syntax for type integer: "x"'],
      ['3000000000,b,', '22003', 'line 4, column 1 ("id"): value "3000000000" is out of range for type integer'],
      ['2,"b\nc",2023-02-29', '22008', 'line 5, column 3 ("day"): date/time field value out of range: "2023-02-29"'],
      ['2,b\0,', '22021', 'line 4: a NUL character, which text cannot hold'],
      [Buffer.of(0x32, 0x2c, 0xe9, 0x2c), '22021', 'line 4: invalid byte sequence for encoding "UTF-8"'],
    ];
    for (const [row, code, message] of cases) {
      const content = Buffer.concat([START, row, '\n9,z,\n'].map((part) => Buffer.from(part)));
      for (const path of [save(content), save(gzipSync(content))]) {
        assert.throws(() => read(path, { schema, encoding: 'utf8', splitSize: 7 }), {
          code,
          message: `CSV file "${path}", ${message}`,
        });
      }
    }
    assert.throws(() => read(save('a,b\n1,\n'), { schema: { a: 'int', b: 'int not null' } }), {
      code: '23502',
      message: /line 2, column 2/,
    });
  });

  it('gives the line of what another encoding cannot decode', () => {
    assert.throws(
      () => read(save(Buffer.from('\ufeffa\nb\n\ud800c\n', 'utf16le'))),
      /line 3: invalid byte sequence for encoding "UTF-16LE"/,
    );
    assert.throws(
      () => read(save(Buffer.from('a\n\xb0\n', 'latin1')), { encoding: 'UHC' }),
      /line 2: invalid byte sequence for encoding "cp949"/,
    );
  });

  it('passes in the lenient modes, which count it', () => {
    const path = save(`${START}x,b,\n3,c\n4,"d,\n5,"e",never\n6,f,\n`);
    for (const [only, rows] of [
      [['name'], [['two\nlines'], ['f']]],
      [['id'], [['1'], ['6']]],
      [[], [[], []]],
    ]) {
      const dropped = read(path, { schema, mode: 'DROPMALFORMED', only });
      assert.deepEqual([dropped.rows, dropped.malformed], [rows, 4]);
    }
    const kept = read(path, { schema: { ...schema, _corrupt_record: 'text' }, mode: 'permissive' });
    assert.equal(kept.malformed, 4);
    assert.deepEqual(kept.rows.slice(1), [
      [null, 'b', null, 'x,b,'],
      ['3', 'c', null, '3,c'],
      ['4', '"d', null, '4,"d,'],
      ['5', 'e', null, '5,"e",never'],
      ['6', 'f', null, null],
    ]);
  });

  it('never bends a late row to the inferred type', () => {
    const padding = 'x'.repeat(2000);
    const cases = [
      ['1', '1.5', /would lose decimals as type bigint/, 'numeric'],
      ['1', '007', /would lose its leading zeros/, 'text'],
      ['1', 'n/a', /invalid input syntax for type bigint/, 'text'],
      ['1.25', '1.255', /would lose decimals/, 'numeric'],
      ['1e3', '0.12345678901234567891', /would lose digits/, 'text'],
      ['2024-01-01', '2024-01-01 10:00', /would lose its time/, 'timestamp without time zone'],
      ['2024-01-01 10:00', '2024-01-01 10:00+09', /would lose its time zone/, 'text'],
    ];
    for (const [usual, late, message, type] of cases) {
      const path = save(gzipSync(`v,w\n${`${usual},${padding}\n`.repeat(600)}${late},x\n`));
      assert.throws(
        () => read(path),
        (error) =>
          message.test(error.message) &&
          /line 602, column 1/.test(error.message) &&
          /samplingRatio/.test(error.details.hint),
      );
      assert.equal(read(path, { samplingRatio: 1 }).types[0], type);
    }
  });

  it('names a gzip file that is cut short or damaged, and a file of another kind', () => {
    const whole = gzipSync(`n\n${Array.from({ length: 500 }, (_, n) => n).join('\n')}\n`);
    const wrongSum = Buffer.from(whole).fill(7, whole.length - 8, whole.length - 4);
    for (const content of [
      whole.subarray(0, 300),
      whole.subarray(0, -1),
      wrongSum,
      Buffer.concat([whole, Buffer.of(0), whole]),
    ]) {
      const path = save(content);
      assert.throws(() => read(path), { code: 'XX001', message: new RegExp(`^gzip file "${path}" is damaged`) });
    }
    assert.throws(() => read(save('PK\x03\x04')), { code: '0A000', message: /Excel workbook/ });
  });

  it('reads a huge field, and refuses one without end in bounded memory', () => {
    const huge = 'ab\n'.repeat(1e6);
    assert.deepEqual(read(save(`a,b\n1,"${huge}"\n2,c\n`), { splitSize: 1e5 }).rows, [
      ['1', huge],
      ['2', 'c'],
    ]);
    const bomb = Array(2000).fill(gzipSync('x'.repeat(2 ** 20)));
    const path = save(Buffer.concat([gzipSync('a,b\n1,"'), ...bomb]));
    assert.throws(() => read(path), { code: '54000', message: /line 2: a row is longer than 64 MB/ });
    assert.throws(() => read(path, { format: 'text', wholetext: true }), { code: '54000' });
  });

  it('meets any bytes with rows or an error, and frees its memory', () => {
    const random = seededRandom(11);
    const oneOf = (items) => items[Math.floor(random() * items.length)];
    const parts = [
      ...',,,,;\t""\\#\n\n\n\r  a1-.:eé',
      '007',
      '1,5',
      '2024-02-30',
      '1/2/2024',
      ' 10:00',
      '9'.repeat(40),
      'x'.repeat(61),
    ];
    const types = [
      'smallint',
      'bigint',
      'numeric(5,2)',
      'numeric',
      'real',
      'date',
      'timestamptz',
      'time',
      'boolean',
      'char(2)',
      'uuid',
      'int[]',
    ];
    let rowsRead = 0;
    for (let run = 0; run < FUZZ_RUNS; run++) {
      const bytes = Buffer.from(Array.from({ length: random() * 200 }, () => oneOf(parts)).join(''));
      const content = random() < 0.2 ? gzipSync(bytes) : bytes;
      if (random() < 0.2) content[Math.floor(random() * content.length)] = random() * 256;
      const options = {
        mode: oneOf(['FAILFAST', 'PERMISSIVE', 'DROPMALFORMED']),
        ...oneOf([
          {},
          { sep: ',,' },
          { sep: ' ' },
          { escape: '\\' },
          { comment: '#' },
          { skipBlankRows: false },
          { skip: 2 },
        ]),
        ...oneOf([{}, { schema: { a: oneOf(types), b: oneOf(types) }, header: false }]),
      };
      const path = save(content);
      const [whole, split] = [1e6, oneOf([5, 40])].map((splitSize) => {
        try {
          return read(path, { ...options, splitSize }).rows;
        } catch (error) {
          if (!(error instanceof SqlError) || !error.message.includes(path)) throw error;
          return undefined;
        }
      });
      if (split) assert.deepEqual(split, whole, JSON.stringify([String(bytes), options]));
      rowsRead += split?.length ?? 0;
      assert.equal(workspace.memory.used, 0);
    }
    assert.ok(rowsRead > FUZZ_RUNS);
  });
});

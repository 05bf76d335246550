import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { read, useFiles } from '../csv/support.js';
import { fuzz } from './support.js';

describe('JSON files', () => {
  const save = useFiles();
  const json = (content, options) => read(save(content, 'json'), { format: 'json', ...options });
  const lines = (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join('');
  const column = (...values) => {
    const { types, rows } = json(values.map((value) => `{"v":${value}}\n`).join(''));
    return [types[0], ...rows.flat()];
  };

  it('gives the same rows in every layout, encoding and split', () => {
    const rows = Array.from({ length: 6000 }, (_, id) => ({ id, text: `é😀"\n${'x'.repeat(id % 90)}`, list: [id] }));
    const expected = rows.map(({ id, text }) => [String(id), text, `{${id}}`]);
    const pretty = rows.map((row) => JSON.stringify(row, null, 2)).join('\r\n');
    const forms = [
      JSON.stringify(rows),
      pretty,
      gzipSync(JSON.stringify(rows, null, '\t')),
      Buffer.from(`\ufeff${lines(rows).replaceAll('\n', '\r\n\r\n')}`, 'utf16le'),
      lines([rows.slice(0, 7), [], rows.slice(7)]),
    ];
    for (const form of forms) assert.deepEqual(json(form, { splitSize: '50KB' }).rows, expected);
    const split = json(`\ufeff${lines(rows).trim()}`, { splitSize: '50KB' });
    assert.ok(split.ranges > 5);
    assert.deepEqual(split.rows, expected);
  });

  it('reads a token wherever the edge of the window cuts it', () => {
    const tail = '{"a":-Infinity,"b":"\\u00e9😀","c":false},{"a":12.5e1}]';
    for (let shift = 0; shift < tail.length + 4; shift++) {
      const schema = { a: 'float8', b: 'text', c: 'boolean' };
      assert.deepEqual(json(`[${' '.repeat(2 ** 18 - 1 - shift)}${tail}`, { schema }).rows, [
        ['-Infinity', 'é😀', 'f'],
        ['125', null, null],
      ]);
    }
    assert.equal(json(lines([{ a: '한'.repeat(400_000) }])).rows[0][0].length, 400_000);
  });

  it('infers types that keep every digit', () => {
    const long = '9223372036854775807';
    assert.deepEqual(column(long, 'null'), ['bigint', long, null]);
    assert.deepEqual(column(`${long}0`, '1'), ['numeric(38,0)', `${long}0`, '1']);
    assert.deepEqual(column('0.30000000000000004', '1', 'NaN'), [
      'double precision',
      '0.30000000000000004',
      '1',
      'NaN',
    ]);
    assert.deepEqual(column('9007199254740993', '0.5'), ['numeric', '9007199254740993', '0.5']);
    assert.deepEqual(column('0.12345678901234567891'), ['numeric(38,20)', '0.12345678901234567891']);
    assert.deepEqual(column(long.repeat(3), '1e999'), ['text', long.repeat(3), '1e999']);
    assert.deepEqual(column(`[${long}]`, '[]'), ['bigint[]', `{${long}}`, '{}']);
  });

  it('infers dates, nested values and mixtures', () => {
    assert.deepEqual(column('"2024-02-29"'), ['date', '2024-02-29']);
    assert.deepEqual(column('"2024-02-29"', '"2024-02-29T01:02:03.5"').slice(1), [
      '2024-02-29 00:00:00',
      '2024-02-29 01:02:03.5',
    ]);
    assert.deepEqual(column('"2024-02-29T09:00:00+09:00"'), ['timestamp with time zone', '2024-02-29 00:00:00+00']);
    assert.deepEqual(column('"007"', '7', 'true', '""'), ['text', '007', '7', 'true', '']);
    assert.deepEqual(column('"a"', '{"b": 1}', '[NaN]'), ['json', '"a"', '{"b": 1}', '["NaN"]']);
    assert.deepEqual(column('{"a":1}', '{"b":[{"c":true}]}').slice(1), [
      '{"a":1,"b":null}',
      '{"a":null,"b":[{"c":true}]}',
    ]);
    const merged = read([save('{"a":1}'), save('[{"A":"x","a":1.5}]')], { format: 'json' });
    assert.deepEqual(merged.names, ['a', 'A']);
    assert.deepEqual(merged.rows.flat(), ['1', null, '1.5', 'x']);
  });

  it('matches declared columns by name, and then in any case', () => {
    const schema = { id: 'int', at: 'timestamptz', data: 'bytea', gone: 'text' };
    const content = '{"ID":"12","at":1.5,"data":"AQI=","more":1}\n{"\\u0069d":1,"Id":2,"data":"\\\\x0102"}';
    const { rows, notices } = json(content, { schema });
    assert.deepEqual(rows, [
      ['12', '1970-01-01 00:00:01.5+00', '\\x0102', null],
      ['1', null, '\\x0102', null],
    ]);
    assert.match(notices.join(), /^no sampled row has the key "gone"/);
    assert.throws(() => json('{"id":""}', { schema }), { code: '22P02' });
    assert.throws(() => json('{"a":1}\n{}', { schema: { a: 'int not null' } }), { code: '23502', message: /line 2/ });
  });

  it("follows Spark's options", () => {
    const content = '{"a":1.5,"b":null,"c":"03/04/2024","d":"2024-01-01"}';
    assert.deepEqual(json(content, { primitivesAsString: true }).types, ['text', 'text', 'text', 'text']);
    assert.deepEqual(json(content, { prefersDecimal: true, dropFieldIfAllNull: true }).types, [
      'numeric',
      'text',
      'date',
    ]);
    assert.equal(json(content, { inferTimestamp: false }).types[3], 'text');
    assert.equal(json(content, { dateFormat: 'dd/MM/yyyy' }).rows[0][2], '2024-04-03');
    assert.equal(json(content, { schema: { c: 'date' }, dateOrder: 'MDY' }).rows[0][0], '2024-03-04');
    assert.throws(() => json(content, { schema: { c: 'date' }, mode: 'PERMISSIVE' }), /day or its month first/);
    const inSeoul = json(content, { schema: { d: 'timestamptz' }, timeZone: 'Asia/Seoul' });
    assert.equal(inSeoul.rows[0][0], '2023-12-31 15:00:00+00');
    assert.throws(() => json('{"a":NaN}', { allowNonNumericNumbers: false }), /found "NaN"/);
    assert.throws(() => json(content, { allowComments: true }), { code: '0A000' });
  });

  it('reads nested values however they are spaced, ordered, escaped and repeated', () => {
    const schema = { v: 'struct<s:text,l:array<struct<n:bigint,t:text>>>' };
    const valueOf = (text) => json(`{"v":${text}}`, { schema }).rows[0][0];
    const expected = valueOf(String.raw`{"s":"a\\\"]}","l":[{"n":1,"t":"[1,{}]"},null,{"n":null,"t":null}]}`);
    assert.equal(expected, String.raw`{"s":"a\\\"]}","l":[{"n":1,"t":"[1,{}]"},null,{"n":null,"t":null}]}`);
    for (const text of [
      String.raw`{ "l" : [ { "t" : [1,{}] , "n" : 1 } , null , { } ] , "\u0073" : "a\\\"]}" }`,
      String.raw`{"ss":{"s":["}\"",[]]},"s":7,"s":"a\\\"]}","L":[{"n":[2],"n":1,"N":3,"t":"[1,{}]"},null,{"x":NaN}]}`,
    ])
      assert.equal(valueOf(text), expected);
    assert.throws(() => valueOf('{"l":[{"n":1,"n":[2]}]}'), /the array \[2\] cannot be read as type bigint/);
  });

  it('names the line and the column of a bad row', () => {
    const cases = [
      ['{"a":1}\n{"é":tru}\n', /line 2, column 6: expected a value, but found "tru"/],
      ['{"a":1}\r\n{"a":1\r\n{"a":2}', /line 2, column 7: expected "," or "}", but found the end of the line/],
      ['[{"a":1},\n {"a":2}', /line 2, column 9: expected "," or "]", but found the end of the file/],
      ['{\n  "a": 1,\n  b: 2\n}', /line 3, column 3: expected a key in double quotes/],
      ['[1]', /line 1, column 2: expected an object as a row/],
      [`{"a":${'['.repeat(5000)}`, /1000 levels/],
      ['{"a":"\\u0000"}', /line 1, column 6 \(key "a"\)/],
      [Buffer.from('\xef\xbb\xbf{"a":1}\n{"a":"\xff"}', 'latin1'), /line 2: invalid byte sequence/],
      ['[]', /no row with a key/],
    ];
    for (const [content, message] of cases) assert.throws(() => json(content), { message });
  });

  it('refuses late values and keys that the sample did not show', () => {
    const late = (row, options) => json(`{"a":1,"s":{"x":1}}\n${row}\n`, { samplingRatio: 0.01, ...options });
    assert.throws(() => late('{"a":1.5}'), /line 2, column 6 \(key "a"\): "1.5" would lose decimals/);
    assert.throws(() => late('{"a":"007"}'), /the string "007" cannot be read as type bigint/);
    assert.throws(() => late('{"a":2,"b":0}', { only: ['a'] }), /line 2, column 8: the key "b" is not in the schema/);
    assert.throws(() => late('{"s":{"y":1}}'), /the key "y" is not in the schema/);
    assert.deepEqual(late('{"a":2,"b":null}').rows[1], ['2', null]);
    assert.equal(late('{"a":2,"b":0}', { mode: 'PERMISSIVE' }).malformed, 1);
  });

  it('lets bad rows pass only on request, and counts them', () => {
    const content = '{"a":\n{"a":1,"b":1}\n{"a":2,"b":"x"}\n7\n{"a":3,"b":3}';
    const schema = { a: 'int', b: 'int', _corrupt_record: 'text' };
    const dropped = json(content, { schema, mode: 'DROPMALFORMED', only: ['a'] });
    assert.deepEqual([dropped.rows, dropped.malformed], [[['1'], ['3']], 3]);
    assert.deepEqual(json(content, { schema, mode: 'PERMISSIVE' }).rows, [
      [null, null, '{"a":'],
      ['1', '1', null],
      ['2', null, '{"a":2,"b":"x"}'],
      [null, null, '7'],
      ['3', '3', null],
    ]);
    assert.throws(() => json('[{"a":1},{"a":},{"a":2}]', { schema, mode: 'DROPMALFORMED' }), /column 15/);
  });

  it('takes just the texts that JSON.parse takes', () => {
    const edit = fc.tuple(fc.nat(), fc.constantFrom('', ...'{}[]",:\\0-.eu tn\t'));
    const outcome = (work) => {
      try {
        return work();
      } catch (error) {
        if (error instanceof SyntaxError || error.code === '22P02') return 'malformed';
        throw error;
      }
    };
    const agrees = (value, edits) => {
      const edited = edits.reduce((text, [at, put]) => text.toSpliced(at % text.length, 1, put), [...value]).join('');
      const content = `{"v":[${edited}]}`;
      const ours = () => JSON.parse(json(content, { schema: { v: 'json' } }).rows[0][0]);
      assert.deepEqual(
        outcome(ours),
        outcome(() => JSON.parse(content).v),
      );
    };
    fc.assert(fc.property(fc.json({ maxDepth: 3 }), fc.array(edit, { maxLength: 2 }), agrees), {
      seed: 6,
      numRuns: 300,
    });
  });

  it('survives damage', () => {
    const rows = [1, 2, 3].map((id) => ({ id, at: '2024-01-01', s: { x: [1.5, null], y: 'é\n' }, ok: true }));
    fuzz(save(), lines(rows), { format: 'json' });
    fuzz(save(), lines(rows), { format: 'json', mode: 'PERMISSIVE', samplingRatio: 0.1 });
    fuzz(save(), JSON.stringify(rows, null, 1), { format: 'json' });
  });
});

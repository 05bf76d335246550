// Files as people save them.
import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { read, useFiles } from './support.js';

const CLEAN = `id,name,amount,day,zip
1,José Müller,1234.50,2024-03-25,01234
2,"Ann, ""A""",-7.25,2024-04-03,99999
3,,1000000.00,2023-12-31,00501
`;
const ROWS = [
  ['1', 'José Müller', '1234.50', '2024-03-25', '01234'],
  ['2', 'Ann, "A"', '-7.25', '2024-04-03', '99999'],
  ['3', null, '1000000.00', '2023-12-31', '00501'],
];

const separated = (delimiter, text = CLEAN) => text.replace(/,(?! )/g, delimiter);
const dated = (spelling) => CLEAN.replace(/(\d{4})-(\d\d)-(\d\d)/g, spelling);
const decimalCommas = separated(';').replaceAll('.', ',');

const SAVED = {
  'a byte-order mark': `\ufeff${CLEAN}`,
  'UTF-16 with a mark': iconv.encode(separated('\t'), 'utf16le', { addBOM: true }),
  'UTF-16 without a mark': iconv.encode(CLEAN, 'utf16be'),
  'UTF-32': iconv.encode(CLEAN, 'utf32le', { addBOM: true }),
  'Windows-1252': iconv.encode(CLEAN, 'windows-1252'),
  'gzip in two members, padded': Buffer.concat([
    gzipSync(CLEAN.slice(0, 40)),
    gzipSync(CLEAN.slice(40)),
    Buffer.alloc(9),
  ]),
  CRLF: CLEAN.replaceAll('\n', '\r\n'),
  CR: CLEAN.replaceAll('\n', '\r'),
  'no last line break': CLEAN.trimEnd(),
  "DOS's end mark": `${CLEAN}\x1a`,
  'blank rows': `\n${CLEAN.replace('\n2', '\n\n  \n,,,,\n2')},,,,\n\n`,
  'a title': `Sales, first quarter\n\n${CLEAN}`,
  'a padded title': `Sales,,,,\nExported:,2024-05-01,,,\n,,,,\n${CLEAN}`,
  'spaces around names': CLEAN.replace('id,name,amount', ' id , name,amount '),
  'a space after each delimiter': separated(', '),
  'trailing delimiters': CLEAN.replaceAll('\n', ',,\n'),
  'trailing delimiters in the data alone': CLEAN.replace(/(\d)\n/g, '$1,\n'),
  bars: separated('|'),
  "Excel's sep line": `sep=^\r\n${separated('^')}`,
  'semicolons with decimal commas': decimalCommas,
  'points between thousands': decimalCommas.replace('1234,', '1.234,').replace('1000000', '1.000.000'),
  'spaces between thousands': decimalCommas.replace('1234,', '1\u202f234,').replace('1000000', '1 000 000'),
  'commas between thousands': CLEAN.replace('1234.50', '"1,234.50"').replace('1000000.00', '"10,00,000.00"'),
  'brackets for a minus': CLEAN.replace('-7.25', '(7.25)'),
  "Spark's backslashes": CLEAN.replace('""A""', '\\"A\\"'),
  'the day first': dated('$3/$2/$1'),
  'the month first': dated('$2/$3/$1'),
  'dotted dates': dated('$3.$2.$1'),
  'Korean dates': dated('$1년 $2월 $3일'),
  'named months': CLEAN.replace('2024-03-25', '25-Mar-2024').replace('2024-04-03', '"April 3, 2024"'),
};

describe('CSV as people save it', () => {
  const save = useFiles();
  const typesOf = (...values) => read(save(`k,v\n${values.map((value) => `k,${value}\n`).join('')}`));

  for (const [name, content] of Object.entries({ 'nothing odd': CLEAN, ...SAVED })) {
    it(`gives the same table with ${name}`, () => {
      const { names, types, rows } = read(save(content));
      assert.deepEqual(names, ['id', 'name', 'amount', 'day', 'zip']);
      assert.deepEqual(types, ['bigint', 'text', 'numeric(18,2)', 'date', 'text']);
      assert.deepEqual(rows, ROWS);
    });
  }

  it('guesses a code page, and says so', () => {
    const samples = {
      cp949: '김민준 서울',
      cp932: 'さくら 東京タワー',
      'windows-1251': 'Иван Петров',
      gb18030: '张伟 北京市',
      'windows-1252': 'Größe 5 €',
    };
    for (const [encoding, text] of Object.entries(samples)) {
      const path = save(iconv.encode(`id,name\n1,${text}\n`, encoding));
      const { rows, notices } = read(path);
      assert.deepEqual(rows, [['1', text]]);
      assert.match(notices[0], new RegExp(`read as ${encoding}, which is a guess; the option encoding`));
      assert.deepEqual(read(path, { encoding }).notices, []);
    }
  });

  it('names empty and repeated columns', () => {
    assert.deepEqual(read(save(',a,A,a_2,a\n1,2,3,4,5\n')).names, ['_c0', 'a', 'A_3', 'a_2', 'a_4']);
  });

  it('tells a header from data', () => {
    const bare = read(save('1,Ann\n2,Bob\n'));
    assert.deepEqual([bare.names, bare.rows.length], [['_c0', '_c1'], 2]);
    assert.match(bare.notices[0], /read as data; the option header/);
    assert.deepEqual(read(save('city,2023,2024\nOslo,5,6\nRome,7,8\n')).names, ['city', '2023', '2024']);
    assert.equal(read(save('a,b\nc,d\n'), { header: false }).rows.length, 2);
    assert.equal(read(save('a,b\nc,d\n'), { schema: { x: 'text', y: 'text' } }).rows.length, 2);
    assert.deepEqual(read(save('a,b\n')).names, ['a', 'b']);
  });

  it('keeps every digit', () => {
    const cases = [
      ['text', '007', '12'],
      ['text', '+4930123456'],
      ['bigint', '9223372036854775807', '-9223372036854775808'],
      ['text', '12345678901234567890123'],
      ['numeric', '0.1', '2.25', '3'],
      ['numeric(38,10)', '1234567890123456789012345.0123456789'],
      ['text', `0.${'123456789'.repeat(5)}`],
      ['double precision', '0.30000000000000004', '1e-07', 'NaN'],
      ['text', '2024-01-01 00:00:00.123456789'],
      ['timestamp with time zone', '2024-01-01 00:00:00.5+00'],
      ['time without time zone', '23:59:59'],
    ];
    for (const [type, ...values] of cases) {
      const { types, rows } = typesOf(...values);
      assert.deepEqual([types[1], ...rows.map((row) => row[1])], [type, ...values]);
    }
  });

  it('reads times whose half of the day comes first', () => {
    const { rows } = read(save('at\n2024-03-05 오후 2:30:00\n2024. 3. 5. 오전 12:05\n2024/3/5 午後 12:00\n'));
    assert.deepEqual(rows.flat(), ['2024-03-05 14:30:00', '2024-03-05 00:05:00', '2024-03-05 12:00:00']);
  });

  it("takes DuckDB's names for the delimiter and for NULL", () => {
    assert.deepEqual(read(save('a^b\n1^NA\n'), { delim: '^', nullstr: 'NA' }).rows, [['1', null]]);
  });

  it('keeps ambiguous dates as text, and names the option', () => {
    const path = save('id,day\n1,03/04/2024\n');
    assert.deepEqual(read(path).rows, [['1', '03/04/2024']]);
    assert.match(read(path).notices[0], /"03\/04\/2024" may have its day or its month first; the option dateFormat/);
    assert.deepEqual(read(path, { dateFormat: 'dd/MM/yyyy' }).rows, [['1', '2024-04-03']]);
    assert.deepEqual(read(save('t\n03/04/2024 10:00\n'), { dateFormat: 'dd/MM/yyyy' }).rows, [['2024-04-03 10:00:00']]);
    assert.deepEqual(read(save('d,n\n20240403,20240403\n20240404,7\n'), { dateFormat: 'yyyyMMdd' }).types, [
      'date',
      'bigint',
    ]);
    assert.deepEqual(read(path, { dateOrder: 'mdy' }).rows, [['1', '2024-03-04']]);
    for (const mode of ['FAILFAST', 'PERMISSIVE']) {
      assert.throws(() => read(path, { schema: { id: 'int', day: 'date' }, mode }), {
        code: '22007',
        message: /line 2, column 2 .* dateFormat/,
      });
    }
    assert.deepEqual(read([path, save('id,day\n2,25/04/2024\n')]).rows[0], ['1', '2024-04-03']);
  });

  it('keeps ambiguous numbers as text, and names the option', () => {
    const path = save('id;n\n1;1.234\n');
    assert.deepEqual(read(path).types, ['bigint', 'text']);
    assert.match(read(path).notices[0], /"1.234" may have decimals or thousands; the option decimal/);
    assert.deepEqual(read(path, { decimal: ',' }).rows, [['1', '1234']]);
    assert.deepEqual(read(path, { decimal: '.' }).rows, [['1', '1.234']]);
    assert.throws(
      () => read(path, { schema: { id: 'int', n: 'numeric' } }),
      /may be 1.234 or 1234; the option decimal/,
    );
    assert.deepEqual(read(save('a;b\n1.234;0,5\n')).rows, [['1234', '0.5']]);
  });

  it('finds points between thousands that first come far down', () => {
    const top = `k,n\n${'a,5\n'.repeat(100)}a,2.000\n`;
    assert.deepEqual(read(save(`${top}a,3.000.000\n`)).rows.slice(-2), [
      ['a', '2000'],
      ['a', '3000000'],
    ]);
    assert.throws(() => read(save(top), { schema: { k: 'text', n: 'int' } }), /may be 2.000 or 2000/);
  });

  it('says why a column of numbers is text, and when a total is among the rows', () => {
    assert.match(typesOf(1, 'n/a', 3).notices[0], /because of "n\/a".*nullValue/);
    assert.match(read(save('k,v\na,1\nTotal,1\n')).notices[0], /ends with a row "Total"/);
  });

  it('matches files by their names, whatever their dialects', () => {
    const files = [
      save('id,price\n1,2.5\n'),
      save(gzipSync('Note;PRICE ;id\r\nx;3,25;2\r\n')),
      save(''),
      save('id\tprice\n3\t4\n'),
    ];
    const { names, rows } = read(files);
    assert.deepEqual(names, ['id', 'price', 'Note']);
    assert.deepEqual(rows, [
      ['1', '2.5', null],
      ['2', '3.25', 'x'],
      ['3', '4', null],
    ]);
  });

  it('matches a file by position if it has no header, or when told to', () => {
    const headed = save('id,price\n2,5\n');
    for (const { names, rows } of [
      read([save('1,4\n'), headed]),
      read([save('id,price\n1,4\n'), save('a,b\n2,5\n')], { enforceSchema: true }),
    ]) {
      assert.deepEqual(
        [names, ...rows],
        [
          ['id', 'price'],
          ['1', '4'],
          ['2', '5'],
        ],
      );
    }
  });

  it('matches declared columns by name, or else by position', () => {
    const path = save('a,b\n1,2\n');
    assert.deepEqual(read(path, { schema: { b: 'int', a: 'int' } }).rows, [['2', '1']]);
    assert.deepEqual(read(path, { schema: { b: 'int' } }).rows, [['2']]);
    assert.deepEqual(read(path, { schema: { x: 'int', y: 'int' } }).rows, [['1', '2']]);
    assert.deepEqual(read(path, { schema: { b: 'int', a: 'int' }, enforceSchema: true }).rows, [['1', '2']]);
    assert.throws(() => read(path, { schema: { b: 'int', c: 'int' } }), { code: '22P04', message: /do not match/ });
  });

  it('follows its options', () => {
    const rowsOf = (content, options) => read(save(content), options).rows;
    assert.deepEqual(
      rowsOf("x\n#it's\na||b\n'1||2'||NA\n#\n'NA'||\n", {
        skip: 1,
        comment: '#',
        sep: '||',
        quote: "'",
        nullValue: 'NA',
      }),
      [
        ['1||2', null],
        ['NA', ''],
      ],
    );
    assert.deepEqual(
      rowsOf('a,b\n"x, y \n', { quote: '', ignoreLeadingWhiteSpace: true, ignoreTrailingWhiteSpace: true }),
      [['"x', 'y']],
    );
    assert.deepEqual(rowsOf('a,b\n1,2\n,\n\n', { skipBlankRows: false }), [
      ['1', '2'],
      [null, null],
    ]);
    assert.deepEqual(rowsOf('a\r\n1\r\n\r\n', { skipBlankRows: false }), [['1'], [null]]);
    assert.deepEqual(rowsOf('t\n24|03|05 1PM\n', { sep: ',', timestampFormat: 'yy|MM|dd ha' }), [
      ['2024-03-05 13:00:00'],
    ]);
    assert.deepEqual(read(save('a\n1\n'), { inferSchema: false }).types, ['text']);
    assert.deepEqual(rowsOf('a,b\tc\nx,y\t3\n', { format: 'tsv' }), [['x,y', '3']]);
    assert.throws(() => rowsOf('a\n', { heder: true }), { code: '0A000', message: /heder/ });
    for (const bad of [
      { header: 'maybe' },
      { sep: '' },
      { quote: 'ab' },
      { encoding: 'klingon' },
      { mode: 'x' },
      { skip: -1 },
    ]) {
      assert.throws(() => rowsOf('a\n', bad), { code: '22023' });
    }
  });

  it('reads plain text by the line, or whole', () => {
    const text = 'a,"b\r\n\nç\rlast';
    for (const content of [text, gzipSync(iconv.encode(text, 'utf16le', { addBOM: true }))]) {
      for (const splitSize of [1, 3, 100])
        assert.deepEqual(read(save(content), { format: 'text', splitSize }).rows, [['a,"b'], [''], ['ç'], ['last']]);
      assert.deepEqual(read(save(content), { format: 'text', wholetext: true }).rows, [[text]]);
    }
    assert.deepEqual(read(save(''), { format: 'text' }).rows, []);
  });
});

// The types that queries are made of, each with ordinary values, which often meet in joins, and extreme ones.

const words = (text) => text.split(' ');
const list = (text) => text.split('|');
const type = (sql, ordinary, extreme) => ({ sql, ordinary, extreme });

const JSON_VALUES = list(
  '{"a": 1, "b": "x"}|{"b":[1,2,{"a":null}],"a":{"b":"é"}}|[1, 2, 3]|["a", "b", null]|{"a": [true, 2.5], "é": {}}|"a"|1|true',
);
const JSON_EXTREMES = list(
  'null|{}|[]|[[], [[1]]]| {"a":1, "a" : 2} |{"": "", "aa": 0, "b": -7}|"\\u00e9\\n\\"\\ud83d\\ude00"|-1.25e3|12345678901234567890.5',
);

export const TYPES = {
  bool: type('boolean', words('t f'), words('t f')),
  int2: type('smallint', words('0 1 2 3 -1 7 10 -5'), words('32767 -32768 255 -129 181')),
  int4: type('integer', words('0 1 2 3 -1 7 100 -42'), words('2147483647 -2147483648 65536 46341 -32769 16777217')),
  int8: type(
    'bigint',
    words('0 1 2 3 -1 7 1000 -99'),
    words('9223372036854775807 -9223372036854775808 2147483648 -4294967296 9007199254740993 3037000500'),
  ),
  float4: type(
    'real',
    words('0 1 2 -1 0.5 2.5 0.1 -7.25'),
    words('NaN Infinity -Infinity -0 3.4028235e38 1e-45 16777216 2147483648 1e6 1.17549435e-38'),
  ),
  float8: type(
    'double precision',
    words('0 1 2 -1 0.5 1.5 0.1 -123.456'),
    words('NaN Infinity -Infinity -0 1.7976931348623157e308 5e-324 9223372036854775808 -2147483648.5 1e15 1e-5'),
  ),
  dec9: type('numeric(9,2)', words('0 1 2 -1 0.5 2.5 19.99 -0.05'), words('9999999.99 -9999999.99 0.01 32767.5')),
  dec18: type(
    'numeric(18,4)',
    words('0 1 3 -1 0.5 0.1 1234.5678 -2.5'),
    words('99999999999999.9999 -99999999999999.9999 0.0001 2147483647.5'),
  ),
  dec30: type(
    'numeric(30,10)',
    words('0 1 2 -1 0.5 19.99 3.1415926536 -1000000.005'),
    words('99999999999999999999.9999999999 -9223372036854775808.5 0.0000000001 1844674407.3709551616'),
  ),
  dec38: type(
    'numeric(38,0)',
    words('0 1 2 -1 7 1000'),
    words(`${'9'.repeat(38)} -${'9'.repeat(38)} 18446744073709551616 -9223372036854775809`),
  ),
  plain: type('numeric', words('0 1 2 -1 0.5 19.99 100 -0.125'), words('1000000000000000000 -0.0000000000000001')),
  // Any expression on the first three numerics. No table has a column of it.
  numeric: type('numeric', [], []),
  text: type('text', list('a|b|ab|abc|A|Hello World|é|1|a,b,c|banana|twelve bytes|thirteen byte'), [
    ...list('| |a | a|%|a_c|it\'s|"q"|a\\b|NULL|{}|-12|1.5|true|2024-03-10|Ünïcödé|한국어 텍스트|😀a😀|\uffee|a\nb\tc'),
    'a long prefix that is shared, then é',
    'a long prefix that is shared, then z',
    'xy'.repeat(70),
  ]),
  varchar: type('varchar(5)', list('a|b|ab|abc|A|é|1'), list('|a |abcde|한국어텍스|😀😀|  ')),
  char: type('char(4)', list('a|b|ab|abc|A|é|1'), list('| a|abcd|한국|😀')),
  bytea: type('bytea', words('a ab \\x00 \\x0102 \\xc3a9'), [
    '',
    '\\xff',
    '\\x6100',
    '\\x80005c27',
    `\\x${'fe01'.repeat(10)}`,
  ]),
  date: type(
    'date',
    words('2024-01-31 2024-02-29 2024-03-10 2024-11-03 2023-12-31 2021-01-03 2000-01-01 1999-12-31'),
    list(
      'infinity|-infinity|0001-01-01|0001-12-31 BC|4000-03-01 BC|9999-12-31|1969-12-31|1582-10-10|1900-02-28|200000-06-15',
    ),
  ),
  time: type('time', words('00:00 12:00 02:30 08:15:30.5 18:45:01'), words('24:00 23:59:59.999999 00:00:00.000001')),
  timestamp: type(
    'timestamp',
    list(
      '2024-01-31|2024-02-29 12:00|2024-03-10 02:30|2024-11-03 01:30|2024-03-31 02:30|2023-12-31 23:59:59.5|2000-01-01',
    ),
    list(
      'infinity|-infinity|0001-01-01|0044-03-15 12:00 BC|9999-12-31 23:59:59.999999|1969-12-31 23:59:59.999999|1883-11-18 12:01',
    ),
  ),
  timestamptz: type(
    'timestamptz',
    list(
      '2024-01-31|2024-03-10 06:59:59+00|2024-03-10 07:00+00|2024-11-03 05:30+00|2024-11-03 06:30+00|2024-03-09 02:30|2024-10-27 00:30+00|2024-10-27 01:30+00|2000-01-01',
    ),
    list(
      'infinity|-infinity|0001-01-01 00:00+00|0044-03-15 12:00 BC|9999-12-31 23:59:59.999999+00|1970-01-01 00:00+00|1850-06-01|2100-07-04 12:00:00.25',
    ),
  ),
  interval: type(
    'interval',
    list('0|1 day|24 hours|1 mon|30 days|1 hour|-1 day|1 year 2 mons 3 days 04:05:06.5|90 minutes'),
    list(
      '1 mon -30 days|-1 year +1 day -00:00:01|0.000001 seconds|-0.5 seconds|1000 years|100000 days|1000000 hours|-13 mons',
    ),
  ),
  uuid: type(
    'uuid',
    words(
      'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11 00000000-0000-0000-0000-000000000001 7fffffff-0000-4000-8000-000000000000',
    ),
    ['0'.repeat(32), 'F'.repeat(32), '{80000000-0000-0000-0000-0000000000ff}'],
  ),
  json: type('json', JSON_VALUES, JSON_EXTREMES),
  jsonb: type('jsonb', JSON_VALUES, JSON_EXTREMES),
  ints: type(
    'integer[]',
    words('{1} {1,2} {1,2,3} {3,1,2} {2,2} {0,-1}'),
    words('{} {NULL} {1,NULL} {2147483647,-2147483648} {256,1}'),
  ),
  texts: type(
    'text[]',
    words('{a} {a,b} {b,a,ab} {é,A} {b,0}'),
    list('{}|{NULL}|{a,NULL}|{""}|{"NULL","a b","\\"",😀}|{"a,b","{"}'),
  ),
};

export const TYPE_NAMES = Object.keys(TYPES);
export const STORED_TYPES = TYPE_NAMES.filter((name) => name !== 'numeric');
export const WITH_EQUALITY = TYPE_NAMES.filter((name) => name !== 'json');
/** The manual gives jsonb an order of its own. */
export const WITH_ORDER = WITH_EQUALITY.filter((name) => name !== 'jsonb');

/** The text of a value, or null. */
export function randomValue(random, name) {
  if (random.chance(18)) return null;
  return random.pick(random.chance(25) ? TYPES[name].extreme : TYPES[name].ordinary);
}

export const quote = (text) => (text === null ? 'NULL' : `'${text.replaceAll("'", "''")}'`);

/** SQL leaves open which of two equal values, such as 0 and -0, stands for both. This gives both one form. */
export function canonical({ sql, type: name }) {
  if (name === 'float4' || name === 'float8') return { sql: `(${sql} + 0::${name})`, type: name };
  return { sql: name === 'interval' ? `justify_interval(${sql})` : sql, type: name };
}

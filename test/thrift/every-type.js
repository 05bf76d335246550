const WIDE = '12345678901234567890123456789.123';
const UUID = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11';
const micros = (iso, more = 0) => BigInt(Date.parse(iso)) * 1000n + BigInt(more);

/**
 * A value of every type, with the type that Hive's clients are told. `text` is PostgreSQL's form, and CSV's. `value` is
 * what the others give, unless they have an entry of their own, and by default it is the text.
 */
// prettier-ignore
export const EVERY_TYPE = [
  ['true', 'BOOLEAN', 't', { value: true }],
  ['CAST(-32768 AS smallint)', 'SMALLINT', '-32768', { value: -32768 }],
  ['CAST(-2147483648 AS int)', 'INT', '-2147483648', { value: -2147483648 }],
  ['CAST(-9007199254740993 AS bigint)', 'BIGINT', '-9007199254740993', { value: -9007199254740993n, json: '-9007199254740993' }],
  ['CAST(0.1 AS real)', 'FLOAT', '0.1', { value: 0.1, arrow: Math.fround(0.1) }],
  ["CAST('-1.5e300' AS float8)", 'DOUBLE', '-1.5e+300', { value: -1.5e300 }],
  ["CAST('NaN' AS float8)", 'DOUBLE', 'NaN', { value: NaN, json: 'NaN' }],
  ['CAST(-0.5 AS decimal(10,2))', 'DECIMAL', '-0.50', { json: -0.5, arrow: -50n, qualifiers: { precision: 10, scale: 2 } }],
  [`CAST('${WIDE}' AS decimal(38,3))`, 'DECIMAL', WIDE, { arrow: BigInt(WIDE.replace('.', '')), qualifiers: { precision: 38, scale: 3 } }],
  ["CAST('불티, \"🔥\"' AS text)", 'STRING', '불티, "🔥"'],
  ["CAST('' AS text)", 'STRING', ''],
  ["CAST('ab' AS varchar(5))", 'VARCHAR', 'ab', { qualifiers: { characterMaximumLength: 5 } }],
  ["CAST('ab' AS char(4))", 'CHAR', 'ab  ', { qualifiers: { characterMaximumLength: 4 } }],
  ["unhex('00ff80')", 'BINARY', '\\x00ff80', { value: Buffer.from([0, 255, 128]), json: '\\x00ff80' }],
  ["DATE '0987-02-03'", 'DATE', '0987-02-03', { arrow: Date.parse('0987-02-03') }],
  ["CAST('2024-02-29 01:02:03.0045' AS timestamp_ntz)", 'TIMESTAMP', '2024-02-29 01:02:03.0045', { arrow: micros('2024-02-29T01:02:03Z', 4500) }],
  ["CAST('2024-02-29 10:00:00+09' AS timestamptz)", 'TIMESTAMP', '2024-02-29 01:00:00+00', { thrift: '2024-02-29 01:00:00', arrow: micros('2024-02-29T01:00Z') }],
  ["CAST('01:02:03.5' AS time)", 'STRING', '01:02:03.5', { arrow: 3_723_500_000n }],
  ["CAST('1 month 2 days 3 hours' AS interval)", 'STRING', '1 mon 2 days 03:00:00', { arrow: [1, 2, 10_800_000_000_000n] }],
  [`CAST('${UUID}' AS uuid)`, 'STRING', UUID, { arrow: Buffer.from(UUID.replaceAll('-', ''), 'hex') }],
  ['CAST(\'{"a": [1]}\' AS json)', 'STRING', '{"a": [1]}', { json: { a: [1] } }],
  ['CAST(\'{"b":1,"a":2}\' AS jsonb)', 'STRING', '{"a": 2, "b": 1}', { json: { a: 2, b: 1 } }],
  ['ARRAY[1, NULL, 3]', 'ARRAY', '{1,NULL,3}', { value: [1, null, 3], thrift: '[1,null,3]' }],
  ["map('k\"', 7)", 'MAP', '{"k\\"":7}', { value: { 'k"': 7 }, thrift: '{"k\\"":7}' }],
  ["named_struct('n', 1, 'list', ARRAY['x'])", 'STRUCT', '{"n":1,"list":["x"]}', { value: { n: 1, list: ['x'] }, thrift: '{"n":1,"list":["x"]}' }],
].map(([sql, hiveType, text, more]) => ({ sql, hiveType, text, value: text, qualifiers: {}, ...more }));

/** `form` is `text`, `thrift`, `json` or `arrow`. */
export const everyValueAs = (form) => EVERY_TYPE.map((entry) => entry[form] ?? entry.value);
export const NULLS = EVERY_TYPE.map(() => null);

const selecting = (wrap) =>
  `SELECT ${EVERY_TYPE.map(({ sql }, i) => `${wrap(sql)} AS c${i}`).join(', ')} FROM range(1)`;

/** These mean the same in both dialects. */
export const EVERY_VALUE = selecting((sql) => sql);
export const EVERY_NULL = selecting((sql) => `CASE WHEN id > 0 THEN ${sql} END`);

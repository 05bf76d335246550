// Turns a value in PostgreSQL's text into Spark's, knowing its type and nothing of what is expected.
import pg from 'pg';

const {
  BOOL,
  BYTEA,
  FLOAT4,
  FLOAT8,
  INT2,
  INT4,
  INT8,
  INTERVAL,
  JSON: JSON_OID,
  NUMERIC,
  TEXT,
  TIMESTAMPTZ,
} = pg.types.builtins;
const TEXT_ARRAY = 1009;
const ELEMENT_TYPES = new Map([
  [1000, BOOL],
  [1005, INT2],
  [1007, INT4],
  [1016, INT8],
  [1021, FLOAT4],
  [1022, FLOAT8],
  [1231, NUMERIC],
  [1182, pg.types.builtins.DATE],
  [1115, pg.types.builtins.TIMESTAMP],
  [1185, TIMESTAMPTZ],
  [1187, INTERVAL],
  [1015, TEXT],
  [TEXT_ARRAY, TEXT],
]);

/** As Java shows a double. */
function floatText(text) {
  const size = Math.abs(Number(text));
  if (!Number.isFinite(size)) return text;
  const isPlain = size === 0 || (size >= 1e-3 && size < 1e7);
  const [digits, exponent] = (isPlain ? String(Number(text)) : Number(text).toExponential()).split('e');
  return (digits.includes('.') ? digits : `${digits}.0`) + (isPlain ? '' : `E${Number(exponent)}`);
}

/** Spark has one type for years and months, and one for days and time. A mix of both keeps PostgreSQL's text. */
function intervalText(text) {
  const count = (unit) => Number(new RegExp(`(-?\\d+) ${unit}`).exec(text)?.[1] ?? 0);
  const [months, days] = [count('year') * 12 + count('mon'), count('day')];
  const [, sign, time = '00:00:00', fraction = ''] = /(-?)(\d\d:\d\d:\d\d)\.?(\d*)/.exec(text) ?? [];
  if (months === 0) return `${sign ?? ''}${days} ${time}.${fraction.padEnd(9, '0')}`;
  if (days !== 0 || sign !== undefined) return text;
  return `${months < 0 ? '-' : ''}${Math.floor(Math.abs(months) / 12)}-${Math.abs(months) % 12}`;
}

const CONVERSIONS = new Map([
  [BOOL, (text) => String(text === 't')],
  [FLOAT4, floatText],
  [FLOAT8, floatText],
  [BYTEA, (text) => Buffer.from(text.slice(2), 'hex').toString()],
  [TIMESTAMPTZ, (text) => text.replace(/[-+]\d\d(:\d\d)*$/, '')],
  [INTERVAL, intervalText],
  // Structs and maps arrive as JSON, which is close to Spark's text but for its spaces.
  [JSON_OID, (text) => text.replace(/("(?:[^"\\]|\\.)*")|\s+/g, '$1')],
]);

function elementText(element, type) {
  if (element === null) return 'null';
  if (Array.isArray(element)) return `[${element.map((item) => elementText(item, type))}]`;
  return type === TEXT ? `"${element}"` : sparkText(element, type);
}

export function sparkText(text, type) {
  if (text === null) return 'NULL';
  if (ELEMENT_TYPES.has(type)) return elementText(pg.types.getTypeParser(TEXT_ARRAY)(text), ELEMENT_TYPES.get(type));
  return CONVERSIONS.get(type)?.(text) ?? text;
}

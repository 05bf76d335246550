import { leafType, type SqlType, travelsAsJson } from '../../catalog/types/type.js';

/** Any decimal of this many digits comes back unchanged from a double. */
export const EXACT_DIGITS = 15;

const ARRAY_TOKEN = /"([^"\\]*(?:\\.[^"\\]*)*)"|[^{},]+|[{}]/gs;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[-+.\deE]*/gs;
const ARRAY_WORDS = new Map(Object.entries({ '{': '[', '}': ']', NULL: 'null' }));

function fitsDouble(decimal: string): boolean {
  if (decimal.length <= EXACT_DIGITS) return true;
  const trimmed = decimal.includes('.') ? decimal.replace(/\.?0*$/, '') : decimal;
  const number = Number(trimmed);
  if (Math.abs(number) > Number.MAX_SAFE_INTEGER) return false;
  return String(number) === trimmed || trimmed.replace(/^[-0.]+/, '').length <= EXACT_DIGITS;
}

const exactNumber = (text: string): string => (fitsDouble(text) ? text : `"${text}"`);

/** Results have a row to a line, and JSON has line breaks only between its tokens. */
const onOneLine = (json: string): string => json.replace(/[\r\n]/g, ' ');

const structToJson = (json: string): string =>
  onOneLine(json).replace(STRING_OR_NUMBER, (token) => (/^-?[\d.]+$/.test(token) ? exactNumber(token) : token));

const arrayToJson = (text: string, encode: (element: string) => string): string =>
  text.replace(ARRAY_TOKEN, (token, quoted?: string) =>
    quoted === undefined ? (ARRAY_WORDS.get(token) ?? encode(token)) : encode(quoted.replace(/\\(.)/gs, '$1')),
  );

/** How a value's text differs from its JSON. */
type JsonForm = 'struct' | 'boolean' | 'integer' | 'decimal' | 'float' | 'document' | 'array' | 'string';

const FORMS: Partial<Record<string, JsonForm>> = {
  boolean: 'boolean',
  int2: 'integer',
  int4: 'integer',
  oid: 'integer',
  int8: 'decimal',
  numeric: 'decimal',
  float4: 'float',
  float8: 'float',
  json: 'document',
  jsonb: 'document',
  array: 'array',
};

export const jsonFormOf = (type: SqlType): JsonForm =>
  travelsAsJson(type) ? 'struct' : (FORMS[type.alias ?? type.kind] ?? 'string');

/** From a value's text in PostgreSQL's format to JSON. A number that a double cannot hold becomes a string. */
export function jsonEncoder(type: SqlType): (text: string) => string {
  switch (jsonFormOf(type)) {
    case 'struct':
      return structToJson;
    case 'boolean':
      return (text) => (text === 't' ? 'true' : 'false');
    case 'integer':
      return (text) => text;
    case 'decimal':
      return exactNumber;
    case 'float':
      return (text) => (/\d/.test(text) ? text : `"${text}"`);
    case 'document':
      return onOneLine;
    case 'array': {
      const encode = jsonEncoder(leafType(type));
      return (text) => arrayToJson(text, encode);
    }
    case 'string':
      return (text) => JSON.stringify(text);
  }
}

// The body of POST /v1/query.
import { SqlError } from '../../catalog/errors.js';
import { quoteElement } from '../../catalog/types/array-text.js';
import { decodeUtf8 } from '../../catalog/types/characters.js';
import { MAX_JSON_DEPTH } from '../../catalog/types/json-parser.js';
import { typeOid } from '../../catalog/types/names.js';
import { BOOLEAN, FLEXIBLE_NUMERIC, INT4, INT8 } from '../../catalog/types/type.js';
import type { Parameters } from '../session/session.js';

export interface QueryRequest {
  readonly sql: string;
  readonly parameters?: Required<Parameters>;
}

const INFERRED = 0;

const invalid = (message: string): SqlError => new SqlError('22023', message);

function parseJson(body: Buffer): unknown {
  const text = decodeUtf8(body).replace(/^\ufeff/, '');
  try {
    return JSON.parse(text);
  } catch (error) {
    throw invalid(`the body is not JSON: ${(error as Error).message}`);
  }
}

/** JSON's escapes can spell what no text value may hold. */
function checkedText(text: string, place: string): string {
  if (/\0|\p{Surrogate}/u.test(text))
    throw new SqlError('22021', `${place} holds a zero character or half of a surrogate pair`);
  return text;
}

function checkParameter(value: unknown, place: string, depth: number): void {
  if (typeof value === 'string') checkedText(value, place);
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    throw invalid(`${place} is too large for a JSON number to be exact: send it as a string`);
  }
  if (typeof value !== 'object' || value === null) return;
  if (depth === MAX_JSON_DEPTH) throw invalid(`${place} is nested more than ${MAX_JSON_DEPTH} levels deep`);
  for (const item of Object.values(value)) checkParameter(item, place, depth + 1);
}

const holdsObject = (value: unknown): boolean =>
  Array.isArray(value) ? value.some(holdsObject) : typeof value === 'object' && value !== null;

function elementText(value: unknown): string {
  if (Array.isArray(value)) return `{${value.map(elementText).join(',')}}`;
  return value === null ? 'NULL' : quoteElement(String(value));
}

/** Arrays go as PostgreSQL's literals, and objects as the JSON that json, structs and maps are read from. */
function parameterText(value: unknown, index: number): string | null {
  checkParameter(value, `parameter $${index + 1}`, 0);
  if (holdsObject(value)) return JSON.stringify(value);
  return Array.isArray(value) ? elementText(value) : value === null ? null : String(value);
}

/** The type that the value would have as a literal: a string takes the one that its place asks for. */
function parameterOid(value: unknown): number {
  if (typeof value === 'boolean') return typeOid(BOOLEAN);
  if (typeof value !== 'number') return INFERRED;
  return typeOid((value | 0) === value ? INT4 : Number.isInteger(value) ? INT8 : FLEXIBLE_NUMERIC);
}

export function parseQueryRequest(body: Buffer): QueryRequest {
  const request = parseJson(body);
  if (typeof request !== 'object' || request === null || Array.isArray(request)) {
    throw invalid('the body must be a JSON object, such as {"sql": "SELECT 1"}');
  }
  const { sql, params, ...others } = request as Record<string, unknown>;
  const [stray] = Object.keys(others);
  if (stray !== undefined) throw invalid(`the body has an unknown field "${stray}"; the fields are "sql" and "params"`);
  if (typeof sql !== 'string') throw invalid('the body must have a string in "sql"');
  const values = params ?? [];
  if (!Array.isArray(values)) throw invalid('"params" must be an array');
  const parameters = { oids: values.map(parameterOid), values: values.map(parameterText) };
  return { sql: checkedText(sql, '"sql"'), parameters: values.length > 0 ? parameters : undefined };
}

// From JSON values to a statement's parameters.
import { quoteElement } from '../../../catalog/types/nested/array-text.js';
import { MAX_JSON_DEPTH } from '../../../catalog/types/json/parser.js';
import { typeOid } from '../../../catalog/types/names.js';
import { BOOLEAN, FLEXIBLE_NUMERIC, FLOAT8, INT4, INT8 } from '../../../catalog/types/type.js';
import type { Parameters } from '../../session/session.js';
import { checkedText, type Field, invalid } from '../fields.js';

const INFERRED = 0;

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

function decimalsOf(value: number): number {
  const [, fraction = '', exponent] = /(?:\.(\d+))?e(.*)/.exec(value.toExponential()) as RegExpExecArray;
  return fraction.length - Number(exponent);
}

/** The type that the value would have as a literal: a string takes the one that its place asks for. */
function parameterOid(value: unknown): number {
  if (typeof value === 'boolean') return typeOid(BOOLEAN);
  if (typeof value !== 'number') return INFERRED;
  if (Number.isInteger(value)) return typeOid((value | 0) === value ? INT4 : INT8);
  return typeOid(decimalsOf(value) <= FLEXIBLE_NUMERIC.precision ? FLEXIBLE_NUMERIC : FLOAT8);
}

export const PARAMETERS: Field<Required<Parameters> | undefined> = {
  schema: { type: 'array', items: {}, description: 'The values of $1, $2, ... They go with one statement only.' },
  read(values, place) {
    if (!Array.isArray(values)) throw invalid(`${place} must be an array`);
    return values.length > 0 ? { oids: values.map(parameterOid), values: values.map(parameterText) } : undefined;
  },
};

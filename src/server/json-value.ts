import type { TypeKind } from '../catalog/types/type.js';

/** Any decimal of this many digits comes back unchanged from a double. */
const EXACT_DIGITS = 15;

function fitsDouble(decimal: string): boolean {
  if (decimal.length <= EXACT_DIGITS) return true;
  const trimmed = decimal.includes('.') ? decimal.replace(/\.?0*$/, '') : decimal;
  const number = Number(trimmed);
  if (Math.abs(number) > Number.MAX_SAFE_INTEGER) return false;
  return String(number) === trimmed || trimmed.replace(/^[-0.]+/, '').length <= EXACT_DIGITS;
}

/** From a value's text in PostgreSQL's format to JSON. A number that a double cannot hold becomes a string. */
export function jsonEncoder(kind: TypeKind): (text: string) => string {
  switch (kind) {
    case 'boolean':
      return (text) => (text === 't' ? 'true' : 'false');
    case 'int2':
    case 'int4':
      return (text) => text;
    case 'int8':
    case 'numeric':
      return (text) => (fitsDouble(text) ? text : `"${text}"`);
    case 'float4':
    case 'float8':
      return (text) => (/\d/.test(text) ? text : `"${text}"`);
    default:
      return (text) => JSON.stringify(text);
  }
}

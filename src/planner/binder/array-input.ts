// Arrays are not values yet. These read the one-dimensional lists that `= ANY (...)` takes.
import { SqlError, unsupported } from '../../catalog/errors.js';
import type { TypeKind } from '../../catalog/types/type.js';

export const ARRAY_OIDS: Partial<Record<TypeKind, number>> = {
  boolean: 1000,
  bytea: 1001,
  int2: 1005,
  int4: 1007,
  text: 1009,
  bpchar: 1014,
  varchar: 1015,
  int8: 1016,
  float4: 1021,
  float8: 1022,
  timestamp: 1115,
  date: 1182,
  timestamptz: 1185,
  interval: 1187,
  numeric: 1231,
};

export function splitArrayText(text: string): (string | null)[] {
  const malformed = (): SqlError => new SqlError('22P02', `malformed array literal: "${text}"`);
  const trimmed = text.trim();
  if (/^(\[|\{\s*\{)/.test(trimmed)) throw unsupported('an array with bounds or several dimensions');
  if (!trimmed.startsWith('{') || !trimmed.endsWith('}')) throw malformed();
  const body = `${trimmed.slice(1, -1).trimStart()},`;
  if (body === ',') return [];

  const element = /(?:"((?:[^"\\]|\\.)*)"|((?:\s*(?:[^\s"\\{},]|\\.))+))\s*,/sy;
  const elements: (string | null)[] = [];
  while (element.lastIndex < body.length) {
    if (/\s/.test(body[element.lastIndex])) {
      element.lastIndex++;
      continue;
    }
    const match = element.exec(body);
    if (!match) throw malformed();
    const [, quoted, bare] = match;
    elements.push(bare?.toUpperCase() === 'NULL' ? null : (quoted ?? bare).replace(/\\(.)/gs, '$1'));
  }
  return elements;
}

/** The format: dimensions, flags, element type; a length and a lower bound; then each element after its size. */
export function splitArrayBinary(bytes: Buffer): (Buffer | null)[] {
  const malformed = (): SqlError => new SqlError('22P03', 'incorrect binary data format in an array parameter');
  let offset = 0;
  const take = (size: number): Buffer => {
    if (size < 0 || offset + size > bytes.length) throw malformed();
    return bytes.subarray(offset, (offset += size));
  };
  const dimensions = take(12).readInt32BE();
  if (dimensions > 1) throw unsupported('an array with several dimensions');
  const elements: (Buffer | null)[] = [];
  for (let left = dimensions === 0 ? 0 : take(8).readInt32BE(); left > 0; left--) {
    const size = take(4).readInt32BE();
    elements.push(size === -1 ? null : take(size));
  }
  if (offset !== bytes.length) throw malformed();
  return elements;
}

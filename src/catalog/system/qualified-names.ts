// Names of objects that are given as text, as in 'sales."Q1"'::regclass.
import { SqlError } from '../errors.js';
import { foldName, MAX_NAME_BYTES } from '../identifiers.js';

export interface WrittenName {
  readonly schema?: string;
  readonly name: string;
}

const PART = /\s*(?:"((?:[^"]|"")*)"|([^\s."][^\s.]*))\s*(?:\.(?!\s*$)|$)/gy;

/** The whole characters that fit a `name`. */
export function truncateName(text: string, reservedBytes = 0): string {
  const room = MAX_NAME_BYTES - reservedBytes;
  if (3 * text.length <= room) return text;
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(room)).read);
}

const invalidName = (): SqlError => new SqlError('42602', 'invalid name syntax');

function splitName(text: string): string[] {
  const parts = [...text.matchAll(PART)];
  if (parts.length === 0 || parts.reduce((length, [part]) => length + part.length, 0) < text.length)
    throw invalidName();
  return parts.map(([, quoted, bare]) => truncateName(quoted?.replaceAll('""', '"') ?? foldName(bare)));
}

export function readQualifiedName(text: string, database: string): WrittenName {
  const parts = splitName(text);
  if (parts.length > 3) {
    throw new SqlError('42601', `improper qualified name (too many dotted names): ${parts.join('.')}`);
  }
  if (parts.length === 3 && parts[0] !== database) {
    throw new SqlError('0A000', `cross-database references are not implemented: "${parts.join('.')}"`);
  }
  return { schema: parts.at(-2), name: parts[parts.length - 1] };
}

export function readPlainName(text: string): string {
  const [name, ...more] = splitName(text);
  if (more.length > 0) throw invalidName();
  return name;
}

export const dotted = ({ schema, name }: WrittenName): string => (schema === undefined ? name : `${schema}.${name}`);

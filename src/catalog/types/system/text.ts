// The catalog's types to and from PostgreSQL's text format.
import { roleNamed } from '../../access/roles.js';
import { SqlError } from '../../errors.js';
import type { Environment } from '../../functions/definition.js';
import { formatAclItem, parseAclItem } from '../../system/acl.js';
import { truncateName } from '../../system/qualified-names.js';
import { type ReferenceAlias, REFERENCES, resolveReference } from '../../system/references.js';
import { parseInet } from './inet.js';
import { parseInteger } from '../numbers/integer.js';
import type { Alias } from '../type.js';
import type { Present, Value } from '../value.js';

const isReferenceAlias = (alias: Alias): alias is ReferenceAlias => alias in REFERENCES;

const invalid = (alias: Alias, text: string): SqlError =>
  new SqlError('22P02', `invalid input syntax for type ${alias}: "${text}"`);

/** A negative number stands for the OID with the same 32 bits. */
function parseIdentifier(text: string, alias: 'oid' | 'xid' = 'oid'): bigint {
  const digits = /^\s*([-+]?\d+)\s*$/.exec(text)?.[1];
  if (digits === undefined) throw invalid(alias, text);
  const value = BigInt(digits);
  if (value >= -(2 ** 31) && value < 2 ** 32) return BigInt.asUintN(32, value);
  throw new SqlError('22003', `value "${text}" is out of range for type ${alias}`);
}

/** A `"char"` is one byte. Zero is shown as nothing, and those beyond ASCII in octal. */
export const charOfByte = (byte: number): string =>
  byte === 0 ? '' : byte < 0x80 ? String.fromCharCode(byte) : `\\${byte.toString(8)}`;

export const byteOfChar = (text: string): number =>
  /^\\[0-7]{3}$/.test(text) ? parseInt(text.slice(1), 8) & 0xff : (Buffer.from(text.slice(0, 2))[0] ?? 0);

export const formatLsn = (high: number, low: number): string =>
  `${high.toString(16)}/${low.toString(16)}`.toUpperCase();

export function halvesOfLsn(text: string): [number, number] {
  if (!/^[\da-f]{1,8}\/[\da-f]{1,8}$/i.test(text)) throw invalid('pg_lsn', text);
  return text.split('/').map((half) => parseInt(half, 16)) as [number, number];
}

function checkAclItem(text: string, { catalog }: Environment): string {
  const item = parseAclItem(text);
  const missing = [item.grantee, item.grantor].find((name) => name && catalog && !roleNamed(catalog.state.roles, name));
  if (missing) throw new SqlError('42704', `role "${missing}" does not exist`);
  return formatAclItem(item);
}

/** Undefined for text that is a name. */
const writtenOid = (text: string): bigint | undefined =>
  text === '-' ? 0n : /^\d+$/.test(text) ? parseIdentifier(text) : undefined;

export function parseSystemText(text: string, alias: Alias, environment: Environment): Present {
  if (isReferenceAlias(alias)) return writtenOid(text) ?? BigInt(resolveReference(alias, text, environment));
  switch (alias) {
    case 'oid':
    case 'xid':
      return parseIdentifier(text, alias);
    case 'name':
      return truncateName(text);
    case '"char"':
      return charOfByte(byteOfChar(text));
    case 'aclitem':
      return checkAclItem(text, environment);
    case 'pg_node_tree':
      throw new SqlError('0A000', 'cannot accept a value of type pg_node_tree');
    case 'pg_lsn':
      return formatLsn(...halvesOfLsn(text));
    case 'inet':
      return parseInet(text);
    case 'void':
      return '';
    case 'int2vector':
      return (text.match(/\S+/g) ?? []).map((word) => parseInteger(word, 'int2'));
    case 'oidvector':
      return (text.match(/\S+/g) ?? []).map((word) => parseIdentifier(word));
  }
}

/** An OID that refers to nothing is shown as its number. */
export function systemTextFormatter(alias: Alias, environment: Environment): (value: Present) => string {
  if (alias === 'int2vector' || alias === 'oidvector') return (items) => (items as readonly Value[]).join(' ');
  if (!isReferenceAlias(alias)) return String;
  const { name } = REFERENCES[alias];
  return (oid) => (oid === 0n ? '-' : (name(Number(oid), environment) ?? String(oid)));
}

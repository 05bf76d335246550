// Casts to and from the catalog's types, as `pg_cast` has them. Those that are not here go by way of text.
import { SqlError } from '../../errors.js';
import type { CastContext } from '../casts.js';
import { hostOf, maskOf } from './inet.js';
import { byteOfChar, charOfByte } from './text.js';
import { isOid, isReference } from './types.js';
import { isInteger, isText, type SqlType } from '../type.js';
import type { Present } from '../value.js';

const isPlainText = (type: SqlType): boolean => isText(type) && !type.alias;
const isPlainInteger = (type: SqlType): boolean => isInteger(type) && !type.alias;

/** PostgreSQL's category of strings. */
const isString = (type: SqlType): boolean => isPlainText(type) || type.alias === 'name';

/** The stored text is what a cast to `text` gives. */
export const readsAsText = (type: SqlType): boolean =>
  isString(type) || type.alias === '"char"' || type.alias === 'pg_node_tree';

/** For two types of which at least one has an alias. */
export function systemCastContext(from: SqlType, to: SqlType): CastContext | undefined {
  if (from.kind === 'unknown' || from.alias === to.alias) return 'implicit';
  if (isOid(from) && isOid(to)) {
    const isDirect =
      !isReference(from) || !isReference(to) || [from, to].every(({ alias }) => alias?.startsWith('regproc'));
    return isDirect ? 'implicit' : undefined;
  }
  if (isOid(to) && isPlainInteger(from)) return 'implicit';
  if (isOid(from) && isPlainInteger(to)) return to.kind === 'int2' ? undefined : 'assignment';
  if ([from, to].some(({ alias }) => alias === '"char"') && [from, to].some(({ kind }) => kind === 'int4'))
    return 'explicit';
  if (isPlainText(from) && to.alias === 'name') return 'implicit';
  if (isPlainText(from) && to.alias === 'regclass' && from.kind !== 'bpchar') return 'implicit';
  if (isPlainText(from) && to.alias === '"char"') return 'assignment';
  if (isString(to)) return readsAsText(from) && to.kind === 'text' && !to.alias ? 'implicit' : 'assignment';
  return isString(from) ? 'explicit' : undefined;
}

export function isTotalSystemCast(from: SqlType, to: SqlType): boolean {
  if (isOid(to)) return isOid(from) || from.kind === 'int2' || from.kind === 'int4';
  return to.kind === 'text' ? isString(to) : isOid(from) && isPlainInteger(to);
}

/** Whether a cast may change a value of the same kind, so that what is known of the value does not carry over. */
export const changesByAlias = (from: SqlType, to: SqlType): boolean =>
  to.alias ? !(isOid(from) && isOid(to)) : !!from.alias && !readsAsText(from) && !(isOid(from) && to.kind === 'int8');

function oidOfBigint(value: bigint): bigint {
  if (BigInt.asUintN(32, value) === value) return value;
  throw new SqlError('22003', 'OID out of range');
}

function charOfInteger(value: number): string {
  if (value >= -0x80 && value < 0x80) return charOfByte(value & 0xff);
  throw new SqlError('22003', '"char" out of range');
}

/** Undefined for a cast that is the text of the one type read as the other. */
export function systemConversion(from: SqlType, to: SqlType): ((value: never) => Present) | undefined {
  if (isOid(to) && isInteger(from)) return from.kind === 'int8' ? oidOfBigint : (value: number) => BigInt(value >>> 0);
  if (isOid(from) && isInteger(to)) return to.kind === 'int8' ? (oid: bigint) => oid : (oid: bigint) => Number(oid) | 0;
  if (from.kind === 'int4' && to.alias === '"char"') return charOfInteger;
  if (from.alias === '"char"' && to.kind === 'int4') return (text: string) => (byteOfChar(text) << 24) >> 24;
  return undefined;
}

/** Unlike the text that is shown, it always has the mask. */
export const inetAsText = (inet: Present): string => `${hostOf(inet as string)}/${maskOf(inet as string)}`;

/** As for UNION and CASE, where either has an alias. */
export function commonSystemType(a: SqlType, b: SqlType): SqlType | undefined {
  const [forth, back] = [systemCastContext(a, b), systemCastContext(b, a)].map((context) => context === 'implicit');
  if (isText(a) !== isText(b)) return undefined;
  if (forth || back) return back ? withoutLength(a) : withoutLength(b);
  return readsAsText(a) && readsAsText(b) ? { kind: 'text' } : undefined;
}

const withoutLength = (type: SqlType): SqlType => ('length' in type ? { kind: type.kind } : type);

// Operations on `name` and `xid` that tools use on the catalog's columns.
import { charOfByte } from '../../types/system/text.js';
import { CHAR } from '../../types/system/types.js';
import { INT4 } from '../../types/type.js';
import { define, family, plain, sited, TOTAL, TOTAL_OR_NULL } from '../define.js';
import type { CallSite } from '../definition.js';

const NAME_BYTES = 64;
/** Those before it mark rows that are older than every transaction. */
const FIRST_NORMAL_XID = 3n;
const OLDEST = 2 ** 31 - 1;

const byteOfName = (name: string, at: number): string | null =>
  at >= 0 && at < NAME_BYTES ? charOfByte(Buffer.from(name)[at] ?? 0) : null;

const ageOfXid =
  ({ environment: { connection } }: CallSite) =>
  (xid: bigint): number =>
    xid < FIRST_NORMAL_XID ? OLDEST : Number(BigInt.asIntN(32, (connection?.transactionId ?? 0n) - xid));

// prettier-ignore
export const INTERNALS = family(
  'Names and transaction numbers',
  define('[]', 'Serves `n[i]`: the byte of a name at a position counted from 0.', { "('abc'::name)[0]": 'a', "('abc'::name)[64]": null },
    plain(['name', 'int4'], CHAR, byteOfName, TOTAL_OR_NULL)),
  define('age', 'How many transactions have begun since that one.', { "age('2'::xid)": '2147483647' },
    // So that a quoted argument is still read as a timestamp.
    { ...sited(['xid'], INT4, ageOfXid, TOTAL), lastResort: true }),
);

// The types that PostgreSQL's catalog tables are made of.
import { arrayOf, INT2, INT8, type SqlType, TEXT } from './type.js';

/** Values are bigints, as are those of the `reg*` types and `xid`. */
export const OID: SqlType = INT8;
export const REGPROC: SqlType = INT8;
export const REGCLASS: SqlType = INT8;
export const REGTYPE: SqlType = INT8;
export const XID: SqlType = INT8;
/** Values are strings. */
export const NAME: SqlType = TEXT;
export const CHAR: SqlType = TEXT;
export const ACLITEM: SqlType = TEXT;
export const PG_NODE_TREE: SqlType = TEXT;
export const PG_LSN: SqlType = TEXT;
export const INET: SqlType = TEXT;
/** Values are arrays, which SQL indexes from 0. */
export const INT2VECTOR: SqlType = arrayOf(INT2);
export const OIDVECTOR: SqlType = arrayOf(OID);

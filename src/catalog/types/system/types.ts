// The types that PostgreSQL's catalog tables are made of. Each is stored as an ordinary type, under an alias.
import { type Alias, type ArrayType, INT2, innerTypes, type SqlType } from '../type.js';

const identifier = (alias: Alias): SqlType => ({ kind: 'int8', alias });
const textual = (alias: Alias): SqlType => ({ kind: 'text', alias });

/** Values are bigints, as are those of the `reg*` types and `xid`. */
export const OID = identifier('oid');
export const REGPROC = identifier('regproc');
const REGPROCEDURE = identifier('regprocedure');
export const REGCLASS = identifier('regclass');
export const REGTYPE = identifier('regtype');
const REGNAMESPACE = identifier('regnamespace');
const REGROLE = identifier('regrole');
const REGCOLLATION = identifier('regcollation');
export const XID = identifier('xid');
/** Values are strings, in the form that is shown. */
export const NAME = textual('name');
export const CHAR = textual('"char"');
export const ACLITEM = textual('aclitem');
export const PG_NODE_TREE = textual('pg_node_tree');
export const PG_LSN = textual('pg_lsn');
export const INET = textual('inet');
/** Its one value is the empty string. */
export const VOID = textual('void');
/** Values are arrays, which SQL indexes from 0. */
export const INT2VECTOR: SqlType = { kind: 'array', element: INT2, alias: 'int2vector' };
export const OIDVECTOR: SqlType = { kind: 'array', element: OID, alias: 'oidvector' };

export const SYSTEM_TYPES: readonly SqlType[] = [
  OID,
  REGPROC,
  REGPROCEDURE,
  REGCLASS,
  REGTYPE,
  REGNAMESPACE,
  REGROLE,
  REGCOLLATION,
  XID,
  ...(['regoper', 'regoperator', 'regconfig', 'regdictionary'] as const).map(identifier),
  NAME,
  CHAR,
  ACLITEM,
  PG_NODE_TREE,
  PG_LSN,
  INET,
  VOID,
  INT2VECTOR,
  OIDVECTOR,
];

/** A `reg*` type: an OID that is read and shown as the name of an object. */
export const isReference = ({ alias }: SqlType): boolean => alias?.startsWith('reg') ?? false;
export const isOid = (type: SqlType): boolean => type.alias === 'oid' || isReference(type);

export const isVector = (type: SqlType): type is ArrayType & { alias: Alias } =>
  type.kind === 'array' && type.alias !== undefined;

export const elementsOfVector = ({ element }: ArrayType): ArrayType => ({ kind: 'array', element, zeroBased: true });

export const lowerBoundOf = (type: SqlType): number =>
  type.kind === 'array' && (type.alias ?? type.zeroBased) ? 0 : 1;

/** False where the order of the stored text is not that of the values. */
export const isOrdered = (type: SqlType): boolean =>
  !['inet', 'pg_lsn', 'aclitem'].includes(type.alias ?? '') && innerTypes(type).every(isOrdered);

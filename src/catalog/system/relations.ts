// The tables and views of the system schemas. They are declared as text, which is read when it is first needed:
//
//   [private] [shared] table|view NAME OID = column column:type column:type[]?
//
// A column with no type has that of the next. Those of a table are NOT NULL, unless the type ends in `?`.
// Only superusers read what is private, and PostgreSQL shares what is `shared` among its databases.
import { grantsOn, type Securable } from '../access/privileges.js';
import { OWNER_OID, PUBLIC_OID } from '../access/roles.js';
import type { CatalogColumn } from '../state.js';
import * as system from '../types/system/types.js';
import * as plain from '../types/type.js';
import { INFORMATION_RELATIONS } from './information/declared.js';
import { CATALOG_TABLES } from './pg/declared-tables.js';
import { CATALOG_VIEWS } from './pg/declared-views.js';
import { CATALOG_SCHEMA, INFORMATION_SCHEMA, SYSTEM_SCHEMA, SYSTEM_SCHEMAS } from './schemas.js';
import { SYSTEM_VIEWS } from './views.js';

export interface DeclaredRelation extends Securable {
  readonly oid: number;
  readonly schema: string;
  readonly name: string;
  readonly kind: 'r' | 'v';
  readonly isShared: boolean;
  readonly columns: readonly CatalogColumn[];
}

const TYPES: Readonly<Record<string, plain.SqlType>> = {
  bool: plain.BOOLEAN,
  int2: plain.INT2,
  int4: plain.INT4,
  int8: plain.INT8,
  numeric: plain.FLEXIBLE_NUMERIC,
  float4: plain.FLOAT4,
  float8: plain.FLOAT8,
  text: plain.TEXT,
  varchar: { kind: 'varchar' },
  bytea: plain.BYTEA,
  timestamptz: plain.TIMESTAMPTZ,
  interval: plain.INTERVAL,
  name: system.NAME,
  char: system.CHAR,
  oid: system.OID,
  xid: system.XID,
  regproc: system.REGPROC,
  regtype: system.REGTYPE,
  inet: system.INET,
  aclitem: system.ACLITEM,
  pg_node_tree: system.PG_NODE_TREE,
  pg_lsn: system.PG_LSN,
  int2vector: system.INT2VECTOR,
  oidvector: system.OIDVECTOR,
};

const OWNERS_GRANTS = grantsOn('relation', { owner: OWNER_OID });
const PRIVATE: Securable = { owner: OWNER_OID, grants: OWNERS_GRANTS };
const READABLE: Securable = {
  owner: OWNER_OID,
  grants: [...OWNERS_GRANTS, { grantee: PUBLIC_OID, grantor: OWNER_OID, privilege: 'SELECT', isGrantable: false }],
};

function readColumns(text: string, isTable: boolean): CatalogColumn[] {
  return [...text.matchAll(/([\w\s]+):(\w+)(\[\])?(\?)?/g)]
    .flatMap(([, names, typeName, isArray, isNullable]) => {
      const type = isArray ? plain.arrayOf(TYPES[typeName]) : TYPES[typeName];
      const constraint = isTable && !isNullable ? { notNull: true } : {};
      return (names.match(/\w+/g) ?? []).map((name) => ({ name, type, ...constraint }));
    })
    .map((column, place) => ({ id: place + 1, ...column }));
}

function readDeclarations(schema: string, text: string): DeclaredRelation[] {
  const declarations = text.matchAll(/^(private )?(shared )?(table|view) (\w+) (\d+) =(.*(?:\n .*)*)/gm);
  return [...declarations].map(([, isPrivate, isShared, kind, name, oid, body]) => {
    let columns: CatalogColumn[] | undefined;
    return {
      oid: Number(oid),
      schema,
      name,
      isShared: isShared !== undefined,
      ...(isPrivate ? PRIVATE : READABLE),
      kind: kind === 'table' ? 'r' : 'v',
      get columns() {
        return (columns ??= readColumns(body, kind === 'table'));
      },
    };
  });
}

const ownViews = [...SYSTEM_VIEWS].map(([name, { columns }], place): DeclaredRelation => ({
  oid: (SYSTEM_SCHEMAS.get(SYSTEM_SCHEMA) as number) + 1 + place,
  schema: SYSTEM_SCHEMA,
  name,
  kind: 'v',
  isShared: false,
  ...READABLE,
  columns: columns.map((column, index) => ({ id: index + 1, ...column })),
}));

export const DECLARED_RELATIONS: readonly DeclaredRelation[] = [
  ...readDeclarations(CATALOG_SCHEMA, CATALOG_TABLES + CATALOG_VIEWS),
  ...readDeclarations(INFORMATION_SCHEMA, INFORMATION_RELATIONS),
  ...ownViews,
];

/** By schema, and then by name. */
export const SYSTEM_RELATIONS: ReadonlyMap<string, ReadonlyMap<string, DeclaredRelation>> = new Map(
  [...SYSTEM_SCHEMAS.keys()].map((schema) => [
    schema,
    new Map(DECLARED_RELATIONS.filter((each) => each.schema === schema).map((each) => [each.name, each])),
  ]),
);

const BY_OID = new Map(DECLARED_RELATIONS.map((relation) => [relation.oid, relation]));

export const systemRelationByOid = (oid: number): DeclaredRelation | undefined => BY_OID.get(oid);

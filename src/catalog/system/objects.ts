// The users' objects and the built-in ones, as the listings see them: alike.
import type { Securable } from '../access/privileges.js';
import { PUBLIC_OID, roleName } from '../access/roles.js';
import { cachedBy } from '../cached-by.js';
import type { CatalogColumn, CatalogRelation, CatalogState, View } from '../state.js';
import { TEMPORARY_SCHEMA } from '../changes/temporary.js';
import { type BuiltinType, builtinTypeByOid } from '../types/system/builtin-types.js';
import { typeOid } from '../types/names.js';
import type { Viewpoint } from './listing.js';
import { type AnyRelation, type AnySchema, schemaNamed } from './lookups.js';
import { DECLARED_RELATIONS, SYSTEM_RELATIONS } from './relations.js';
import { CATALOG_SCHEMA, SYSTEM_SCHEMAS } from './schemas.js';
import { viewQuery } from './view-query.js';

export interface Attribute {
  readonly relation: AnyRelation;
  readonly column: CatalogColumn;
  /** The type that clients are told of. */
  readonly type: BuiltinType;
}

export const isView = ({ kind }: AnyRelation): boolean => kind === 'view' || kind === 'v';
export const isUsers = (relation: AnyRelation): relation is CatalogRelation => 'createdAt' in relation;
export const isTemporary = ({ schema }: AnyRelation): boolean => schema === TEMPORARY_SCHEMA;

const withDeclared = cachedBy((relations: CatalogState['relations']): readonly AnyRelation[] => [
  ...DECLARED_RELATIONS,
  ...relations.values(),
]);

export const allRelations = ({ catalog }: Viewpoint): readonly AnyRelation[] => withDeclared(catalog.state.relations);
export const usersRelations = ({ catalog }: Viewpoint): CatalogRelation[] => [...catalog.state.relations.values()];
export const usersViews = (from: Viewpoint): View[] => usersRelations(from).filter((each) => each.kind === 'view');

/** The built-in views are not made of SQL. */
export const definitionOf = (view: AnyRelation, { catalog }: Viewpoint): string | null =>
  view.kind === 'view' ? viewQuery(view, catalog) : null;

/** Most are only ever asked for their relation, so the type is looked up when it is read. */
class ColumnAttribute implements Attribute {
  constructor(
    readonly relation: AnyRelation,
    readonly column: CatalogColumn,
  ) {}

  get type(): BuiltinType {
    return builtinTypeByOid(typeOid(this.column.type)) as BuiltinType;
  }
}

const attributesOf = cachedBy((relation: AnyRelation): Attribute[] =>
  relation.columns.map((column) => new ColumnAttribute(relation, column)),
);

/** `flatMap` takes several times as long, which tells with tens of thousands of columns. */
export function attributesIn(relations: readonly AnyRelation[]): Attribute[] {
  const attributes: Attribute[] = [];
  for (const relation of relations) attributes.push(...attributesOf(relation));
  return attributes;
}

/** For a property that few columns have. */
export const attributesWhere = (
  relations: readonly AnyRelation[],
  test: (column: CatalogColumn) => unknown,
): Attribute[] =>
  attributesIn(relations.filter(({ columns }) => columns.some(test))).filter(({ column }) => test(column));

/** The temporary schema shows only while it holds something. */
export const allSchemas = ({ catalog }: Viewpoint): AnySchema[] => [
  ...[...SYSTEM_SCHEMAS.keys()].flatMap((name) => schemaNamed(catalog, name) ?? []),
  ...[...catalog.state.schemas.values()].filter(({ name, relations }) => name !== TEMPORARY_SCHEMA || relations.size),
];

export const CATALOG_SCHEMA_OID = SYSTEM_SCHEMAS.get(CATALOG_SCHEMA) as number;

export const namespaceOf = ({ schema }: { readonly schema: string }, { catalog }: Viewpoint): number | undefined =>
  schemaNamed(catalog, schema)?.oid;

export const nameOfRole = (oid: number, { catalog }: Viewpoint): string =>
  oid === PUBLIC_OID ? 'PUBLIC' : roleName(catalog.state.roles, oid);

export const ownerName = ({ owner }: Securable, from: Viewpoint): string => nameOfRole(owner, from);

/** The OID of a table of `pg_catalog`, by which rows elsewhere say what kind of object they mean. */
export const classOid = (name: string): number => SYSTEM_RELATIONS.get(CATALOG_SCHEMA)?.get(name)?.oid as number;

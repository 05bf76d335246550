// Tables and views, with their columns, defaults and rules.
import { cachedBy } from '../../cached-by.js';
import { TEXT } from '../../types/type.js';
import { typeModifier } from '../../types/names.js';
import { type BuiltinType, builtinTypeByOid } from '../../types/system/builtin-types.js';
import { aclItems } from '../acl.js';
import { defaultOid, rowTypeOid, ruleOid } from '../derived-oids.js';
import { listing, type Listings, type Viewpoint } from '../listing.js';
import type { AnyRelation } from '../lookups.js';
import {
  allRelations,
  type Attribute,
  attributesIn,
  attributesWhere,
  definitionOf,
  isTemporary,
  isUsers,
  isView,
  namespaceOf,
  ownerName,
  usersRelations,
  usersViews,
} from '../objects.js';
import { sizeOf } from '../slim-image.js';
import { GLOBAL_TABLESPACE_OID, HEAP_OID } from './database.js';
import { knownRows } from './statistics.js';

const PAGE_BYTES = 8192;
const MAX_PAGES = 2 ** 31 - 1;
const UNKNOWN_ROWS = -1;

/** A dropped column keeps its number, and has no type. */
const NO_TYPE: BuiltinType = { ...(builtinTypeByOid(25) as BuiltinType), oid: 0, typcollation: 0 };

const isShared = (relation: AnyRelation): boolean => !isUsers(relation) && relation.isShared;
const droppedIn = (relation: AnyRelation) => ('droppedColumns' in relation && relation.droppedColumns) || [];

const withDropped = cachedBy((relations: readonly AnyRelation[]): Attribute[] => {
  const attributes = attributesIn(relations);
  for (const relation of relations) {
    for (const { id } of droppedIn(relation)) {
      const column = { id, name: `........pg.dropped.${id}........`, type: TEXT };
      attributes.push({ relation, column, type: NO_TYPE });
    }
  }
  return attributes;
});

export const attributesWithDefaults = (from: Viewpoint): Attribute[] =>
  attributesWhere(usersRelations(from), ({ defaultSql }) => defaultSql !== undefined);

export const RELATION_LISTINGS: Listings = {
  pg_class: listing(allRelations, {
    oid: ({ oid }) => oid,
    relname: ({ name }) => name,
    relnamespace: namespaceOf,
    reltype: ({ oid }) => rowTypeOid(oid),
    relowner: ({ owner }) => owner,
    relam: (relation) => (isView(relation) ? 0 : HEAP_OID),
    relfilenode: (relation) => (isView(relation) ? 0 : relation.oid),
    reltablespace: (relation) => (isShared(relation) ? GLOBAL_TABLESPACE_OID : 0),
    relpages: ({ oid }, { catalog }) => Math.min(MAX_PAGES, Math.ceil(sizeOf(catalog, oid).bytes / PAGE_BYTES)),
    reltuples: (relation, from) => Math.fround(knownRows(relation, from) ?? UNKNOWN_ROWS),
    relisshared: isShared,
    relpersistence: (relation) => (isTemporary(relation) ? 't' : 'p'),
    relkind: (relation) => (isView(relation) ? 'v' : 'r'),
    relnatts: (relation) => relation.columns.length + droppedIn(relation).length,
    relhasrules: isView,
    relispopulated: true,
    relreplident: (relation) => (isUsers(relation) && !isView(relation) ? 'd' : 'n'),
    relacl: (relation, { catalog }) => aclItems(relation, catalog.state.roles),
  }),
  pg_attribute: listing((from: Viewpoint) => withDropped(allRelations(from)), {
    attstattarget: -1,
    attcacheoff: -1,
    attislocal: true,
    attrelid: ({ relation }) => relation.oid,
    attname: ({ column }) => column.name,
    atttypid: ({ type }) => type.oid,
    attlen: ({ type }) => type.typlen,
    attnum: ({ column }) => column.id,
    attndims: ({ type }) => Number(type.typcategory === 'A'),
    atttypmod: ({ column }) => typeModifier(column.type),
    attbyval: ({ type }) => type.typbyval,
    attalign: ({ type }) => type.typalign,
    attstorage: ({ type }) => type.typstorage,
    attnotnull: ({ column }) => column.notNull,
    atthasdef: ({ column }) => column.defaultSql !== undefined,
    attisdropped: ({ type }) => type === NO_TYPE,
    attcollation: ({ type }) => type.typcollation,
  }),
  pg_attrdef: listing(attributesWithDefaults, {
    oid: ({ relation, column }) => defaultOid(relation.oid, column.id),
    adrelid: ({ relation }) => relation.oid,
    adnum: ({ column }) => column.id,
    adbin: ({ column }) => column.defaultSql,
  }),
  pg_rewrite: listing(usersViews, {
    rulename: '_RETURN',
    ev_type: '1',
    ev_enabled: 'O',
    is_instead: true,
    ev_qual: '<>',
    oid: ({ oid }) => ruleOid(oid),
    ev_class: ({ oid }) => oid,
    ev_action: definitionOf,
  }),
  pg_tables: listing((from: Viewpoint) => allRelations(from).filter((relation) => !isView(relation)), {
    hasindexes: false,
    hasrules: false,
    hastriggers: false,
    rowsecurity: false,
    schemaname: ({ schema }) => schema,
    tablename: ({ name }) => name,
    tableowner: ownerName,
    tablespace: (relation) => (isShared(relation) ? 'pg_global' : null),
  }),
  pg_views: listing((from: Viewpoint) => allRelations(from).filter(isView), {
    schemaname: ({ schema }) => schema,
    viewname: ({ name }) => name,
    viewowner: ownerName,
    definition: definitionOf,
  }),
};

// The one database, its schemas, and the fixtures that every PostgreSQL has.
import { OWNER_OID } from '../../access/roles.js';
import { aclItems } from '../acl.js';
import { LANGUAGE_OIDS } from '../languages.js';
import { fixedListing, listing, type Listings, type Viewpoint } from '../listing.js';
import { allSchemas, CATALOG_SCHEMA_OID } from '../objects.js';
import { COLLATION_OIDS } from '../references.js';
import { DATABASE_OID } from '../schemas.js';

export const HEAP_OID = 2;
export const GLOBAL_TABLESPACE_OID = 1664;
const DEFAULT_TABLESPACE_OID = 1663;
const [ANY_ENCODING, UTF8] = [-1, 6];

const localeOf = ([name]: [string, number]): string | null =>
  name === 'default' ? null : name === 'POSIX' ? name : 'C';

export const DATABASE_LISTINGS: Listings = {
  pg_database: listing(({ catalog }: Viewpoint) => [catalog.state.database], {
    oid: DATABASE_OID,
    encoding: UTF8,
    datlocprovider: 'c',
    datallowconn: true,
    datconnlimit: -1,
    dattablespace: DEFAULT_TABLESPACE_OID,
    datname: (_, { database }) => database,
    datdba: ({ owner }) => owner,
    datcollate: (_, { catalog }) => catalog.settings.lc_collate,
    datctype: (_, { catalog }) => catalog.settings.lc_ctype,
    datacl: (database, { catalog }) => aclItems(database, catalog.state.roles),
  }),
  pg_namespace: listing(allSchemas, {
    oid: ({ oid }) => oid,
    nspname: ({ name }) => name,
    nspowner: ({ owner }) => owner,
    nspacl: (schema, { catalog }) => aclItems(schema, catalog.state.roles),
  }),
  pg_tablespace: fixedListing(
    [
      { oid: DEFAULT_TABLESPACE_OID, spcname: 'pg_default' },
      { oid: GLOBAL_TABLESPACE_OID, spcname: 'pg_global' },
    ],
    { spcowner: OWNER_OID },
  ),
  pg_am: fixedListing([{ oid: HEAP_OID, amname: 'heap', amtype: 't' }]),
  pg_language: fixedListing(
    Object.entries(LANGUAGE_OIDS).map(([lanname, oid]) => ({
      oid,
      lanname,
      lanowner: OWNER_OID,
      lanpltrusted: lanname === 'sql',
    })),
  ),
  pg_collation: listing(() => [...COLLATION_OIDS], {
    collnamespace: CATALOG_SCHEMA_OID,
    collowner: OWNER_OID,
    collisdeterministic: true,
    oid: ([, oid]) => oid,
    collname: ([name]) => name,
    collprovider: ([name]) => (name === 'default' ? 'd' : 'c'),
    collencoding: ([name]) => (name === 'ucs_basic' ? UTF8 : ANY_ENCODING),
    collcollate: localeOf,
    collctype: localeOf,
  }),
};

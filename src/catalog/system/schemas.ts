export const SYSTEM_SCHEMA = 'system';
export const CATALOG_SCHEMA = 'pg_catalog';
export const INFORMATION_SCHEMA = 'information_schema';

/** The OIDs of the schemas whose contents are built in. */
export const SYSTEM_SCHEMAS: ReadonlyMap<string, number> = new Map([
  [CATALOG_SCHEMA, 11],
  [INFORMATION_SCHEMA, 13207],
  [SYSTEM_SCHEMA, 15000],
]);

export const isSystemSchema = (name: string | undefined): boolean => name !== undefined && SYSTEM_SCHEMAS.has(name);

/** Of the one database. */
export const DATABASE_OID = 5;

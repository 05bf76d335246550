// Schemas, tables, views and columns, as far as the role has a privilege on them.
import { PRIVILEGES } from '../../access/privileges.js';
import { typeModifier } from '../../types/names.js';
import { usesColumn } from '../../views/sources.js';
import { type Cells, fixedListing, listing, type Listings, type Viewpoint } from '../listing.js';
import type { AnyRelation } from '../lookups.js';
import {
  allSchemas,
  type Attribute,
  attributesIn,
  definitionOf,
  isTemporary,
  isView,
  namespaceOf,
  ownerName,
  usersViews,
} from '../objects.js';
import { COLLATION_OIDS } from '../references.js';
import { CATALOG_SCHEMA } from '../schemas.js';
import * as facts from '../type-facts.js';
import { COLUMN_PRIVILEGES } from './access.js';
import { databaseName, nameCells, relationsWith, rightsOf, typeByOid, typeCells, udtCells, yesOrNo } from './common.js';

const visible = relationsWith(PRIVILEGES.relation);
const owned = relationsWith([]);
const visibleColumns = (from: Viewpoint): Attribute[] => attributesIn(relationsWith(COLUMN_PRIVILEGES)(from));
const isWritable = ({ kind }: AnyRelation): string => yesOrNo(kind === 'managed');

const TABLE_NAME = nameCells('table', (relation: AnyRelation) => relation);
const OF_TABLE = nameCells('table', ({ relation }: Attribute) => relation);
const COLUMN_NAME: Cells<Attribute> = { ...OF_TABLE, column_name: ({ column }) => column.name };

const SIZE_FACTS = {
  character_maximum_length: facts.characterLength,
  character_octet_length: facts.octetLength,
  numeric_precision: facts.numericPrecision,
  numeric_precision_radix: facts.numericRadix,
  numeric_scale: facts.numericScale,
  datetime_precision: facts.datetimePrecision,
};

const SIZE_CELLS: Cells<Attribute> = Object.fromEntries(
  Object.entries(SIZE_FACTS).map(([name, fact]) => [
    name,
    ({ type, column }: Attribute) => fact(type.oid, typeModifier(column.type)),
  ]),
);

/** PostgreSQL shows each NOT NULL as a check. */
const notNullsIn = (relations: readonly AnyRelation[]): Attribute[] =>
  attributesIn(relations).filter(({ column }) => column.notNull);

const CONSTRAINT_NAME = nameCells('constraint', ({ relation, column }: Attribute, from) => ({
  schema: relation.schema,
  name: `${namespaceOf(relation, from)}_${relation.oid}_${column.id}_not_null`,
}));

const DESCRIBED_COLUMN: Cells<Attribute> = {
  ...nameCells('object', ({ relation }: Attribute) => relation),
  object_type: 'TABLE',
};

function tablesOfViews(from: Viewpoint) {
  const rights = rightsOf(from);
  return usersViews(from).flatMap((view) =>
    [...new Set(view.dependsOn)].flatMap((oid) => {
      const table = from.catalog.state.relations.get(oid);
      return table && rights.owns(table) ? [{ view, table }] : [];
    }),
  );
}

const columnsOfViews = (from: Viewpoint) =>
  tablesOfViews(from).flatMap(({ view, table }) =>
    table.columns.filter(({ id }) => usesColumn(view, table.oid, id)).map((column) => ({ view, table, column })),
  );

const USAGE_CELLS: Cells<{ view: AnyRelation; table: AnyRelation }> = {
  ...nameCells('view', ({ view }: { view: AnyRelation }) => view),
  ...nameCells('table', ({ table }: { table: AnyRelation }) => table),
};

function usableSchemas(from: Viewpoint) {
  const rights = rightsOf(from);
  return allSchemas(from).filter(
    (schema) => rights.owns(schema) || PRIVILEGES.schema.some((privilege) => rights.has(privilege, 'schema', schema)),
  );
}

const COLLATION_NAMES = [...COLLATION_OIDS.keys()].map((name) => ({ collation_name: name }));
const COLLATION_PLACE = { collation_catalog: databaseName, collation_schema: CATALOG_SCHEMA };

export const RELATION_INFORMATION: Listings = {
  information_schema_catalog_name: fixedListing([{}], { catalog_name: databaseName }),
  character_sets: fixedListing([{ character_set_name: 'UTF8', character_repertoire: 'UCS', form_of_use: 'UTF8' }], {
    default_collate_catalog: databaseName,
  }),
  collations: fixedListing(COLLATION_NAMES, { ...COLLATION_PLACE, pad_attribute: 'NO PAD' }),
  collation_character_set_applicability: fixedListing(COLLATION_NAMES, {
    ...COLLATION_PLACE,
    character_set_name: 'UTF8',
  }),
  schemata: listing(usableSchemas, {
    catalog_name: databaseName,
    schema_name: ({ name }) => name,
    schema_owner: ownerName,
  }),
  tables: listing(visible, {
    ...TABLE_NAME,
    table_type: (relation) => (isTemporary(relation) ? 'LOCAL TEMPORARY' : isView(relation) ? 'VIEW' : 'BASE TABLE'),
    is_insertable_into: isWritable,
    is_typed: 'NO',
  }),
  views: listing((from: Viewpoint) => visible(from).filter(isView), {
    ...TABLE_NAME,
    check_option: 'NONE',
    is_updatable: 'NO',
    is_insertable_into: 'NO',
    is_trigger_updatable: 'NO',
    is_trigger_deletable: 'NO',
    is_trigger_insertable_into: 'NO',
    view_definition: (view, from) => (rightsOf(from).owns(view) ? definitionOf(view, from) : null),
  }),
  view_table_usage: listing(tablesOfViews, USAGE_CELLS),
  view_column_usage: listing(columnsOfViews, { ...USAGE_CELLS, column_name: ({ column }) => column.name }),
  columns: listing(visibleColumns, {
    ...COLUMN_NAME,
    ...SIZE_CELLS,
    ...typeCells('udt', ({ type }: Attribute) => type),
    is_self_referencing: 'NO',
    is_identity: 'NO',
    identity_cycle: 'NO',
    is_generated: 'NEVER',
    ordinal_position: ({ column }) => column.id,
    column_default: ({ column }) => column.defaultSql,
    is_nullable: ({ column }) => yesOrNo(!column.notNull),
    dtd_identifier: ({ column }) => String(column.id),
    is_updatable: ({ relation }) => isWritable(relation),
  }),
  column_udt_usage: listing((from: Viewpoint) => attributesIn(owned(from)), {
    ...COLUMN_NAME,
    ...udtCells('udt', ({ type }: Attribute) => type),
  }),
  data_type_privileges: listing(visibleColumns, {
    ...DESCRIBED_COLUMN,
    dtd_identifier: ({ column }) => String(column.id),
  }),
  element_types: listing((from: Viewpoint) => visibleColumns(from).filter(({ type }) => type.typcategory === 'A'), {
    ...DESCRIBED_COLUMN,
    ...typeCells('udt', ({ type }: Attribute) => typeByOid(type.typelem)),
    collection_type_identifier: ({ column }) => String(column.id),
    dtd_identifier: ({ column }) => `a${column.id}`,
  }),
  table_constraints: listing(
    (from: Viewpoint) =>
      notNullsIn(relationsWith(PRIVILEGES.relation.filter((privilege) => privilege !== 'SELECT'))(from)),
    {
      ...CONSTRAINT_NAME,
      ...OF_TABLE,
      constraint_type: 'CHECK',
      is_deferrable: 'NO',
      initially_deferred: 'NO',
      enforced: 'YES',
    },
  ),
  check_constraints: listing((from: Viewpoint) => notNullsIn(owned(from)), {
    ...CONSTRAINT_NAME,
    check_clause: ({ column }) => `${column.name} IS NOT NULL`,
  }),
};

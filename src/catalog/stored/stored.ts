// The catalog's entries to and from the metastore's records. What is written here is part of the format.
import type { Metastore } from '../../metastore/metastore.js';
import type { ColumnRecord, RelationRecord } from '../../metastore/records.js';
import { BUILT_IN_ROLES, type Role } from '../access/roles.js';
import type { Change } from '../changes/changes.js';
import type { CatalogColumn, CatalogRelation, CatalogState, Schema, Table } from '../state.js';
import { loadVersion } from './versions.js';
import type { TableLayout } from '../tables/table.js';

/** In memory a layout gives columns by place, and in the metastore by id. */
const mapLayout = ({ partitionBy, bucketing }: TableLayout, convert: (column: number) => number): TableLayout => ({
  partitionBy: partitionBy.map(convert),
  ...(bucketing && {
    bucketing: { ...bucketing, columns: bucketing.columns.map(convert), sortBy: bucketing.sortBy.map(convert) },
  }),
});

function relationRecord(relation: CatalogRelation): RelationRecord {
  const { oid, schema, name, kind, createdAt, columns, owner, grants, comment } = relation;
  const table = relation.kind === 'view' ? undefined : relation;
  const view = relation.kind === 'view' ? relation : undefined;
  return {
    oid,
    schema,
    name,
    kind,
    createdAt,
    format: table?.format ?? null,
    location: table?.kind === 'external' ? table.location : null,
    options: table ? JSON.stringify(table.options) : null,
    layout: table ? JSON.stringify(mapLayout(table.layout, (place) => columns[place].id)) : null,
    query: view?.sql ?? null,
    bindings: view ? JSON.stringify(view.bindings) : null,
    properties: JSON.stringify({ owner, grants, comment, droppedColumns: table?.droppedColumns }),
  };
}

const columnRecords = ({ columns }: CatalogRelation): ColumnRecord[] =>
  columns.map(({ id, name, type, notNull, storedAs, defaultSql, fill, comment }) => ({
    id,
    name,
    type: JSON.stringify(type),
    notNull: notNull ? 1 : 0,
    properties: JSON.stringify({ storedAs, defaultSql, fill, comment }),
  }));

const columnFrom = ({ id, name, type, notNull, properties }: ColumnRecord): CatalogColumn => ({
  id,
  name,
  type: JSON.parse(type),
  ...(notNull === 1 && { notNull: true }),
  ...JSON.parse(properties),
});

function loadRelation(record: RelationRecord, metastore: Metastore, dataDirectory: string): CatalogRelation {
  const { oid, schema, name, kind, createdAt } = record;
  const columns = metastore.columns(oid).map(columnFrom);
  const entry = { oid, schema, name, createdAt, columns, ...(JSON.parse(record.properties) as { owner: number }) };
  if (kind === 'view') {
    const bindings = JSON.parse(record.bindings as string);
    return { ...entry, kind, sql: record.query as string, bindings, dependsOn: metastore.dependencies(oid) };
  }
  const table = {
    ...entry,
    format: record.format as string,
    options: JSON.parse(record.options as string),
    layout: mapLayout(JSON.parse(record.layout as string), (id) => columns.findIndex((column) => column.id === id)),
    analysis: metastore.statistics(oid),
  };
  if (kind === 'external') return { ...table, kind, location: record.location as string };
  const { versions } = metastore;
  return { ...table, kind, ...loadVersion(table, versions.latest(oid) ?? 0, versions, dataDirectory) };
}

export function loadState(metastore: Metastore, dataDirectory: string): CatalogState {
  const schemas = new Map(
    metastore
      .schemas()
      .map(({ properties, ...schema }) => [
        schema.name,
        { ...schema, ...(JSON.parse(properties) as { owner: number }), relations: new Map<string, number>() },
      ]),
  );
  const relations = new Map<number, CatalogRelation>();
  for (const record of metastore.relations()) {
    schemas.get(record.schema)?.relations.set(record.name, record.oid);
    relations.set(record.oid, loadRelation(record, metastore, dataDirectory));
  }
  const roles = [...BUILT_IN_ROLES, ...metastore.roles().map((definition): Role => JSON.parse(definition))];
  const database = JSON.parse(metastore.database());
  return { database, roles: new Map(roles.map((role) => [role.oid, role])), schemas, relations };
}

const storeSchema = (
  { oid, name, owner, grants, comment, functions }: Omit<Schema, 'relations'>,
  metastore: Metastore,
): void => metastore.putSchema({ oid, name, properties: JSON.stringify({ owner, grants, comment, functions }) });

const storeRelation = (relation: CatalogRelation, metastore: Metastore): void =>
  metastore.putRelation(
    relationRecord(relation),
    columnRecords(relation),
    relation.kind === 'view' ? relation.dependsOn : [],
  );

/** `state` is what the change has made. What tables hold is left to `storeVersions`. */
export function storeChange(change: Change, state: CatalogState, metastore: Metastore): void {
  switch (change.kind) {
    case 'putRole':
      return metastore.putRole(change.role.oid, JSON.stringify(change.role));
    case 'dropRole':
      return metastore.removeRole(change.role.oid);
    case 'alterDatabase':
      return metastore.setDatabase(JSON.stringify(state.database));
    case 'createSchema':
      return storeSchema(change.schema, metastore);
    case 'alterSchema':
      return storeSchema(state.schemas.get(change.patch.name ?? change.schema.name) as Schema, metastore);
    case 'changeFunction':
      return storeSchema(state.schemas.get(change.inSchema) as Schema, metastore);
    case 'dropSchema':
      metastore.setDatabase(JSON.stringify(state.database));
      return metastore.removeSchema(change.schema.oid);
    case 'createRelation':
      return storeRelation(change.relation, metastore);
    case 'alterRelation':
      return storeRelation(state.relations.get(change.relation.oid) as CatalogRelation, metastore);
    case 'dropRelation':
      return metastore.removeRelation(change.relation.oid);
    case 'analyze':
      return (state.relations.get(change.table.oid) as Table).analysis.forEach((column) =>
        metastore.setStatistics(change.table.oid, column),
      );
    case 'changeRows':
    case 'expire':
      return;
  }
}

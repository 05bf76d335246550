// Changes to what a schema or a relation is, as against what a table holds.
import { isDeepStrictEqual } from 'node:util';
import { checkRolesOf } from '../access/changes.js';
import { SqlError } from '../errors.js';
import { conflict, described, patched, withEntry } from './patching.js';
import {
  type CatalogColumn,
  type CatalogRelation,
  type CatalogState,
  dependentsOf,
  type ManagedTable,
  type Schema,
  type Table,
  type View,
  withDependents,
} from '../state.js';
import type { DataFile } from '../tables/table.js';
import { applyFunctionChange, checkCalledFunctions, type FunctionChange } from '../user-functions/changes.js';
import { currentSource, sourcesOf } from '../views/sources.js';

type SchemaPatch = Partial<Pick<Schema, 'name' | 'owner' | 'grants' | 'comment'>>;

export type RelationPatch = Partial<
  Pick<CatalogRelation, 'schema' | 'name' | 'owner' | 'grants' | 'comment' | 'columns'> &
    Pick<Table, 'options' | 'layout' | 'droppedColumns'> &
    Pick<View, 'sql' | 'bindings' | 'dependsOn'>
>;

export type DefinitionChange =
  | FunctionChange
  | { readonly kind: 'createSchema'; readonly schema: Omit<Schema, 'relations'> }
  | { readonly kind: 'alterSchema'; readonly schema: Schema; readonly patch: SchemaPatch }
  | { readonly kind: 'dropSchema'; readonly schema: Schema }
  | { readonly kind: 'createRelation'; readonly relation: CatalogRelation }
  | { readonly kind: 'alterRelation'; readonly relation: CatalogRelation; readonly patch: RelationPatch }
  | { readonly kind: 'dropRelation'; readonly relation: CatalogRelation };

export const relationExists = (name: string): SqlError => new SqlError('42P07', `relation "${name}" already exists`);
export const schemaExists = (name: string): SqlError => new SqlError('42P06', `schema "${name}" already exists`);

export function current<Kind extends CatalogRelation>(state: CatalogState, seen: Kind): Kind {
  const relation = state.relations.get(seen.oid);
  if (!relation) throw conflict(`${described(seen)} was dropped`);
  return relation as Kind;
}

function currentSchema(state: CatalogState, { oid, name }: Schema): Schema {
  const schema = state.schemas.get(name);
  if (schema?.oid !== oid) throw conflict(`schema ${name} was dropped or renamed`);
  return schema;
}

/** For a relation whose name stays. */
export const updated = (state: CatalogState, relation: CatalogRelation): CatalogState => ({
  ...state,
  relations: withEntry(state.relations, relation.oid, relation),
});

/** Makes a relation's name and OID stand for `entry`, or for nothing. */
function rebound(state: CatalogState, { oid, name, ...at }: CatalogRelation, entry?: CatalogRelation): CatalogState {
  const schema = state.schemas.get(at.schema);
  if (!schema) throw conflict(`schema ${at.schema} was dropped or renamed`);
  if (entry && schema.relations.has(name)) throw relationExists(name);
  const relations = withEntry(schema.relations, name, entry?.oid);
  return {
    ...state,
    schemas: withEntry(state.schemas, schema.name, { ...schema, relations }),
    relations: withEntry(state.relations, oid, entry),
  };
}

/** A replaced view may differ in the digits of a numeric, so only a table's types count. */
const hasItsColumns = (state: CatalogState, view: View): boolean =>
  sourcesOf(view).every((source) => {
    const relation = currentSource(source, state);
    if (!relation || relation.kind === 'view') return true;
    return (source.used ?? []).every(({ id, type }) =>
      relation.columns.some((column) => column.id === id && isDeepStrictEqual(column.type, type)),
    );
  });

/** For a table whose columns have changed. A view that had already lost a column does not stand in the way. */
function checkDependents(before: CatalogState, after: CatalogState, table: Table): void {
  const broken = dependentsOf(after, table.oid).find(
    (view) => !hasItsColumns(after, view) && hasItsColumns(before, view),
  );
  if (broken) throw conflict(`${described(broken)} was created on ${described(table)}`);
}

/** A column that may no longer be NULL was checked in the rows that its statement saw, and only in those. */
function checkNoNewRows(now: ManagedTable, seen: ManagedTable, columns: readonly CatalogColumn[]): void {
  const isTightened = ({ id, notNull, fill }: CatalogColumn): boolean => {
    const old = seen.columns.find((column) => column.id === id);
    return notNull === true && (old ? !old.notNull : fill === undefined);
  };
  if (now.revision !== seen.revision && columns.some(isTightened)) throw conflict(`${described(now)} was written to`);
}

function checkSources(state: CatalogState, view: View): void {
  if (!view.dependsOn.every((oid) => state.relations.has(oid))) {
    throw conflict(`a relation that ${described(view)} reads was dropped`);
  }
  checkCalledFunctions(state, view);
  if (!hasItsColumns(state, view)) throw conflict(`a column that ${described(view)} reads was altered`);
  if (withDependents(state, [view]).some(({ oid }) => view.dependsOn.includes(oid))) {
    throw new SqlError('42P17', `infinite recursion detected in rules for relation "${view.name}"`);
  }
}

/** Summaries go by a column's place. Nothing is known of a column that is newer than the file. */
function filesUnder(columns: readonly CatalogColumn[], table: ManagedTable): readonly DataFile[] {
  const places = columns.map(({ id }) => table.columns.findIndex((column) => column.id === id));
  if (places.length === table.columns.length && places.every((place, i) => place === i)) return table.files;
  return table.files.map((file) => ({
    ...file,
    rowGroups: file.rowGroups.map((group) => ({
      ...group,
      columns: places.map((place) => group.columns[place] ?? {}),
    })),
  }));
}

function alterRelation(state: CatalogState, seen: CatalogRelation, patch: RelationPatch): CatalogState {
  const before = current(state, seen);
  let after = patched(before, seen, patch, described(seen));
  checkRolesOf(state, after);
  if (after.kind === 'view') {
    if (patch.dependsOn) checkSources(state, after);
  } else if (patch.columns) {
    const { columns } = patch;
    checkDependents(state, updated(state, after), after);
    if (before.kind === 'managed') checkNoNewRows(before, seen as ManagedTable, columns);
    const analysis = after.analysis.filter(({ columnId }) => columns.some(({ id }) => id === columnId));
    after = { ...after, analysis, ...(before.kind === 'managed' && { files: filesUnder(columns, before) }) };
  }
  const isMoved = after.name !== before.name || after.schema !== before.schema;
  return isMoved ? rebound(rebound(state, before), after, after) : updated(state, after);
}

function alterSchema(state: CatalogState, seen: Schema, patch: SchemaPatch): CatalogState {
  const schema = patched(currentSchema(state, seen), seen, patch, `schema ${seen.name}`);
  checkRolesOf(state, schema);
  const { name } = schema;
  if (name === seen.name) return { ...state, schemas: withEntry(state.schemas, name, schema) };
  if (state.schemas.has(name)) throw schemaExists(name);
  const relations = new Map(state.relations);
  for (const [oid, relation] of relations)
    if (relation.schema === seen.name) relations.set(oid, { ...relation, schema: name });
  return { ...state, relations, schemas: withEntry(state.schemas, seen.name, undefined).set(name, schema) };
}

export function applyDefinitionChange(state: CatalogState, change: DefinitionChange): CatalogState {
  switch (change.kind) {
    case 'changeFunction':
      return applyFunctionChange(state, change);
    case 'createSchema': {
      const { schema } = change;
      if (state.schemas.has(schema.name)) throw schemaExists(schema.name);
      checkRolesOf(state, schema);
      return { ...state, schemas: withEntry(state.schemas, schema.name, { ...schema, relations: new Map() }) };
    }
    case 'alterSchema':
      return alterSchema(state, change.schema, change.patch);
    case 'dropSchema': {
      const { oid, name, relations, functions } = currentSchema(state, change.schema);
      if (relations.size > 0) throw conflict(`a relation was created in schema ${name}`);
      if (functions?.length) throw conflict(`a function was created in schema ${name}`);
      const defaultGrants = state.database.defaultGrants.filter(({ schema }) => schema !== oid);
      const isSame = defaultGrants.length === state.database.defaultGrants.length;
      const database = isSame ? state.database : { ...state.database, defaultGrants };
      return { ...state, database, schemas: withEntry(state.schemas, name, undefined) };
    }
    case 'createRelation':
      checkRolesOf(state, change.relation);
      if (change.relation.kind === 'view') checkSources(state, change.relation);
      return rebound(state, change.relation, change.relation);
    case 'alterRelation':
      return alterRelation(state, change.relation, change.patch);
    case 'dropRelation': {
      const [dependent] = dependentsOf(state, change.relation.oid);
      if (dependent) throw conflict(`${described(dependent)} was created on ${described(change.relation)}`);
      const relation = current(state, change.relation);
      if (relation.name !== change.relation.name || relation.schema !== change.relation.schema) {
        throw conflict(`${described(change.relation)} was renamed`);
      }
      return rebound(state, relation);
    }
  }
}

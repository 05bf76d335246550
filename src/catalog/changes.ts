import { SqlError } from './errors.js';
import {
  type CatalogRelation,
  type CatalogState,
  type ColumnAnalysis,
  dependentsOf,
  displayName,
  type ManagedTable,
  nounOf,
  type Schema,
  type Table,
  type View,
  withDependents,
} from './state.js';
import type { DataFile } from './table.js';

/** The entries in a change are as its statement saw them; it applies to whatever has their OIDs by then. */
export type Change =
  | { readonly kind: 'createSchema'; readonly oid: number; readonly name: string }
  | { readonly kind: 'dropSchema'; readonly schema: Schema }
  | { readonly kind: 'createRelation'; readonly relation: CatalogRelation }
  | { readonly kind: 'replaceView'; readonly before: View; readonly view: View }
  | { readonly kind: 'dropRelation'; readonly relation: CatalogRelation }
  | { readonly kind: 'appendFiles'; readonly table: ManagedTable; readonly files: readonly DataFile[] }
  | { readonly kind: 'analyze'; readonly table: Table; readonly analysis: readonly ColumnAnalysis[] };

export const conflict = (cause: string): SqlError =>
  new SqlError('40001', `could not serialize access: ${cause} by a concurrent transaction`, {
    hint: 'The transaction might succeed if retried.',
  });

export const relationExists = (name: string): SqlError => new SqlError('42P07', `relation "${name}" already exists`);
export const schemaExists = (name: string): SqlError => new SqlError('42P06', `schema "${name}" already exists`);

export const described = (relation: CatalogRelation): string => `${nounOf(relation)} ${displayName(relation)}`;

function withEntry<Key, Entry>(map: ReadonlyMap<Key, Entry>, key: Key, entry: Entry | undefined): Map<Key, Entry> {
  const copy = new Map(map);
  if (entry === undefined) copy.delete(key);
  else copy.set(key, entry);
  return copy;
}

function current<Kind extends CatalogRelation>(state: CatalogState, seen: Kind): Kind {
  const relation = state.relations.get(seen.oid);
  if (!relation) throw conflict(`${described(seen)} was dropped`);
  return relation as Kind;
}

const updated = (state: CatalogState, relation: CatalogRelation): CatalogState => ({
  ...state,
  relations: withEntry(state.relations, relation.oid, relation),
});

/** Makes a relation's name and OID stand for `entry`, or for nothing. */
function rebound(state: CatalogState, { oid, name, ...at }: CatalogRelation, entry?: CatalogRelation): CatalogState {
  const schema = state.schemas.get(at.schema);
  if (!schema) throw conflict(`schema ${at.schema} was dropped`);
  if (entry && schema.relations.has(name)) throw relationExists(name);
  const relations = withEntry(schema.relations, name, entry?.oid);
  return {
    schemas: withEntry(state.schemas, schema.name, { ...schema, relations }),
    relations: withEntry(state.relations, oid, entry),
  };
}

function checkSources(state: CatalogState, view: View): void {
  if (!view.dependsOn.every((oid) => state.relations.has(oid))) {
    throw conflict(`a relation that ${described(view)} reads was dropped`);
  }
  if (withDependents(state, [view]).some(({ oid }) => view.dependsOn.includes(oid))) {
    throw new SqlError('42P17', `infinite recursion detected in rules for relation "${view.name}"`);
  }
}

/** Throws when the change no longer fits the state, which is how commits that conflict are found. */
export function applyChange(state: CatalogState, change: Change): CatalogState {
  switch (change.kind) {
    case 'createSchema': {
      const { oid, name } = change;
      if (state.schemas.has(name)) throw schemaExists(name);
      return { ...state, schemas: withEntry(state.schemas, name, { oid, name, relations: new Map() }) };
    }
    case 'dropSchema': {
      const { oid, name } = change.schema;
      const schema = state.schemas.get(name);
      if (schema?.oid !== oid) throw conflict(`schema ${name} was dropped`);
      if (schema.relations.size > 0) throw conflict(`a relation was created in schema ${name}`);
      return { ...state, schemas: withEntry(state.schemas, name, undefined) };
    }
    case 'createRelation':
      if (change.relation.kind === 'view') checkSources(state, change.relation);
      return rebound(state, change.relation, change.relation);
    case 'replaceView':
      if (current(state, change.before) !== change.before) throw conflict(`${described(change.before)} was replaced`);
      checkSources(state, change.view);
      return updated(state, change.view);
    case 'dropRelation': {
      const [dependent] = dependentsOf(state, change.relation.oid);
      if (dependent) throw conflict(`${described(dependent)} was created on ${described(change.relation)}`);
      return rebound(state, current(state, change.relation));
    }
    case 'appendFiles': {
      const table = current(state, change.table);
      return updated(state, { ...table, files: table.files.concat(change.files) });
    }
    case 'analyze': {
      const table = current(state, change.table);
      const kept = table.analysis.filter((old) => !change.analysis.some(({ columnId }) => columnId === old.columnId));
      return updated(state, { ...table, analysis: [...kept, ...change.analysis] });
    }
  }
}

export const applyChanges = (state: CatalogState, changes: readonly Change[]): CatalogState =>
  changes.reduce(applyChange, state);

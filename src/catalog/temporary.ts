// A session's temporary views, which its transactions see as one more schema, and the metastore never does.
import type { Change } from './changes.js';
import type { CatalogRelation, CatalogState } from './state.js';

export const TEMPORARY_SCHEMA = 'pg_temp';

export function withTemporary(state: CatalogState, views: readonly CatalogRelation[]): CatalogState {
  const schema = { oid: 0, name: TEMPORARY_SCHEMA, relations: new Map(views.map(({ name, oid }) => [name, oid])) };
  return {
    schemas: new Map(state.schemas).set(TEMPORARY_SCHEMA, schema),
    relations:
      views.length === 0
        ? state.relations
        : new Map([...state.relations, ...views.map((view) => [view.oid, view] as const)]),
  };
}

export const temporaryViewsIn = ({ schemas, relations }: CatalogState): CatalogRelation[] =>
  [...(schemas.get(TEMPORARY_SCHEMA)?.relations.values() ?? [])].flatMap((oid) => relations.get(oid) ?? []);

export function isDurable(change: Change): boolean {
  const subject = 'relation' in change ? change.relation : 'view' in change ? change.view : undefined;
  return subject?.schema !== TEMPORARY_SCHEMA;
}

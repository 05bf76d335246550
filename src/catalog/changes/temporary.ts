// A session's temporary tables, views and functions, which its transactions see as one more schema, and the metastore never does.
import { OWNER_OID } from '../access/roles.js';
import type { Change } from './changes.js';
import type { CatalogRelation, CatalogState } from '../state.js';
import type { UserFunction } from '../user-functions/definition.js';

export const TEMPORARY_SCHEMA = 'pg_temp';
/** Below the first OID of a user's object, and above PostgreSQL's own. */
export const TEMPORARY_SCHEMA_OID = 16000;

export function withTemporary(
  state: CatalogState,
  own: readonly CatalogRelation[],
  functions: readonly UserFunction[],
): CatalogState {
  const relations = new Map(own.map(({ name, oid }) => [name, oid]));
  const schema = { oid: TEMPORARY_SCHEMA_OID, name: TEMPORARY_SCHEMA, owner: OWNER_OID, relations, functions };
  return {
    ...state,
    schemas: new Map(state.schemas).set(TEMPORARY_SCHEMA, schema),
    relations:
      own.length === 0
        ? state.relations
        : new Map([...state.relations, ...own.map((each) => [each.oid, each] as const)]),
  };
}

export const temporaryRelationsIn = ({ schemas, relations }: CatalogState): CatalogRelation[] =>
  [...(schemas.get(TEMPORARY_SCHEMA)?.relations.values() ?? [])].flatMap((oid) => relations.get(oid) ?? []);

export const temporaryFunctionsIn = ({ schemas }: CatalogState): readonly UserFunction[] =>
  schemas.get(TEMPORARY_SCHEMA)?.functions ?? [];

export function isDurable(change: Change): boolean {
  if (change.kind === 'changeFunction') return change.inSchema !== TEMPORARY_SCHEMA;
  const subject = 'relation' in change ? change.relation : 'table' in change ? change.table : undefined;
  return subject?.schema !== TEMPORARY_SCHEMA;
}

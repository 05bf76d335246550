import type { ObjectClass, Securable } from '../../../../catalog/access/privileges.js';
import type { Change } from '../../../../catalog/changes/changes.js';
import { type CatalogRelation, type CatalogState, nounOf, type Schema } from '../../../../catalog/state.js';
import { TEMPORARY_SCHEMA } from '../../../../catalog/changes/temporary.js';

/** Anything that has an owner and grants, and the way to change those. */
export interface Secured {
  readonly of: ObjectClass;
  readonly title: string;
  readonly object: Securable;
  patch(fields: Partial<Securable>): Change;
}

export const securedRelation = (relation: CatalogRelation): Secured => ({
  of: 'relation',
  title: `${nounOf(relation)} ${relation.name}`,
  object: relation,
  patch: (patch) => ({ kind: 'alterRelation', relation, patch }),
});

export const securedSchema = (schema: Schema): Secured => ({
  of: 'schema',
  title: `schema ${schema.name}`,
  object: schema,
  patch: (patch) => ({ kind: 'alterSchema', schema, patch }),
});

export const securedDatabase = ({ database }: CatalogState): Secured => ({
  of: 'database',
  title: 'the database',
  object: database,
  patch: (patch) => ({ kind: 'alterDatabase', database, patch }),
});

export const allSecured = (state: CatalogState): Secured[] => [
  securedDatabase(state),
  ...[...state.schemas.values()].filter(({ name }) => name !== TEMPORARY_SCHEMA).map(securedSchema),
  ...[...state.relations.values()].map(securedRelation),
];

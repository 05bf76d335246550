import type { SessionFacilities } from '../../../catalog/functions/session/facilities.js';
import { isLive } from '../../../catalog/system/contents.js';
import type { CatalogImage } from '../../../catalog/system/image.js';
import type { SystemRelation } from '../../../catalog/system/relation.js';
import { type DeclaredRelation, SYSTEM_RELATIONS } from '../../../catalog/system/relations.js';
import { SYSTEM_SCHEMA } from '../../../catalog/system/schemas.js';
import { SYSTEM_VIEWS } from '../../../catalog/system/views.js';
import type { QualifiedName } from '../../../planner/binder/statement.js';
import type { Services } from '../services.js';
import type { Loads } from './loads.js';
import { systemFacts } from './system-facts.js';

/** Undefined for a schema of the users'. */
export const systemNamesIn = (schema: string): ReadonlyMap<string, unknown> | undefined => SYSTEM_RELATIONS.get(schema);

export function systemRelation(
  { schema, name }: QualifiedName,
  image: CatalogImage,
  services: Services,
  loads: Loads,
  session: SessionFacilities,
): SystemRelation {
  const relation = SYSTEM_RELATIONS.get(schema)?.get(name) as DeclaredRelation;
  const { oid, columns } = relation;
  if (isLive(relation)) {
    const sessions = {
      all: services.sessions.activity(),
      locks: name === 'pg_locks' ? services.locks.facts() : [],
      prepared: session.preparedStatements(),
      cursors: session.cursors(),
    };
    return { oid, columns, sessions };
  }
  const view = schema === SYSTEM_SCHEMA ? SYSTEM_VIEWS.get(name) : undefined;
  return { oid, columns, rows: view?.rows(systemFacts(services, image, loads)) };
}

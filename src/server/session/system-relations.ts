import type { CatalogImage } from '../../catalog/system/image.js';
import type { SystemRelation } from '../../catalog/system/relation.js';
import { SYSTEM_SCHEMA } from '../../catalog/system/schemas.js';
import { SYSTEM_VIEWS, type SystemView } from '../../catalog/system/views.js';
import type { QualifiedName } from '../../planner/binder/statement.js';
import type { Loads } from './loads.js';
import type { Services } from './services.js';
import { systemFacts } from './system-facts.js';

/** Undefined for a schema of the users'. */
export const systemNamesIn = (schema: string): ReadonlyMap<string, unknown> | undefined =>
  schema === SYSTEM_SCHEMA ? SYSTEM_VIEWS : undefined;

export function systemRelation(
  { name }: QualifiedName,
  image: CatalogImage,
  services: Services,
  _loads: Loads,
): SystemRelation {
  const view = SYSTEM_VIEWS.get(name) as SystemView;
  return { oid: 0, columns: view.columns, rows: view.rows(systemFacts(services, image)) };
}

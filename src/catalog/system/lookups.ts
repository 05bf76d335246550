// Finds schemas and relations in an image, the user's and the system's alike. Functions call these for each row.
import { Rights, type Securable } from '../access/privileges.js';
import { OWNER_OID, PUBLIC_OID } from '../access/roles.js';
import { cachedBy } from '../cached-by.js';
import { SqlError } from '../errors.js';
import type { Environment } from '../functions/definition.js';
import { quoteIdentifier } from '../functions/text/quoting.js';
import { type CatalogRelation, type CatalogState, relationNamed } from '../state.js';
import { TEMPORARY_SCHEMA } from '../changes/temporary.js';
import type { CatalogImage } from './image.js';
import type { WrittenName } from './qualified-names.js';
import { type DeclaredRelation, SYSTEM_RELATIONS, systemRelationByOid } from './relations.js';
import { SYSTEM_SCHEMAS } from './schemas.js';

export type AnyRelation = CatalogRelation | DeclaredRelation;

export interface AnySchema extends Securable {
  readonly oid: number;
  readonly name: string;
  readonly comment?: string;
}

export function imageOf({ catalog }: Environment): CatalogImage {
  if (catalog) return catalog;
  throw new SqlError('0A000', 'looking up the catalog is not supported here');
}

const BUILT_IN_SCHEMAS = new Map(
  [...SYSTEM_SCHEMAS].map(([name, oid]): [string, AnySchema] => {
    const grant = { grantor: OWNER_OID, privilege: 'USAGE', isGrantable: false } as const;
    const owners = { ...grant, grantee: OWNER_OID };
    const grants = [owners, { ...owners, privilege: 'CREATE' as const }, { ...grant, grantee: PUBLIC_OID }];
    return [name, { oid, name, owner: OWNER_OID, grants }];
  }),
);

const schemasByOid = cachedBy(
  (schemas: CatalogState['schemas']): ReadonlyMap<number, AnySchema> =>
    new Map([...BUILT_IN_SCHEMAS.values(), ...schemas.values()].map((schema) => [schema.oid, schema])),
);

export const schemaNamed = ({ state }: CatalogImage, name: string): AnySchema | undefined =>
  BUILT_IN_SCHEMAS.get(name) ?? state.schemas.get(name);

export const schemaByOid = ({ state }: CatalogImage, oid: number): AnySchema | undefined =>
  schemasByOid(state.schemas).get(oid);

const rightsByImage = new WeakMap<CatalogImage, Map<number, Rights>>();

export function rightsOf(image: CatalogImage, role = image.role): Rights {
  const known = rightsByImage.get(image) ?? new Map<number, Rights>();
  const rights = known.get(role) ?? new Rights(image.state.roles, role);
  rightsByImage.set(image, known.set(role, rights));
  return rights;
}

export const relationByOid = ({ state }: CatalogImage, oid: number): AnyRelation | undefined =>
  state.relations.get(oid) ?? systemRelationByOid(oid);

function relationIn({ state }: CatalogImage, schemas: readonly string[], name: string): AnyRelation | undefined {
  for (const schema of schemas) {
    const relation = SYSTEM_RELATIONS.get(schema)?.get(name) ?? relationNamed(state, schema, name);
    if (relation) return relation;
  }
  return undefined;
}

/** Where to look for a name. Naming a schema takes USAGE on it. */
function schemasFor(image: CatalogImage, { schema }: WrittenName): readonly string[] {
  if (schema === undefined) return image.lookupPath;
  const entry = schemaNamed(image, schema);
  if (!entry || schema === TEMPORARY_SCHEMA || rightsOf(image).has('USAGE', 'schema', entry)) return [schema];
  throw new SqlError('42501', `permission denied for schema ${schema}`);
}

export const findRelation = (image: CatalogImage, written: WrittenName): AnyRelation | undefined =>
  relationIn(image, schemasFor(image, written), written.name);

/** Whether its name alone finds it. */
export const isVisible = (image: CatalogImage, { name, oid }: AnyRelation): boolean =>
  relationIn(image, image.lookupPath, name)?.oid === oid;

export const quotedName = ({ schema, name }: Required<WrittenName>, isQualified: boolean): string =>
  `${isQualified ? `${quoteIdentifier(schema)}.` : ''}${quoteIdentifier(name)}`;

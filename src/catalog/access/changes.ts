import { SqlError } from '../errors.js';
import { conflict, described, patched, withEntry } from '../changes/patching.js';
import type { CatalogState, DatabaseEntry } from '../state.js';
import { functionsIn, signatureOf } from '../user-functions/definition.js';
import { rolesIn, type Securable } from './privileges.js';
import { membershipsOf, PUBLIC_OID, type Role, roleNamed } from './roles.js';

export type AccessChange =
  /** With no `before`, the role is new. */
  | { readonly kind: 'putRole'; readonly before?: Role; readonly role: Role }
  | { readonly kind: 'dropRole'; readonly role: Role }
  | { readonly kind: 'alterDatabase'; readonly database: DatabaseEntry; readonly patch: Partial<DatabaseEntry> };

function checkExist(state: CatalogState, roles: readonly number[]): void {
  if (roles.some((oid) => oid !== PUBLIC_OID && !state.roles.has(oid))) throw conflict('a role was dropped');
}

export const checkRolesOf = (state: CatalogState, object: Securable): void => checkExist(state, rolesIn(object));

/** A line for each thing that keeps a role from being dropped. */
function tiesOf(state: CatalogState, role: number): string[] {
  const { database, schemas, relations } = state;
  const objects: (readonly [Securable, string])[] = [
    [database, 'the database'],
    [{ owner: database.owner, grants: database.defaultGrants }, 'objects yet to be created'],
    ...[...schemas.values()].map((schema) => [schema, `schema ${schema.name}`] as const),
    ...[...relations.values()].map((relation) => [relation, described(relation)] as const),
    ...functionsIn(state).map((fn) => [fn, `function ${signatureOf(fn)}`] as const),
  ];
  return objects
    .filter(([object]) => rolesIn(object).includes(role))
    .map(([{ owner }, title]) => `${owner === role ? 'owner of' : 'privileges for'} ${title}`);
}

function putRole(state: CatalogState, role: Role, before: Role | undefined): CatalogState {
  if (state.roles.get(role.oid) !== before) throw conflict(`role ${role.name} was changed`);
  if ((roleNamed(state.roles, role.name)?.oid ?? role.oid) !== role.oid) {
    throw new SqlError('42710', `role "${role.name}" already exists`);
  }
  const groups = role.memberOf.map((membership) => membership.role);
  checkExist(state, groups);
  const circular = groups.find((group) => membershipsOf(state.roles, group).has(role.oid));
  if (circular !== undefined) {
    throw new SqlError('0LP01', `role "${state.roles.get(circular)?.name}" is a member of role "${role.name}"`);
  }
  return { ...state, roles: withEntry(state.roles, role.oid, role) };
}

function dropRole(state: CatalogState, { oid, name }: Role): CatalogState {
  if (!state.roles.has(oid)) throw conflict(`role ${name} was dropped`);
  const ties = tiesOf(state, oid);
  if (ties.length > 0) {
    const detail = ties.join('\n');
    throw new SqlError('2BP01', `role "${name}" cannot be dropped because some objects depend on it`, { detail });
  }
  if ([...state.roles.values()].some(({ memberOf }) => memberOf.some(({ role }) => role === oid))) {
    throw conflict(`role ${name} was granted`);
  }
  return { ...state, roles: withEntry(state.roles, oid, undefined) };
}

export function applyAccessChange(state: CatalogState, change: AccessChange): CatalogState {
  switch (change.kind) {
    case 'putRole':
      return putRole(state, change.role, change.before);
    case 'dropRole':
      return dropRole(state, change.role);
    case 'alterDatabase': {
      const database = patched(state.database, change.database, change.patch, 'the database');
      checkRolesOf(state, { ...database, grants: [...(database.grants ?? []), ...database.defaultGrants] });
      return { ...state, database };
    }
  }
}

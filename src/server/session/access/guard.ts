import { type Privilege, PRIVILEGES, Rights } from '../../../catalog/access/privileges.js';
import { OWNER, OWNER_OID, type Role, roleName, roleNamed, type Roles } from '../../../catalog/access/roles.js';
import { SqlError } from '../../../catalog/errors.js';
import { type CatalogRelation, type CatalogState, nounOf, relationNamed } from '../../../catalog/state.js';
import { SYSTEM_RELATIONS } from '../../../catalog/system/relations.js';
import { isSystemSchema } from '../../../catalog/system/schemas.js';
import { TEMPORARY_SCHEMA } from '../../../catalog/changes/temporary.js';
import type { Transaction } from '../../../catalog/changes/transaction.js';
import type { QualifiedName, RelationName, SourceRequest } from '../../../planner/binder/statement.js';
import type { SessionCatalog } from '../binding/session-catalog.js';

export const denied = (message: string, hint?: string): SqlError =>
  new SqlError('42501', message, hint ? { hint } : {});

/**
 * Decides what one statement may do, whichever protocol it came by. A name that stands for nothing passes, since the
 * statement itself has a better error for it.
 */
export class Guard {
  readonly rights: Rights;
  /** With the owner under the name that the session knows it by. */
  readonly roles: Roles;

  constructor(
    private readonly transaction: Transaction,
    private readonly catalog: SessionCatalog,
    readonly login: Role,
    chosenRole: string,
    private readonly uploadPath?: string,
  ) {
    const { roles } = transaction.state;
    const isRenamed = login.oid === OWNER_OID && login.name !== OWNER;
    this.roles = isRenamed ? new Map(roles).set(OWNER_OID, login) : roles;
    // A role that has since been dropped or revoked leaves the session with no privileges but the public ones.
    this.rights = new Rights(this.roles, chosenRole === 'none' ? login.oid : (this.assumable(chosenRole) ?? -1));
  }

  get state(): CatalogState {
    const { state } = this.transaction;
    return state.roles === this.roles ? state : { ...state, roles: this.roles };
  }

  get roleName(): string {
    return roleName(this.roles, this.rights.role);
  }

  role(name: string): Role {
    const role = roleNamed(this.roles, name);
    if (!role) throw new SqlError('42704', `role "${name}" does not exist`);
    return role;
  }

  mayUse(schemaName: string, rights = this.rights): boolean {
    const schema = schemaName === TEMPORARY_SCHEMA ? undefined : this.transaction.state.schemas.get(schemaName);
    return !schema || rights.has('USAGE', 'schema', schema);
  }

  hasAnyPrivilege(relation: CatalogRelation): boolean {
    const { rights } = this;
    return (
      rights.owns(relation) || PRIVILEGES.relation.some((privilege) => rights.has(privilege, 'relation', relation))
    );
  }

  /** Within a view it is the view's owner who needs the privilege. */
  require(privilege: Privilege, name: RelationName, view?: QualifiedName): void {
    const system = privilege === 'SELECT' ? SYSTEM_RELATIONS.get(name.schema ?? '')?.get(name.name) : undefined;
    if (system) {
      if (this.rightsWithin(view).has(privilege, 'relation', system)) return;
      throw denied(`permission denied for ${system.kind === 'v' ? 'view' : 'table'} ${system.name}`);
    }
    const relation = view ? this.catalog.findEntry(name) : this.reach(name);
    if (!relation || this.rightsWithin(view).has(privilege, 'relation', relation)) return;
    throw denied(`permission denied for ${nounOf(relation)} ${relation.name}`);
  }

  requireAnyPrivilege(name: RelationName): void {
    const relation = isSystemSchema(name.schema) ? undefined : this.reach(name);
    if (!relation || this.hasAnyPrivilege(relation)) return;
    throw denied(`permission denied for ${nounOf(relation)} ${relation.name}`);
  }

  requireOwner(name: RelationName): void {
    const relation = this.reach(name);
    if (relation && !this.rights.owns(relation)) throw denied(`must be owner of ${nounOf(relation)} ${relation.name}`);
  }

  /** The owner of a schema may drop what is in it. */
  requireDrop(name: RelationName): void {
    const schema = this.transaction.state.schemas.get(this.reach(name)?.schema ?? '');
    if (schema && schema.name !== TEMPORARY_SCHEMA && !this.rights.owns(schema)) this.requireOwner(name);
  }

  requireSchemaOwner(name: string): void {
    const schema = this.transaction.state.schemas.get(name);
    if (schema && !this.rights.owns(schema)) throw denied(`must be owner of schema ${name}`);
  }

  requireUsage(schema: string): void {
    if (!this.mayUse(schema)) throw denied(`permission denied for schema ${schema}`);
  }

  /** `role` is the new owner of a relation, when that is not the one in effect. */
  requireCreate(name: RelationName, role?: number): void {
    const { schema } = this.catalog.placeFor(name);
    if (schema === TEMPORARY_SCHEMA) return this.requireOnDatabase('TEMPORARY');
    const rights = role === undefined || this.rights.isSuperuser ? this.rights : new Rights(this.roles, role);
    const entry = this.transaction.state.schemas.get(schema);
    if (entry && !rights.has('CREATE', 'schema', entry)) throw denied(`permission denied for schema ${schema}`);
  }

  requireOnDatabase(privilege: 'CREATE' | 'TEMPORARY'): void {
    if (this.rights.has(privilege, 'database', this.transaction.state.database)) return;
    throw denied('permission denied for the database', `It takes GRANT ${privilege} ON DATABASE.`);
  }

  /** For all that the server reaches in its own name: paths, buckets and other databases. */
  requireFiles(access: 'read' | 'write', view?: QualifiedName): void {
    const role = `pg_${access}_server_files` as const;
    if (this.rightsWithin(view).actsAs(role)) return;
    throw denied(`must be superuser or have privileges of the ${role} role to ${access} the server's files`);
  }

  /** A file that the client has just sent is its own to read, though not by way of a view. */
  requireSource({ location, otherLocations }: SourceRequest, view?: QualifiedName): void {
    const isUpload = location === this.uploadPath && !otherLocations && !view;
    if (!isUpload) this.requireFiles('read', view);
  }

  requireMemberOf(name: string): Role {
    const role = this.role(name);
    if (!this.rights.isMemberOf(role.oid)) throw denied(`must be member of role "${name}"`);
    return role;
  }

  requireSuperuser(what: string): void {
    if (!this.rights.isSuperuser) throw denied(`must be superuser to ${what}`);
  }

  /** For SET ROLE. */
  requireAssumable(name: string): void {
    if (name === 'none' || this.assumable(name) !== undefined) return;
    if (!roleNamed(this.roles, name)) throw new SqlError('22023', `role "${name}" does not exist`);
    throw denied(`permission denied to set role "${name}"`);
  }

  private assumable(name: string): number | undefined {
    const role = roleNamed(this.roles, name);
    return role && new Rights(this.roles, this.login.oid).isMemberOf(role.oid) ? role.oid : undefined;
  }

  private reach(name: RelationName): CatalogRelation | undefined {
    if (name.schema !== undefined) this.requireUsage(name.schema);
    return this.catalog.findEntry(name);
  }

  private rightsWithin(view: QualifiedName | undefined): Rights {
    const entry = view && relationNamed(this.transaction.state, view.schema, view.name);
    return entry ? new Rights(this.roles, entry.owner) : this.rights;
  }
}

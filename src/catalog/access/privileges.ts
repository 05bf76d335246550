import {
  inheritedRoles,
  membershipsOf,
  PREDEFINED_ROLES,
  type PredefinedRole,
  PUBLIC_OID,
  type Roles,
} from './roles.js';

/** In the order of PostgreSQL's ACL text. No statement needs REFERENCES or TRIGGER. */
export const PRIVILEGES = {
  relation: ['INSERT', 'SELECT', 'UPDATE', 'DELETE', 'TRUNCATE', 'REFERENCES', 'TRIGGER'],
  schema: ['USAGE', 'CREATE'],
  database: ['CREATE', 'TEMPORARY', 'CONNECT'],
} as const;

export type ObjectClass = keyof typeof PRIVILEGES;
export type Privilege = (typeof PRIVILEGES)[ObjectClass][number];

export interface Grant {
  readonly grantee: number;
  readonly grantor: number;
  readonly privilege: Privilege;
  readonly isGrantable: boolean;
}

export interface Securable {
  /** A role's OID. */
  readonly owner: number;
  /** Absent until the first GRANT or REVOKE: see `grantsOn`. */
  readonly grants?: readonly Grant[];
}

/** What ALTER DEFAULT PRIVILEGES adds to the objects that `grantor` creates. */
export interface DefaultGrant extends Grant {
  readonly of: 'relation' | 'schema';
  /** A schema's OID; absent for all. */
  readonly schema?: number;
}

export function grantsOn(of: ObjectClass, { owner, grants }: Securable): readonly Grant[] {
  if (grants) return grants;
  const toRole = (grantee: number) => (privilege: Privilege) => ({
    grantee,
    grantor: owner,
    privilege,
    isGrantable: false,
  });
  const toAll: Privilege[] = of === 'database' ? ['TEMPORARY', 'CONNECT'] : [];
  return [...toAll.map(toRole(PUBLIC_OID)), ...PRIVILEGES[of].map(toRole(owner))];
}

const IMPLIED: readonly (readonly [PredefinedRole, readonly Privilege[]])[] = [
  ['pg_read_all_data', ['SELECT', 'USAGE']],
  ['pg_write_all_data', ['INSERT', 'UPDATE', 'DELETE', 'USAGE']],
];

/** What one role may do. */
export class Rights {
  readonly isSuperuser: boolean;
  private readonly inherited: ReadonlySet<number>;

  constructor(
    private readonly roles: Roles,
    readonly role: number,
  ) {
    this.isSuperuser = roles.get(role)?.isSuperuser === true;
    this.inherited = inheritedRoles(roles, role);
  }

  get canCreateRoles(): boolean {
    return this.isSuperuser || this.roles.get(this.role)?.canCreateRoles === true;
  }

  /** Whether it has the privileges of that role. */
  actsAs(role: number | PredefinedRole): boolean {
    return this.isSuperuser || this.inherited.has(typeof role === 'number' ? role : PREDEFINED_ROLES[role]);
  }

  /** Whether it may SET ROLE to that role. */
  isMemberOf(role: number): boolean {
    return this.isSuperuser || membershipsOf(this.roles, this.role).has(role);
  }

  isAdminOf(role: number): boolean {
    const holders = [...membershipsOf(this.roles, this.role)].flatMap((oid) => this.roles.get(oid)?.memberOf ?? []);
    return this.isSuperuser || holders.some((held) => held.role === role && held.isAdmin);
  }

  owns({ owner }: Securable): boolean {
    return this.actsAs(owner);
  }

  has(privilege: Privilege, of: ObjectClass, object: Securable): boolean {
    if (this.isSuperuser) return true;
    if (IMPLIED.some(([role, implied]) => implied.includes(privilege) && this.actsAs(role))) return true;
    return grantsOn(of, object).some(
      (grant) => grant.privilege === privilege && (grant.grantee === PUBLIC_OID || this.inherited.has(grant.grantee)),
    );
  }

  /** The role in whose name it may grant the privilege, if there is one. */
  grantorFor(privilege: Privilege, of: ObjectClass, object: Securable): number | undefined {
    if (this.owns(object)) return object.owner;
    return grantsOn(of, object).find(
      (grant) => grant.privilege === privilege && grant.isGrantable && this.inherited.has(grant.grantee),
    )?.grantee;
  }

  /** Whether it may see what that role's sessions are running. */
  seesActivityOf(role: number): boolean {
    return this.actsAs(role) || this.actsAs('pg_read_all_stats');
  }

  /** Whether it may cancel or end that role's sessions. */
  maySignal(role: number): boolean {
    if (this.roles.get(role)?.isSuperuser) return this.isSuperuser;
    return this.actsAs(role) || this.actsAs('pg_signal_backend');
  }
}

/** The owner, and both sides of every grant. */
export const rolesIn = ({ owner, grants = [] }: Securable): number[] => [
  owner,
  ...grants.flatMap(({ grantee, grantor }) => [grantee, grantor]),
];

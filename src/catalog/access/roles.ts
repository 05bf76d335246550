export const OWNER = 'bulti';
/** PostgreSQL's number for the first superuser. */
export const OWNER_OID = 10;
/** Stands for every role, as a grantee. */
export const PUBLIC_OID = 0;

export interface Membership {
  readonly role: number;
  /** The member may grant the role to others. */
  readonly isAdmin: boolean;
}

/** Plain JSON, and stored as it is: a change here is a change of format. */
export interface Role {
  readonly oid: number;
  readonly name: string;
  readonly isSuperuser: boolean;
  readonly canLogin: boolean;
  readonly canCreateRoles: boolean;
  /** It has the privileges of the roles that it is a member of, without SET ROLE. */
  readonly inherits: boolean;
  /** -1 for none. */
  readonly connectionLimit: number;
  /** When its password expires, in milliseconds since 1970. */
  readonly validUntil?: number;
  /** In the form of PostgreSQL's `rolpassword`; one for each way in which clients may encode the password. */
  readonly verifiers: readonly string[];
  readonly memberOf: readonly Membership[];
  /** What its sessions start with, as text by the setting's name. */
  readonly settings: Readonly<Record<string, string>>;
  readonly comment?: string;
}

export type Roles = ReadonlyMap<number, Role>;

export const newRole = (oid: number, name: string): Role => ({
  oid,
  name,
  isSuperuser: false,
  canLogin: false,
  canCreateRoles: false,
  inherits: true,
  connectionLimit: -1,
  verifiers: [],
  memberOf: [],
  settings: {},
});

/** With PostgreSQL's OIDs. */
export const PREDEFINED_ROLES = {
  pg_read_all_stats: 3375,
  pg_signal_backend: 4200,
  pg_read_server_files: 4569,
  pg_write_server_files: 4570,
  pg_read_all_data: 6181,
  pg_write_all_data: 6182,
} as const;

export type PredefinedRole = keyof typeof PREDEFINED_ROLES;

/** These are never stored or changed. */
export const BUILT_IN_ROLES: readonly Role[] = [
  { ...newRole(OWNER_OID, OWNER), isSuperuser: true, canLogin: true, canCreateRoles: true },
  ...Object.entries(PREDEFINED_ROLES).map(([name, oid]) => newRole(oid, name)),
];

export const isBuiltIn = ({ oid }: Role): boolean => BUILT_IN_ROLES.some((role) => role.oid === oid);

/** `bulti` names the owner even in a session that knows it by another name. */
export function roleNamed(roles: Roles, name: string): Role | undefined {
  for (const role of roles.values()) if (role.name === name) return role;
  return name === OWNER ? roles.get(OWNER_OID) : undefined;
}

export const roleName = (roles: Roles, oid: number): string => roles.get(oid)?.name ?? `unknown (OID=${oid})`;

function reachable(roles: Roles, start: number, passesOn: (role: Role) => boolean): Set<number> {
  const found = new Set([start]);
  for (const oid of found) {
    const role = roles.get(oid);
    if (role && passesOn(role)) for (const membership of role.memberOf) found.add(membership.role);
  }
  return found;
}

/** The role, and all that it is a member of, directly or not. */
export const membershipsOf = (roles: Roles, oid: number): Set<number> => reachable(roles, oid, () => true);

/** The role, and all whose privileges it has. */
export const inheritedRoles = (roles: Roles, oid: number): Set<number> =>
  reachable(roles, oid, ({ inherits }) => inherits);

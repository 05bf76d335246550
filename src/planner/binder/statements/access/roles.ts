import type {
  AlterRoleSetStmt,
  AlterRoleStmt,
  CreateRoleStmt,
  DefElem,
  GrantRoleStmt,
  Node,
  RoleSpec,
} from 'libpg-query';
import type { Role } from '../../../../catalog/access/roles.js';
import { parseText } from '../../../../catalog/types/text.js';
import { TIMESTAMPTZ } from '../../../../catalog/types/type.js';
import type { Binding } from '../../binding.js';
import type { Statement } from '../../statement.js';
import { fieldsOf, itemsOf, listOf } from '../../syntax.js';
import { bindSet } from '../session-control.js';

export type RoleAttributes = Partial<
  Pick<Role, 'name' | 'isSuperuser' | 'canLogin' | 'canCreateRoles' | 'inherits' | 'connectionLimit' | 'validUntil'> & {
    /** Null takes it away. */
    readonly password: string | null;
  }
>;

export interface MembershipChange {
  readonly isGrant: boolean;
  readonly groups: readonly string[];
  readonly members: readonly string[];
  /** Grants the admin option too, or revokes only that. */
  readonly admin: boolean;
}

export type RoleStatement =
  | {
      readonly kind: 'createRole';
      readonly name: string;
      readonly attributes: RoleAttributes;
      readonly memberships: readonly MembershipChange[];
    }
  | { readonly kind: 'alterRole'; readonly name: string; readonly attributes: RoleAttributes }
  /** No `values` resets the setting, and no `setting` resets them all. */
  | {
      readonly kind: 'roleSetting';
      readonly name: string;
      readonly setting?: string;
      readonly values?: readonly string[];
    }
  | { readonly kind: 'membership'; readonly tag: string; readonly change: MembershipChange }
  | { readonly kind: 'dropRoles'; readonly roles: readonly string[]; readonly ifExists: boolean }
  | { readonly kind: 'dropOwned'; readonly roles: readonly string[]; readonly cascade: boolean }
  | { readonly kind: 'reassignOwned'; readonly roles: readonly string[]; readonly to: string };

/** No role can have this name, which stands for all of them. */
export const PUBLIC = 'public';

export function roleNameOf({ roletype, rolename = '' }: RoleSpec, { environment }: Binding): string {
  if (roletype === 'ROLESPEC_CSTRING') return rolename;
  if (roletype === 'ROLESPEC_PUBLIC') return PUBLIC;
  return roletype === 'ROLESPEC_SESSION_USER' ? (environment.sessionUser ?? environment.user) : environment.user;
}

export const roleNamesOf = (nodes: readonly Node[] | undefined, binding: Binding): string[] =>
  listOf(nodes, 'RoleSpec').map((spec) => roleNameOf(spec, binding));

const SWITCHES: Readonly<Record<string, keyof RoleAttributes | undefined>> = {
  superuser: 'isSuperuser',
  canlogin: 'canLogin',
  createrole: 'canCreateRoles',
  inherit: 'inherits',
};
/** There is no second database, replica or row security, so these can only be off. */
const ABSENT_POWERS: Readonly<Record<string, string | undefined>> = {
  createdb: 'CREATEDB',
  isreplication: 'REPLICATION',
  bypassrls: 'BYPASSRLS',
};
const MEMBER_LISTS = new Set(['addroleto', 'rolemembers', 'adminmembers']);

function expiryOf(text: string, binding: Binding): number | undefined {
  if (/^\s*\+?infinity\s*$/i.test(text)) return undefined;
  return Number((parseText(text, TIMESTAMPTZ, binding.environment) as bigint) / 1000n);
}

function attributeOf({ defname = '', arg, location }: DefElem, binding: Binding): RoleAttributes {
  const isOn = fieldsOf(arg, 'Boolean')?.boolval === true;
  const text = fieldsOf(arg, 'String')?.sval;
  if (SWITCHES[defname]) return { [SWITCHES[defname]]: isOn };
  if (defname === 'password') return { password: text || null };
  if (defname === 'validUntil') return { validUntil: binding.at(location, () => expiryOf(text ?? '', binding)) };
  if (defname === 'connectionlimit') {
    const connectionLimit = fieldsOf(arg, 'Integer')?.ival ?? 0;
    if (connectionLimit < -1) throw binding.error('22023', `invalid connection limit: ${connectionLimit}`);
    return { connectionLimit };
  }
  if (MEMBER_LISTS.has(defname) || (ABSENT_POWERS[defname] && !isOn)) return {};
  throw binding.refusal(`the role option ${ABSENT_POWERS[defname] ?? defname.toUpperCase()}`, location);
}

function attributesOf(options: readonly DefElem[], binding: Binding): RoleAttributes {
  const repeated = options.find(({ defname }, i) => options.findIndex((other) => other.defname === defname) < i);
  if (repeated) throw binding.error('42601', 'conflicting or redundant options', repeated.location);
  return Object.assign({}, ...options.map((option) => attributeOf(option, binding)));
}

export function bindCreateRole({ stmt_type, role: name = '', options }: CreateRoleStmt, binding: Binding): Statement {
  const written = listOf(options, 'DefElem');
  const memberships = written
    .filter(({ defname = '' }) => MEMBER_LISTS.has(defname))
    .map(({ defname, arg }): MembershipChange => {
      const others = roleNamesOf(itemsOf(arg), binding);
      const [groups, members] = defname === 'addroleto' ? [others, [name]] : [[name], others];
      return { isGrant: true, groups, members, admin: defname === 'adminmembers' };
    });
  const attributes = { canLogin: stmt_type === 'ROLESTMT_USER', ...attributesOf(written, binding) };
  return { kind: 'createRole', name, attributes, memberships };
}

export function bindAlterRole({ role = {}, options, action }: AlterRoleStmt, binding: Binding): Statement {
  const name = roleNameOf(role, binding);
  const written = listOf(options, 'DefElem');
  const list = written.find(({ defname }) => defname === 'rolemembers');
  if (!list) return { kind: 'alterRole', name, attributes: attributesOf(written, binding) };
  const members = roleNamesOf(itemsOf(list.arg), binding);
  return {
    kind: 'membership',
    tag: 'ALTER ROLE',
    change: { isGrant: action === 1, groups: [name], members, admin: false },
  };
}

export function bindRoleSetting({ role, database, setstmt = {} }: AlterRoleSetStmt, binding: Binding): Statement {
  if (!role) throw binding.refusal('ALTER ROLE ALL');
  binding.refuseAny({ 'IN DATABASE': database });
  const bound = bindSet(setstmt, binding);
  if (bound.kind !== 'set' && bound.kind !== 'reset') throw binding.refusal('a transaction mode for a role');
  const values = bound.kind === 'set' ? bound.values : undefined;
  return { kind: 'roleSetting', name: roleNameOf(role, binding), setting: bound.name, values };
}

export function bindMembership(node: GrantRoleStmt, binding: Binding): Statement {
  const options = listOf(node.opt, 'DefElem');
  const other = options.find(({ defname }) => defname !== 'admin');
  if (other) throw binding.refusal(`the membership option ${other.defname?.toUpperCase()}`, other.location);
  binding.refuseAny({ 'GRANTED BY': node.grantor });
  const isGrant = node.is_grant === true;
  const change = {
    isGrant,
    groups: listOf(node.granted_roles, 'AccessPriv').map(({ priv_name = '' }) => priv_name),
    members: roleNamesOf(node.grantee_roles, binding),
    admin: options.some(({ arg }) => !isGrant || fieldsOf(arg, 'Boolean')?.boolval === true),
  };
  return { kind: 'membership', tag: isGrant ? 'GRANT ROLE' : 'REVOKE ROLE', change };
}

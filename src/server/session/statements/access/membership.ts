import { isBuiltIn, type Membership, membershipsOf, type Role, roleNamed } from '../../../../catalog/access/roles.js';
import { SqlError } from '../../../../catalog/errors.js';
import type { MembershipChange } from '../../../../planner/binder/statements/access/roles.js';
import { denied, type Guard } from '../../access/guard.js';
import { change, type Performer, type StatementContext, type StatementOf } from '../action.js';

/** Whether being this role leads to powers beyond the database: those of a superuser or of a predefined role. */
export function isPowerful({ oid }: Role, { roles }: Guard): boolean {
  const reached = [...membershipsOf(roles, oid)].flatMap((each) => roles.get(each) ?? []);
  return reached.some((role) => role.isSuperuser || isBuiltIn(role));
}

/** Unlike PostgreSQL 15's, CREATEROLE does not reach the predefined roles, which would open the server's files to it. */
export function requireAdmin(group: Role, guard: Guard): void {
  const { rights } = guard;
  if (group.isSuperuser) return guard.requireSuperuser('alter superusers');
  if (rights.isAdminOf(group.oid) || (rights.canCreateRoles && !isPowerful(group, guard))) return;
  throw denied(`must have admin option on role "${group.name}"`);
}

export function refuseBuiltIn(role: Role): void {
  if (!isBuiltIn(role)) return;
  const detail = role.isSuperuser ? 'The owner is fixed, and its password is BULTI_PASSWORD.' : 'It is predefined.';
  throw new SqlError('42939', `role name "${role.name}" is reserved`, { detail });
}

/** As the statement's own changes have left it. */
export function latestRole(name: string, { transaction, catalog }: StatementContext): Role {
  return roleNamed(transaction.state.roles, name) ?? catalog.guard.role(name);
}

export function changeMembership(
  { isGrant, groups, members, admin }: MembershipChange,
  context: StatementContext,
): void {
  for (const group of groups.map((name) => latestRole(name, context))) {
    for (const name of members) {
      const before = latestRole(name, context);
      refuseBuiltIn(before);
      const held = before.memberOf.find(({ role }) => role === group.oid);
      const others = before.memberOf.filter((each) => each !== held);
      if (isGrant && held && (held.isAdmin || !admin)) {
        context.notify(`role "${name}" is already a member of role "${group.name}"`);
      } else if (!isGrant && !held) {
        context.report({
          severity: 'WARNING',
          code: '01000',
          message: `role "${name}" is not a member of role "${group.name}"`,
        });
      } else {
        const kept: Membership[] = isGrant || admin ? [{ role: group.oid, isAdmin: isGrant && admin }] : [];
        context.transaction.apply({ kind: 'putRole', before, role: { ...before, memberOf: [...others, ...kept] } });
      }
    }
  }
}

export const membership: Performer<StatementOf<'membership'>> = {
  authorize: ({ change: { groups } }, guard) => groups.forEach((name) => requireAdmin(guard.role(name), guard)),
  action: (statement, context) => change(statement.tag, context, () => changeMembership(statement.change, context)),
};

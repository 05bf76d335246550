import { newRole, OWNER, type Role, roleNamed } from '../../../../catalog/access/roles.js';
import { SqlError } from '../../../../catalog/errors.js';
import { changeableName, parseSetting } from '../../../../catalog/settings/values.js';
import { withoutAbsent } from '../../../../catalog/state.js';
import type { RoleAttributes } from '../../../../planner/binder/statements/access/roles.js';
import { denied, type Guard } from '../../access/guard.js';
import { verifierTexts } from '../../access/verifier.js';
import { change, type Performer, type StatementOf } from '../action.js';
import { textOf } from '../settings.js';
import { changeMembership, isPowerful, latestRole, refuseBuiltIn, requireAdmin } from './membership.js';

function checkName(name: string, guard: Guard): void {
  if (name.startsWith('pg_') || name === 'public' || name === 'none') {
    throw new SqlError('42939', `role name "${name}" is reserved`);
  }
  if (name === OWNER || roleNamed(guard.roles, name)) throw new SqlError('42710', `role "${name}" already exists`);
}

async function withAttributes(role: Role, { password, ...attributes }: RoleAttributes): Promise<Role> {
  const verifiers = password === undefined ? role.verifiers : password === null ? [] : await verifierTexts(password);
  return withoutAbsent({ ...role, ...attributes, verifiers });
}

/** Whoever may set a role's password may become that role. */
export function requireControl(role: Role, guard: Guard, verb: string): void {
  if (isPowerful(role, guard)) guard.requireSuperuser(`${verb} superusers and the members of predefined roles`);
  if (!guard.rights.canCreateRoles) throw denied(`permission denied to ${verb} role`);
}

export const createRole: Performer<StatementOf<'createRole'>> = {
  authorize({ name, attributes, memberships }, guard) {
    if (attributes.isSuperuser) guard.requireSuperuser('create superusers');
    if (!guard.rights.canCreateRoles) throw denied('permission denied to create role');
    const groups = memberships.flatMap((each) => each.groups).filter((group) => group !== name);
    for (const group of groups) requireAdmin(guard.role(group), guard);
  },
  action: ({ name, attributes, memberships }, context) =>
    change('CREATE ROLE', context, async () => {
      checkName(name, context.catalog.guard);
      const role = await withAttributes(newRole(context.services.catalog.newOid(), name), attributes);
      context.transaction.apply({ kind: 'putRole', role });
      for (const each of memberships) changeMembership(each, context);
    }),
};

export const alterRole: Performer<StatementOf<'alterRole'>> = {
  authorize({ name, attributes }, guard) {
    const role = guard.role(name);
    if ('isSuperuser' in attributes) guard.requireSuperuser('change the superuser attribute');
    const isOwnPassword = role.oid === guard.rights.role && Object.keys(attributes).every((key) => key === 'password');
    if (!isOwnPassword) requireControl(role, guard, 'alter');
  },
  action: ({ name, attributes }, context) =>
    change('ALTER ROLE', context, async () => {
      const { guard } = context.catalog;
      const before = guard.role(name);
      refuseBuiltIn(before);
      if (attributes.name !== undefined) {
        if ([guard.login.oid, guard.rights.role].includes(before.oid))
          throw new SqlError('0A000', 'current user cannot be renamed');
        checkName(attributes.name, guard);
      }
      context.transaction.apply({ kind: 'putRole', before, role: await withAttributes(before, attributes) });
    }),
};

export const roleSetting: Performer<StatementOf<'roleSetting'>> = {
  authorize({ name }, guard) {
    const role = guard.role(name);
    if (role.oid !== guard.rights.role) requireControl(role, guard, 'alter');
  },
  action: ({ name, setting, values }, context) =>
    change('ALTER ROLE', context, () => {
      const before = context.catalog.guard.role(name);
      refuseBuiltIn(before);
      const key = setting && changeableName(setting, 'session');
      const kept = Object.entries(before.settings).filter(([other]) => key !== undefined && other !== key);
      if (key && values) {
        const text = textOf(key, values);
        parseSetting(key, text);
        kept.push([key, text]);
      }
      context.transaction.apply({ kind: 'putRole', before, role: { ...before, settings: Object.fromEntries(kept) } });
    }),
};

export const dropRoles: Performer<StatementOf<'dropRoles'>> = {
  authorize({ roles }, guard) {
    if (!guard.rights.canCreateRoles) throw denied('permission denied to drop role');
    for (const role of roles.flatMap((name) => roleNamed(guard.roles, name) ?? [])) requireControl(role, guard, 'drop');
  },
  action: ({ roles, ifExists }, context) =>
    change('DROP ROLE', context, () => {
      const { transaction, catalog } = context;
      for (const name of new Set(roles)) {
        if (ifExists && !roleNamed(catalog.guard.roles, name)) {
          context.notify(`role "${name}" does not exist, skipping`);
          continue;
        }
        const role = latestRole(name, context);
        if ([catalog.guard.login.oid, catalog.guard.rights.role].includes(role.oid)) {
          throw new SqlError('55006', 'current user cannot be dropped');
        }
        refuseBuiltIn(role);
        const members = [...transaction.state.roles.values()]
          .filter(({ memberOf }) => memberOf.some((held) => held.role === role.oid))
          .map((member) => member.name);
        changeMembership({ isGrant: false, groups: [name], members, admin: false }, context);
        transaction.apply({ kind: 'dropRole', role });
      }
    }),
};

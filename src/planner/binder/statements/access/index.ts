import type { Binding } from '../../binding.js';
import type { Statement } from '../../statement.js';
import type { Handlers } from '../../syntax.js';
import { bindDefaultPrivileges, bindGrant, type GrantStatement } from './grants.js';
import {
  bindAlterRole,
  bindCreateRole,
  bindMembership,
  bindRoleSetting,
  roleNameOf,
  roleNamesOf,
  type RoleStatement,
} from './roles.js';

export type AccessStatement = RoleStatement | GrantStatement;

export const ACCESS_STATEMENTS: Handlers<Binding, Statement> = {
  AlterDefaultPrivilegesStmt: bindDefaultPrivileges,
  AlterRoleSetStmt: bindRoleSetting,
  AlterRoleStmt: bindAlterRole,
  CreateRoleStmt: bindCreateRole,
  DropOwnedStmt: ({ roles, behavior }, binding) => ({
    kind: 'dropOwned',
    roles: roleNamesOf(roles, binding),
    cascade: behavior === 'DROP_CASCADE',
  }),
  DropRoleStmt: ({ roles, missing_ok }, binding) => ({
    kind: 'dropRoles',
    roles: roleNamesOf(roles, binding),
    ifExists: missing_ok === true,
  }),
  GrantRoleStmt: bindMembership,
  GrantStmt: bindGrant,
  ReassignOwnedStmt: ({ roles, newrole = {} }, binding) => ({
    kind: 'reassignOwned',
    roles: roleNamesOf(roles, binding),
    to: roleNameOf(newrole, binding),
  }),
};

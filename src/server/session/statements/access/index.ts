import type { AccessStatement } from '../../../../planner/binder/statements/access/index.js';
import type { Performers } from '../action.js';
import { defaultGrant, grant } from './grants.js';
import { membership } from './membership.js';
import { dropOwned, reassignOwned } from './owned.js';
import { alterRole, createRole, dropRoles, roleSetting } from './roles.js';

export const ACCESS_PERFORMERS: Performers<AccessStatement> = {
  createRole,
  alterRole,
  roleSetting,
  dropRoles,
  membership,
  grant,
  defaultGrant,
  dropOwned,
  reassignOwned,
};

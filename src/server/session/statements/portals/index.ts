import type { PortalStatement } from '../../../../planner/binder/statements/portals/index.js';
import type { Performers } from '../action.js';

export const PORTAL_PERFORMERS: Performers<PortalStatement> = {};

import type { AlterStatement } from '../../../../planner/binder/statements/alter/index.js';
import type { Performers } from '../action.js';

export const ALTER_PERFORMERS: Performers<AlterStatement> = {};

import type { ExportStatement } from '../../../planner/binder/statements/export.js';
import type { Performers } from './action.js';

export const EXPORT_PERFORMERS: Performers<ExportStatement> = {};

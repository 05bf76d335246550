import type { ModifyStatement } from '../../../../planner/binder/statements/modify/index.js';
import type { CreateTable } from '../../../../planner/binder/table-statements.js';
import type { Performers } from '../action.js';
import { write } from '../write.js';

export const MODIFY_PERFORMERS: Performers<ModifyStatement | CreateTable> = {
  createTable: { authorize: ({ name }, guard) => guard.requireCreate(name), action: write },
  insert: { authorize: ({ table }, guard) => guard.require('INSERT', table), action: write },
};

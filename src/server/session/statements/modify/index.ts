import type { ModifyStatement } from '../../../../planner/binder/statements/modify/index.js';
import type { CreateTable } from '../../../../planner/binder/table-statements.js';
import type { Performers } from '../action.js';
import { backup } from './backup.js';
import { createTable } from './create-table.js';
import { editRows } from './edit-rows.js';
import { describeHistory } from './history.js';
import { insert } from './insert.js';
import { optimize } from './optimize.js';
import { truncateTables } from './truncate.js';
import { vacuum } from './vacuum.js';

export const MODIFY_PERFORMERS: Performers<ModifyStatement | CreateTable> = {
  createTable: { authorize: ({ name }, guard) => guard.requireCreate(name), action: createTable },
  insert: {
    authorize({ table, overwrite }, guard) {
      guard.require('INSERT', table);
      if (overwrite) guard.require('DELETE', table);
    },
    action: insert,
  },
  editRows: {
    authorize: ({ table, privileges }, guard) => privileges.forEach((privilege) => guard.require(privilege, table)),
    action: editRows,
  },
  truncate: {
    authorize: ({ tables }, guard) => tables.forEach((table) => guard.require('TRUNCATE', table)),
    action: truncateTables,
  },
  optimize: { authorize: ({ table }, guard) => guard.requireOwner(table), action: optimize },
  vacuum: { authorize: ({ tables }, guard) => tables.forEach(({ name }) => guard.requireOwner(name)), action: vacuum },
  describeHistory: { authorize: ({ table }, guard) => guard.require('SELECT', table), action: describeHistory },
  backup: { authorize: (_, guard) => guard.requireSuperuser('make a backup'), action: backup },
};

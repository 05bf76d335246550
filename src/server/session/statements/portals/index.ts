import type { PortalStatement } from '../../../../planner/binder/statements/portals/index.js';
import { throwWithoutPosition } from '../../binding/execute-prepared.js';
import { nameTaken } from '../../prepared.js';
import {
  type Action,
  command,
  forAnyone,
  type Performers,
  type StatementContext,
  type StatementOf,
} from '../action.js';
import { query } from '../query.js';
import { copyIn, copyOut } from './copy.js';
import { CURSOR_PERFORMERS } from './cursors.js';
import { lockTables } from './lock.js';

const prepare = ({ name, oids, sql }: StatementOf<'prepare'>, context: StatementContext): Action =>
  command('PREPARE', async () => {
    const { prepared, facilities } = context;
    if (prepared.has(name)) throw nameTaken(name);
    const described = await context.prepare(sql, oids).catch(throwWithoutPosition);
    prepared.set(name, { ...described, sql: facilities.query, isFromSql: true });
  });

const executeArguments = ({ row, types }: StatementOf<'executeArguments'>, context: StatementContext): Action => ({
  ...query({ kind: 'query', plan: row }, context),
  columns: types.map((type, i) => ({ name: `$${i + 1}`, type })),
});

export const PORTAL_PERFORMERS: Performers<PortalStatement> = {
  ...CURSOR_PERFORMERS,
  copyIn,
  copyOut,
  lockTables,
  prepare: forAnyone(prepare),
  executeArguments: forAnyone(executeArguments),
};

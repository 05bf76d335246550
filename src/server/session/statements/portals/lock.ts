import { SqlError } from '../../../../catalog/errors.js';
import { nounOf } from '../../../../catalog/state.js';
import { denied } from '../../access/guard.js';
import { LOCK_MODES } from '../../transactions/locks.js';
import { outsideBlock } from '../../transactions/transaction-block.js';
import { command, type Performer, type StatementOf } from '../action.js';

const WRITING = ['UPDATE', 'DELETE', 'TRUNCATE'] as const;

export const lockTables: Performer<StatementOf<'lockTables'>> = {
  // So that a REPEATABLE READ transaction sees what was committed while it waited.
  withoutSnapshot: true,

  authorize({ tables, strength }, guard) {
    const mode = LOCK_MODES[strength - 1];
    for (const table of tables) {
      if (mode === 'ACCESS SHARE') {
        guard.require('SELECT', table);
        continue;
      }
      guard.requireAnyPrivilege(table);
      const entry = guard.state.relations.get(table.oid);
      const enough = mode === 'ROW EXCLUSIVE' ? (['INSERT', ...WRITING] as const) : WRITING;
      if (entry && enough.some((privilege) => guard.rights.has(privilege, 'relation', entry))) continue;
      throw denied(`permission denied for ${entry ? nounOf(entry) : 'table'} ${table.name}`);
    }
  },

  action: ({ tables, strength, noWait }, { isInBlock, block, facilities }) =>
    command('LOCK TABLE', async (signal) => {
      if (!isInBlock) throw outsideBlock('LOCK TABLE');
      for (const { oid, name } of tables) {
        const shown = { processId: facilities.processId, target: { relation: oid } };
        const request = {
          key: `relation ${oid}`,
          mode: LOCK_MODES[strength - 1],
          scope: 'transaction',
          shown,
        } as const;
        if (!noWait) await facilities.waitForLock(request, 'relation', signal);
        else if (!block.locks.tryTake(request))
          throw new SqlError('55P03', `could not obtain lock on relation "${name}"`);
      }
    }),
};

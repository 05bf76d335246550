import type { TransactionModes, TransactionStatement } from '../../../planner/binder/statements/session-control.js';
import { outsideBlock } from '../transactions/transaction-block.js';
import { type Action, command, forAnyone, type Performers, type StatementContext } from './action.js';
import { assign, warnOutsideBlock } from './settings.js';

function setModes({ isolation, readOnly }: TransactionModes, prefix: '' | 'default_', context: StatementContext): void {
  if (isolation !== undefined) assign(`${prefix}transaction_isolation`, [isolation], false, context);
  if (readOnly !== undefined) assign(`${prefix}transaction_read_only`, [String(readOnly)], false, context);
}

function controlTransaction(statement: TransactionStatement, context: StatementContext): Action {
  const { block, report } = context;
  const warnIfImplicit = (): void => {
    if (!block.isExplicit)
      report({ severity: 'WARNING', code: '25P01', message: 'there is no transaction in progress' });
  };
  const requireExplicit = (what: string): void => {
    if (!block.isExplicit) throw outsideBlock(what);
  };

  switch (statement.kind) {
    case 'begin':
      return command(statement.tag, () => {
        if (block.isExplicit) {
          report({ severity: 'WARNING', code: '25001', message: 'there is already a transaction in progress' });
        }
        setModes(statement.modes, '', context);
        block.isExplicit = true;
      });
    case 'setTransaction':
      return command('SET', () => {
        if (!statement.asSessionDefault) warnOutsideBlock('SET TRANSACTION', context);
        setModes(statement.modes, statement.asSessionDefault ? 'default_' : '', context);
      });
    case 'commit':
    case 'rollback': {
      const verb = statement.kind.toUpperCase();
      return command(verb, async () => {
        if (statement.chains) requireExplicit(`${verb} AND CHAIN`);
        warnIfImplicit();
        const { transaction_isolation, transaction_read_only } = context.settings.values;
        const committed = statement.kind === 'commit' ? await block.commit() : await block.rollback();
        if (statement.chains) block.chain({ transaction_isolation, transaction_read_only });
        return committed ? 'COMMIT' : 'ROLLBACK';
      });
    }
    case 'savepoint':
      return command('SAVEPOINT', () => {
        requireExplicit('SAVEPOINT');
        block.setSavepoint(statement.name);
      });
    case 'releaseSavepoint':
      return command('RELEASE', () => {
        requireExplicit('RELEASE SAVEPOINT');
        block.releaseSavepoint(statement.name);
      });
    case 'rollbackToSavepoint':
      return command('ROLLBACK', () => {
        requireExplicit('ROLLBACK TO SAVEPOINT');
        return block.rollbackToSavepoint(statement.name);
      });
  }
}

const control = { ...forAnyone(controlTransaction), withoutSnapshot: true } as const;

export const TRANSACTION_PERFORMERS: Performers<TransactionStatement> = {
  begin: control,
  setTransaction: control,
  commit: control,
  rollback: control,
  savepoint: control,
  releaseSavepoint: control,
  rollbackToSavepoint: control,
};

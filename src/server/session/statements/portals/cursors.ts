import { SqlError } from '../../../../catalog/errors.js';
import type { CursorStatement } from '../../../../planner/binder/statements/portals/cursors.js';
import { withCachedViews } from '../../cached-views/view-copy-reader.js';
import { Execution } from '../../portals/execution.js';
import { outsideBlock } from '../../transactions/transaction-block.js';
import {
  type Action,
  command,
  forAnyone,
  type Performers,
  type StatementContext,
  type StatementOf,
} from '../action.js';
import { query } from '../query.js';

const declare = ({ name, options, query: bound }: StatementOf<'declareCursor'>, context: StatementContext): Action =>
  command('DECLARE CURSOR', () => {
    if (!options.isHoldable && !context.isInBlock) {
      throw outsideBlock('DECLARE CURSOR');
    }
    const action = withCachedViews(bound, context, (resolved) => query(resolved as typeof bound, context));
    new Execution(action, context, { name, ...options });
  });

/** As in PostgreSQL, a FETCH may be prepared before its cursor exists, and is then described as giving no rows. */
function fetch({ name, movement, isMove }: StatementOf<'fetch'>, { block }: StatementContext): Action {
  const described = isMove ? undefined : block.portals.find(name);
  return {
    columns: described?.columns,
    isBinary: described?.isBinary,
    async *run(signal) {
      const cursor = block.portals.get(name, 'cursor');
      if (!isMove && cursor !== described) throw new SqlError('34000', `cursor "${name}" has been replaced`);
      return `${isMove ? 'MOVE' : 'FETCH'} ${yield* cursor.fetch(movement, isMove, signal)}`;
    },
  };
}

const close = ({ name }: StatementOf<'closeCursor'>, { block }: StatementContext): Action =>
  command(name === undefined ? 'CLOSE CURSOR ALL' : 'CLOSE CURSOR', () => {
    if (name === undefined) return block.portals.close((execution) => !execution.isRunning);
    const cursor = block.portals.get(name, 'cursor');
    if (cursor.isRunning) throw new SqlError('24000', `cannot drop active portal "${name}"`);
    return cursor.close();
  });

export const CURSOR_PERFORMERS: Performers<CursorStatement> = {
  declareCursor: forAnyone(declare),
  fetch: { ...forAnyone(fetch), withoutSnapshot: true },
  closeCursor: { ...forAnyone(close), withoutSnapshot: true },
};

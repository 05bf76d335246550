import { INT8, TEXT, TIMESTAMPTZ } from '../../../../catalog/types/type.js';
import { type Action, listing, type StatementContext, type StatementOf } from '../action.js';
import { managedTable } from './target.js';

const COLUMNS = [
  { name: 'version', type: INT8 },
  { name: 'timestamp', type: TIMESTAMPTZ },
  { name: 'user_name', type: TEXT },
  { name: 'operation', type: TEXT },
  ...['row_count', 'files_added', 'files_removed'].map((name) => ({ name, type: INT8 })),
];

export function describeHistory(statement: StatementOf<'describeHistory'>, context: StatementContext): Action {
  const table = managedTable(statement.table, 'DESCRIBE HISTORY of', context);
  return listing(COLUMNS, context, () =>
    context.services.catalog.history
      .of(table)
      .slice(0, statement.limit)
      .map(({ version, committedAt, user, operation, rows, filesAdded, filesRemoved }) => [
        ...[BigInt(version), BigInt(committedAt) * 1000n, user, operation],
        ...[rows, filesAdded, filesRemoved].map((count) => (count === null ? null : BigInt(count))),
      ]),
  );
}

import { INT8, TEXT, TIMESTAMPTZ } from '../../../../catalog/types/type.js';
import type { Value } from '../../../../catalog/types/value.js';
import { deltaHistory } from '../../storage/sources/delta.js';
import { type Action, listing, type StatementContext, type StatementOf } from '../action.js';
import { managedTable } from './target.js';

const COLUMNS = [
  { name: 'version', type: INT8 },
  { name: 'timestamp', type: TIMESTAMPTZ },
  { name: 'user_name', type: TEXT },
  { name: 'operation', type: TEXT },
  ...['row_count', 'files_added', 'files_removed'].map((name) => ({ name, type: INT8 })),
];

const DELTA_COLUMNS = [...COLUMNS.slice(0, 2), { name: 'operation', type: TEXT }, { name: 'parameters', type: TEXT }];

const countOf = (count: number | null): Value => (count === null ? null : BigInt(count));

export function describeHistory(
  { table: name, limit }: StatementOf<'describeHistory'>,
  context: StatementContext,
): Action {
  const entry = context.catalog.entry(name);
  if (entry.kind === 'external' && entry.format === 'delta') {
    return listing(DELTA_COLUMNS, context, async (signal) => {
      const commits = (await deltaHistory(entry.location, signal)).slice(0, limit);
      return commits.map(({ version, time, operation, parameters }) => [BigInt(version), time, operation, parameters]);
    });
  }
  const table = managedTable(name, 'DESCRIBE HISTORY of', context);
  return listing(COLUMNS, context, () => {
    const versions = context.services.catalog.history.of(table).slice(0, limit);
    return versions.map(({ version, committedAt, user, operation, rows, filesAdded, filesRemoved }) => [
      BigInt(version),
      BigInt(committedAt) * 1000n,
      user,
      operation,
      ...[rows, filesAdded, filesRemoved].map(countOf),
    ]);
  });
}

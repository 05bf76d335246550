import { type ColumnAnalysis, type Table, tablesIn } from '../../../catalog/state.js';
import { ref } from '../../../planner/logical/expr.js';
import {
  type Action,
  collectRows,
  command,
  type Performer,
  type StatementContext,
  type StatementOf,
} from './action.js';
import { call, scanOf, totals } from './plan-parts.js';

/** One query for each column: it reads that column alone, and holds one set of distinct values at a time. */
async function analyzeTable(
  table: Table,
  names: readonly string[] | undefined,
  context: StatementContext,
  signal: AbortSignal,
): Promise<void> {
  const snapshot = await context.catalog.loads.settle(() => context.catalog.snapshotOf(table));
  const analysis: ColumnAnalysis[] = [];
  for (const { id, name } of table.columns) {
    // A Delta table's columns may have changed since it was created here.
    const place = snapshot.columns.findIndex((column) => column.name === name);
    if (place < 0 || (names && !names.includes(name))) continue;
    const scan = scanOf(snapshot);
    const count = () => call('count(any)', [ref(scan.columns[place])]);
    const plan = totals(scan, [call('count()', []), count(), { ...count(), distinct: true }]);
    const [rows, values, distinct] = (await collectRows(plan, context, signal))[0].map(Number);
    analysis.push({ columnId: id, rows, distinct, nulls: rows - values });
  }
  if (analysis.length > 0) context.transaction.apply({ kind: 'analyze', table, analysis });
}

/** As in PostgreSQL, a read-only transaction may run it. */
const analyzeAll = ({ tables }: StatementOf<'analyze'>, context: StatementContext): Action =>
  command('ANALYZE', async (signal) => {
    for (const { name, columns } of tables) {
      await analyzeTable(context.catalog.entry(name) as Table, columns, context, signal);
    }
    if (tables.length > 0) return;
    for (const table of tablesIn(context.transaction.state)) {
      if (context.catalog.guard.rights.owns(table)) await analyzeTable(table, undefined, context, signal);
    }
  });

export const analyze: Performer<StatementOf<'analyze'>> = {
  authorize: ({ tables }, guard) => tables.forEach(({ name }) => guard.requireOwner(name)),
  action: analyzeAll,
};

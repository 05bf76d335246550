import { JSON_TYPE, TEXT } from '../../../catalog/types/type.js';
import type { Statement } from '../../../planner/binder/statement.js';
import { type Action, listing, queryContext, type StatementContext, type StatementOf } from './action.js';
import { createTable } from './modify/create-table.js';
import { editRows } from './modify/edit-rows.js';
import { insert, rowsToInsert } from './modify/insert.js';
import { managedTable } from './modify/target.js';
import { type Runner, writePlan } from './write.js';

/** Undefined for a statement that writes no table. */
function writing(statement: Statement, context: StatementContext, run: Runner): Action | undefined {
  if (statement.kind === 'insert') return insert(statement, context, run);
  if (statement.kind === 'editRows') return editRows(statement, context, run);
  return statement.kind === 'createTable' ? createTable(statement, context, run) : undefined;
}

/** A write in it has no folder, so it is only fit to be shown. */
function shownPlan({ plan, statement }: StatementOf<'explain'>, context: StatementContext) {
  if (statement.kind === 'createTable') return writePlan(plan, { ...statement, ...statement.name }, '');
  if (statement.kind !== 'insert') return plan;
  const table = managedTable(statement.table, 'INSERT into', context);
  return writePlan(rowsToInsert(plan, table), table, '');
}

async function planLines(explained: StatementOf<'explain'>, context: StatementContext, signal: AbortSignal) {
  const { engine } = context.services;
  const { analyze, costs, format, statement } = explained;
  const options = { analyze, costs, format };
  // There is no plan when IF NOT EXISTS finds the table.
  let lines: string[] = [];
  const run: Runner = async (plan, query, onChunk) => {
    lines = await engine.explain(plan, query, { ...options, onChunk });
  };
  const action = analyze ? writing(statement, context, run) : undefined;
  if (!action) return engine.explain(shownPlan(explained, context), queryContext(context, signal), options);
  const chunks = action.run(signal);
  while (!(await chunks.next()).done);
  return lines;
}

export const explain = (statement: StatementOf<'explain'>, context: StatementContext): Action =>
  listing(
    [{ name: 'QUERY PLAN', type: statement.format === 'json' ? JSON_TYPE : TEXT }],
    context,
    async (signal) => (await planLines(statement, context, signal)).map((line) => [line]),
    'EXPLAIN',
  );

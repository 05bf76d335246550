import { type ManagedTable, numberColumns } from '../../../../catalog/state.js';
import { type Action, change, type StatementContext, type StatementOf } from '../action.js';
import { newEntry } from '../define/create.js';
import { codecOf, countRows, type Runner, writeFiles, writerFor } from '../write.js';

export function createTable(statement: StatementOf<'createTable'>, context: StatementContext, run?: Runner): Action {
  const { name, ifNotExists, columns, layout, options, plan, withNoData, comment } = statement;
  return change(plan || withNoData ? 'CREATE TABLE AS' : 'CREATE TABLE', context, async (signal) => {
    codecOf(options);
    const entry = newEntry(name, ifNotExists, context, comment);
    if (!entry) return undefined;
    const table: ManagedTable = {
      ...entry,
      kind: 'managed',
      format: 'parquet',
      options,
      layout,
      analysis: [],
      files: [],
      columns: numberColumns(columns),
    };
    const files = plan ? await writeFiles(table, plan, writerFor(context, signal, run)) : [];
    context.transaction.apply({ kind: 'createRelation', relation: { ...table, files } });
    if (statement.onCommit) context.block.onCommit(table.oid, statement.onCommit);
    return plan && `SELECT ${countRows(files)}`;
  });
}

import { type ExternalTable, numberColumns } from '../../../catalog/state.js';
import { columnsInNoFile, discoverShape } from '../storage/discovery.js';
import { absoluteLocation, listFiles } from '../storage/listing.js';
import { type Action, change, type Performer, type StatementContext, type StatementOf } from './action.js';
import { newEntry, refuseOptions } from './create.js';

const create = (statement: StatementOf<'createExternalTable'>, context: StatementContext): Action =>
  change('CREATE TABLE', context, () => {
    const { name, ifNotExists, options } = statement;
    refuseOptions(options);
    const entry = newEntry(name, ifNotExists, context);
    if (!entry) return;
    const location = absoluteLocation(statement.location);
    const { columns, layout } = discoverShape(location, listFiles(location), statement);
    const relation: ExternalTable = {
      ...entry,
      ...{ kind: 'external', format: 'parquet', location, options, layout, analysis: [] },
      columns: numberColumns(columns),
    };
    // A file that does not fit the table is better found now than by the first query.
    const files = context.services.external.filesOf(relation);
    for (const column of columnsInNoFile(files, relation)) {
      context.notify(`no file has a column "${column.name}", so it is NULL in all of their rows`);
    }
    context.transaction.apply({ kind: 'createRelation', relation });
  });

export const createExternalTable: Performer<StatementOf<'createExternalTable'>> = {
  authorize({ name }, guard) {
    guard.requireCreate(name);
    guard.requireFiles('read');
  },
  action: create,
};

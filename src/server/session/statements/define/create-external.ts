import { type ExternalTable, numberColumns } from '../../../../catalog/state.js';
import { resolvedLocation } from '../../storage/external/external-files.js';
import { TABLE_SOURCES } from '../../storage/sources/index.js';
import { type Action, change, type Performer, type StatementContext, type StatementOf } from '../action.js';
import { newEntry } from './create.js';

const create = (statement: StatementOf<'createExternalTable'>, context: StatementContext): Action =>
  change('CREATE TABLE', context, async (signal) => {
    const { name, ifNotExists, options, columns, layout, format } = statement;
    const { external } = context.services;
    const entry = newEntry(name, ifNotExists, context, statement.comment);
    if (!entry) return;
    const location = resolvedLocation(format, statement.location);
    // A file that does not fit the table is better found now than by the first query.
    const request = { format: { name: format, options }, locations: [location], declared: { columns, layout } };
    const found = await external.readPlace(request, context.catalog.loads, signal);
    const isFiles = !TABLE_SOURCES.has(format);
    const relation: ExternalTable = {
      ...entry,
      kind: 'external',
      format,
      location,
      layout: found.layout,
      analysis: [],
      options: isFiles ? found.format.options : options,
      columns: numberColumns(found.columns),
    };
    if (isFiles) external.remember(relation, found);
    for (const notice of found.notices ?? []) context.notify(notice);
    context.transaction.apply({ kind: 'createRelation', relation });
  });

export const createExternalTable: Performer<StatementOf<'createExternalTable'>> = {
  authorize({ name }, guard) {
    guard.requireCreate(name);
    guard.requireFiles('read');
  },
  action: create,
};

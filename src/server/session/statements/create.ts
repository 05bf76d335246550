import { relationExists, schemaExists } from '../../../catalog/changes.js';
import { SqlError, unsupported } from '../../../catalog/errors.js';
import { type ExternalTable, numberColumns, relationNamed, type View } from '../../../catalog/state.js';
import { SYSTEM_SCHEMA } from '../../../catalog/system/views.js';
import { TEMPORARY_SCHEMA } from '../../../catalog/temporary.js';
import type { QualifiedName, RelationName } from '../../../planner/binder/statement.js';
import { columnsInNoFile, discoverShape } from '../storage/discovery.js';
import { absoluteLocation, listFiles } from '../storage/listing.js';
import { type Action, change, type StatementContext, type StatementOf } from './action.js';

function skipOrThrow(exists: SqlError, ifNotExists: boolean, { report }: StatementContext): undefined {
  if (!ifNotExists) throw exists;
  report({ severity: 'NOTICE', code: exists.code, message: `${exists.message}, skipping` });
}

type NewEntry = QualifiedName & { oid: number; createdAt: number };

/** The name and OID of a new relation, or undefined when IF NOT EXISTS finds the name taken. */
function newEntry(written: RelationName, ifNotExists: boolean, context: StatementContext): NewEntry | undefined {
  const { schema, name } = context.catalog.placeFor(written);
  if (relationNamed(context.transaction.state, schema, name)) {
    return skipOrThrow(relationExists(name), ifNotExists, context);
  }
  return { schema, name, oid: context.services.catalog.newOid(), createdAt: Date.now() };
}

export function newTableEntry(written: RelationName, ifNotExists: boolean, context: StatementContext) {
  if (context.catalog.placeFor(written).schema === TEMPORARY_SCHEMA) throw unsupported('a temporary table');
  return newEntry(written, ifNotExists, context);
}

export function refuseOptions(options: Readonly<Record<string, string>>): void {
  const [name] = Object.keys(options);
  if (name !== undefined) throw unsupported(`the table option ${name}`);
}

export const createSchema = ({ name, ifNotExists }: StatementOf<'createSchema'>, context: StatementContext): Action =>
  change('CREATE SCHEMA', context, () => {
    if (name.startsWith('pg_') || name === 'information_schema' || name === SYSTEM_SCHEMA) {
      const detail = 'The prefix "pg_" and the names "system" and "information_schema" are for system schemas.';
      throw new SqlError('42939', `unacceptable schema name "${name}"`, { detail });
    }
    if (context.catalog.hasSchema(name)) return skipOrThrow(schemaExists(name), ifNotExists, context);
    return context.transaction.apply({ kind: 'createSchema', oid: context.services.catalog.newOid(), name });
  });

export const createExternalTable = (statement: StatementOf<'createExternalTable'>, context: StatementContext): Action =>
  change('CREATE TABLE', context, () => {
    const { name, ifNotExists, options } = statement;
    refuseOptions(options);
    const entry = newTableEntry(name, ifNotExists, context);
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

export const createView = ({ name, orReplace, view }: StatementOf<'createView'>, context: StatementContext): Action =>
  change('CREATE VIEW', context, () => {
    const { catalog, transaction } = context;
    const { sql, columns, ...bindings } = view;
    const dependsOn = view.sources
      .filter(({ relation }) => relation.schema !== SYSTEM_SCHEMA)
      .map(({ relation }) => catalog.entry(relation).oid);
    const definition = { sql, bindings, columns: numberColumns(columns), dependsOn: [...new Set(dependsOn)] };

    const before = orReplace ? catalog.findEntry(catalog.placeFor(name)) : undefined;
    if (before?.kind === 'view') {
      return transaction.apply({ kind: 'replaceView', before, view: { ...before, ...definition } });
    }
    const relation = { ...newEntry(name, false, context), kind: 'view', ...definition } as View;
    transaction.apply({ kind: 'createRelation', relation });
  });

import { newSecurable } from '../../../../catalog/access/grants.js';
import type { Securable } from '../../../../catalog/access/privileges.js';
import { relationExists, schemaExists } from '../../../../catalog/changes/definition-changes.js';
import { SqlError, unsupported } from '../../../../catalog/errors.js';
import { numberColumns, relationNamed } from '../../../../catalog/state.js';
import { isSystemSchema } from '../../../../catalog/system/schemas.js';
import type { QualifiedName, RelationName } from '../../../../planner/binder/statement.js';
import { type Action, change, type Performer, type StatementContext, type StatementOf } from '../action.js';

function skipExisting(exists: SqlError, ifNotExists: boolean, { report }: StatementContext): undefined {
  if (!ifNotExists) throw exists;
  report({ severity: 'NOTICE', code: exists.code, message: `${exists.message}, skipping` });
}

type NewEntry = QualifiedName & Securable & { oid: number; createdAt: number; comment?: string };

/** The name and OID of a new relation, or undefined when IF NOT EXISTS finds the name taken. */
export function newEntry(
  written: RelationName,
  ifNotExists: boolean,
  context: StatementContext,
  comment?: string,
): NewEntry | undefined {
  const { schema, name } = context.catalog.placeFor(written);
  if (relationNamed(context.transaction.state, schema, name)) {
    return skipExisting(relationExists(name), ifNotExists, context);
  }
  return {
    schema,
    name,
    oid: context.services.catalog.newOid(),
    createdAt: Date.now(),
    ...(comment && { comment }),
    ...context.catalog.newSecurableIn(schema),
  };
}

export function refuseOptions(options: Readonly<Record<string, string>>): void {
  const [name] = Object.keys(options);
  if (name !== undefined) throw unsupported(`the table option ${name}`);
}

export function checkSchemaName(name: string): void {
  if (!name.startsWith('pg_') && !isSystemSchema(name)) return;
  const detail = 'The prefix "pg_" and the names "system" and "information_schema" are for system schemas.';
  throw new SqlError('42939', `unacceptable schema name "${name}"`, { detail });
}

const makeSchema = (
  { name, ifNotExists, owner, comment }: StatementOf<'createSchema'>,
  context: StatementContext,
): Action =>
  change('CREATE SCHEMA', context, () => {
    checkSchemaName(name);
    if (context.catalog.hasSchema(name)) return skipExisting(schemaExists(name), ifNotExists, context);
    const { guard } = context.catalog;
    const access = newSecurable(
      'schema',
      owner ? guard.role(owner).oid : guard.rights.role,
      guard.state.database.defaultGrants,
    );
    const schema = { oid: context.services.catalog.newOid(), name, ...access, ...(comment && { comment }) };
    return context.transaction.apply({ kind: 'createSchema', schema });
  });

export const createSchema: Performer<StatementOf<'createSchema'>> = {
  authorize({ owner }, guard) {
    guard.requireOnDatabase('CREATE');
    if (owner !== undefined) guard.requireMemberOf(owner);
  },
  action: makeSchema,
};

const makeView = (statement: StatementOf<'createView'>, context: StatementContext): Action =>
  change('CREATE VIEW', context, () => {
    const { name, orReplace, ifNotExists = false, view, comment } = statement;
    const { catalog, transaction } = context;
    const { sql, columns, ...bindings } = view;
    const dependsOn = view.sources
      .filter(({ relation }) => !isSystemSchema(relation.schema))
      .map(({ relation }) => catalog.entry(relation).oid);
    const definition = { sql, bindings, columns: numberColumns(columns), dependsOn: [...new Set(dependsOn)] };

    const before = orReplace ? catalog.findEntry(catalog.placeFor(name)) : undefined;
    if (before?.kind === 'view') {
      catalog.guard.requireOwner(before);
      const commented = definition.columns.map((column) => {
        const old = before.columns.find((each) => each.name === column.name)?.comment;
        return old === undefined ? column : { comment: old, ...column };
      });
      const patch = { ...definition, columns: commented, ...(comment && { comment }) };
      return transaction.apply({ kind: 'alterRelation', relation: before, patch });
    }
    const entry = newEntry(name, ifNotExists, context, comment);
    if (entry) transaction.apply({ kind: 'createRelation', relation: { ...entry, kind: 'view', ...definition } });
  });

export const createView: Performer<StatementOf<'createView'>> = {
  authorize: ({ name }, guard) => guard.requireCreate(name),
  action: makeView,
};

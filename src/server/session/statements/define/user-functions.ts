// CREATE FUNCTION and DROP FUNCTION.
import { SqlError } from '../../../../catalog/errors.js';
import { withDependents } from '../../../../catalog/state.js';
import { TEMPORARY_SCHEMA } from '../../../../catalog/changes/temporary.js';
import { dropFunction, functionExists, putFunction } from '../../../../catalog/user-functions/changes.js';
import {
  type FunctionDefinition,
  functionsNamed,
  type PlacedFunction,
  signatureOf,
  typesText,
  viewsCalling,
} from '../../../../catalog/user-functions/definition.js';
import { resultText } from '../../../../catalog/user-functions/text.js';
import type { FunctionStatement } from '../../../../planner/binder/user-functions/statements.js';
import { denied, type Guard } from '../../access/guard.js';
import { type Action, change, type Performers, type StatementContext, type StatementOf } from '../action.js';
import { checkCascade, skipOrThrow } from './drop.js';

function requireOwner(fn: PlacedFunction, { rights }: Guard): void {
  if (fn.schema !== TEMPORARY_SCHEMA && !rights.owns(fn)) throw denied(`must be owner of function ${fn.name}`);
}

/** The calls that are stored in views must keep their meaning. */
function checkReplacement(before: PlacedFunction, after: FunctionDefinition): void {
  const refuse = (what: string): never => {
    throw new SqlError('42P13', `cannot ${what}`, { hint: `Use DROP FUNCTION ${signatureOf(before)} first.` });
  };
  const shapeOf = (fn: FunctionDefinition): string =>
    fn.gives === 'table' ? resultText(fn) : fn.gives + typesText(fn.columns);
  if (shapeOf(before) !== shapeOf(after)) refuse('change return type of existing function');
  for (const [i, { name, defaultSql }] of before.parameters.entries()) {
    if (name !== undefined && name !== after.parameters[i].name) refuse(`change name of input parameter "${name}"`);
    if (defaultSql && !after.parameters[i].defaultSql) refuse('remove parameter defaults from existing function');
  }
}

const create = (
  { name, definition, orReplace, ifNotExists }: StatementOf<'createFunction'>,
  context: StatementContext,
): Action =>
  change('CREATE FUNCTION', context, () => {
    const { catalog, transaction, services } = context;
    const { schema } = catalog.placeFor(name);
    const overloads = functionsNamed(transaction.state, schema, (other) => other === name.name);
    const before = overloads.find((fn) => signatureOf(fn) === signatureOf(definition));
    if (before && !orReplace) return void skipOrThrow(functionExists(before), ifNotExists, context);
    if (before) requireOwner(before, catalog.guard);
    // A notebook defines a temporary function again and again, in any shape.
    if (before && (schema !== TEMPORARY_SCHEMA || viewsCalling(transaction.state, [before]).length > 0))
      checkReplacement(before, definition);
    const { oid, owner } = before ?? { oid: services.catalog.newOid(), owner: catalog.guard.rights.role };
    transaction.apply(putFunction({ ...definition, schema, oid, owner }, before));
  });

const drop = (
  { functions, missing, ifExists, cascade }: StatementOf<'dropFunctions'>,
  context: StatementContext,
): Action =>
  change('DROP FUNCTION', context, () => {
    const { transaction } = context;
    for (const message of missing) skipOrThrow(new SqlError('42883', message), ifExists, context);
    const views = withDependents(transaction.state, viewsCalling(transaction.state, functions));
    checkCascade(
      functions.map((fn) => `function ${signatureOf(fn)}`),
      views,
      cascade,
      context,
    );
    for (const relation of views) transaction.apply({ kind: 'dropRelation', relation });
    for (const fn of functions) transaction.apply(dropFunction(fn));
  });

export const FUNCTION_PERFORMERS: Performers<FunctionStatement> = {
  createFunction: {
    authorize({ name, definition }, guard) {
      if (definition.language === 'javascript') guard.requireSuperuser('create a JavaScript function');
      guard.requireCreate(name);
    },
    action: create,
  },
  dropFunctions: {
    authorize({ functions }, guard) {
      for (const fn of functions) {
        guard.requireUsage(fn.schema);
        // The owner of a schema may drop what is in it.
        const schema = guard.state.schemas.get(fn.schema);
        if (!schema || !guard.rights.owns(schema)) requireOwner(fn, guard);
      }
    },
    action: drop,
  },
};

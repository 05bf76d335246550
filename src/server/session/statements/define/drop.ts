import { SqlError } from '../../../../catalog/errors.js';
import { type CatalogRelation, nounOf, type Schema, withDependents } from '../../../../catalog/state.js';
import { isSystemSchema } from '../../../../catalog/system/schemas.js';
import { TEMPORARY_SCHEMA } from '../../../../catalog/changes/temporary.js';
import { dropFunction } from '../../../../catalog/user-functions/changes.js';
import {
  functionsOf,
  type PlacedFunction,
  signatureOf,
  viewsCalling,
} from '../../../../catalog/user-functions/definition.js';
import { missingSchema } from '../../binding/session-catalog.js';
import { type Action, change, type Performer, type StatementContext, type StatementOf } from '../action.js';

export function skipOrThrow(missing: SqlError, ifExists: boolean, { notify }: StatementContext): [] {
  if (!ifExists) throw missing;
  notify(`${missing.message}, skipping`);
  return [];
}

/** Refuses, or under CASCADE announces, the dropping of `others` along with what the statement named. */
export function checkCascade(
  named: readonly string[],
  others: readonly (CatalogRelation | PlacedFunction)[],
  cascade: boolean,
  { catalog, report }: StatementContext,
): void {
  if (others.length === 0) return;
  const names = others
    .toSorted((a, b) => a.oid - b.oid)
    .map((other) => ('kind' in other ? catalog.titleOf(other) : `function ${signatureOf(other)}`));
  const [subject, pronoun] = named.length === 1 ? [named[0], 'it'] : ['desired object(s)', 'them'];
  if (!cascade) {
    throw new SqlError('2BP01', `cannot drop ${subject} because other objects depend on ${pronoun}`, {
      detail: names.map((name) => `${name} depends on ${subject}`).join('\n'),
      hint: 'Use DROP ... CASCADE to drop the dependent objects too.',
    });
  }
  const lines = names.map((name) => `drop cascades to ${name}`);
  const summary = { message: `drop cascades to ${lines.length} other objects`, detail: lines.join('\n') };
  report({ severity: 'NOTICE', code: '00000', ...(lines.length === 1 ? { message: lines[0] } : summary) });
}

const removeRelations = (
  { of, names, ifExists, cascade }: StatementOf<'dropRelations'>,
  context: StatementContext,
): Action =>
  change(`DROP ${of.toUpperCase()}`, context, () => {
    const { catalog, transaction } = context;
    const named = names.flatMap((name): CatalogRelation[] => {
      if (name.schema !== undefined && !catalog.hasSchema(name.schema)) {
        return skipOrThrow(missingSchema(name.schema), ifExists, context);
      }
      const entry = catalog.findEntry(name);
      if (!entry) return skipOrThrow(new SqlError('42P01', `${of} "${name.name}" does not exist`), ifExists, context);
      const noun = nounOf(entry);
      if (noun === of) return [entry];
      const hint = `Use DROP ${noun.toUpperCase()} to remove a ${noun}.`;
      throw new SqlError('42809', `"${entry.name}" is not a ${of}`, { hint });
    });
    const all = withDependents(transaction.state, named);
    const others = all.filter((relation) => !named.includes(relation));
    const titles = named.map((relation) => catalog.titleOf(relation));
    checkCascade(titles, others, cascade, context);
    for (const relation of all) transaction.apply({ kind: 'dropRelation', relation });
  });

const removeSchemas = ({ names, ifExists, cascade }: StatementOf<'dropSchemas'>, context: StatementContext): Action =>
  change('DROP SCHEMA', context, () => {
    const { transaction } = context;
    const { state } = transaction;
    const schemas = [...new Set(names)].flatMap((name): Schema | [] => {
      if (isSystemSchema(name) || name === TEMPORARY_SCHEMA) {
        throw new SqlError('2BP01', `cannot drop schema ${name} because it is required by the database system`);
      }
      return state.schemas.get(name) ?? skipOrThrow(missingSchema(name), ifExists, context);
    });
    const contents = [...state.relations.values()].filter(({ schema }) => names.includes(schema));
    const functions = schemas.flatMap(functionsOf);
    const all = withDependents(state, [...contents, ...viewsCalling(state, functions)]);
    const titles = schemas.map(({ name }) => `schema ${name}`);
    checkCascade(titles, [...all, ...functions], cascade, context);
    for (const relation of all) transaction.apply({ kind: 'dropRelation', relation });
    for (const fn of functions) transaction.apply(dropFunction(fn));
    for (const schema of schemas) transaction.apply({ kind: 'dropSchema', schema });
  });

export const dropRelations: Performer<StatementOf<'dropRelations'>> = {
  authorize: ({ names }, guard) => names.forEach((name) => guard.requireDrop(name)),
  action: removeRelations,
};

export const dropSchemas: Performer<StatementOf<'dropSchemas'>> = {
  authorize: ({ names }, guard) => names.forEach((name) => guard.requireSchemaOwner(name)),
  action: removeSchemas,
};

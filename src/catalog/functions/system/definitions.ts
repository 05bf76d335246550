// Comments on objects, and their definitions as text.
import { SqlError } from '../../errors.js';
import type { View } from '../../state.js';
import { viewOfRule } from '../../system/derived-oids.js';
import { type AnyRelation, quotedName, relationByOid, schemaByOid } from '../../system/lookups.js';
import { type Procedure, procedureByOid } from '../../system/procedures.js';
import { resolveReference } from '../../system/references.js';
import { DATABASE_OID } from '../../system/schemas.js';
import { formatType } from '../../system/type-names.js';
import { TEMPORARY_SCHEMA } from '../../changes/temporary.js';
import { REGCLASS } from '../../types/system/types.js';
import { arrayOf, BOOLEAN, INT4, TEXT } from '../../types/type.js';
import { viewQuery } from '../../system/view-query.js';
import { definitionText, parametersText, resultText as declaredResultText } from '../../user-functions/text.js';
import { define, family, plain, TOTAL } from '../define.js';
import type { Parameter } from '../definition.js';
import { type Lookup, lookingUp, ofAbsentKind } from './define.js';

type Comments = ReadonlyMap<string, (lookup: Lookup, oid: number) => string | undefined>;

/** By the catalog table that lists the object. */
const COMMENTS: Comments = new Map([
  ['pg_class', ({ catalog }, oid) => catalog.state.relations.get(oid)?.comment],
  ['pg_namespace', ({ catalog }, oid) => schemaByOid(catalog, oid)?.comment],
  ['pg_proc', (lookup, oid) => procedureByOid(oid, lookup)?.doc || undefined],
]);

const SHARED_COMMENTS: Comments = new Map([
  ['pg_database', ({ catalog }, oid) => (oid === DATABASE_OID ? catalog.state.database.comment : undefined)],
  ['pg_authid', ({ catalog }, oid) => catalog.state.roles.get(oid)?.comment],
]);

/** The bits of UPDATE, INSERT and DELETE. */
const ALL_CHANGES = 28;

const commentIn = (comments: Comments) =>
  lookingUp(['oid', 'name'], TEXT, (lookup, oid: number, table: string) => comments.get(table)?.(lookup, oid), TOTAL);

export function columnOf(relation: AnyRelation, name: string) {
  const column = relation.columns.find((each) => each.name === name);
  if (column) return column;
  throw new SqlError('42703', `column "${name}" of relation "${relation.name}" does not exist`);
}

export const relationCalled = (lookup: Lookup, name: string): AnyRelation =>
  relationByOid(lookup.catalog, resolveReference('regclass', name, lookup)) as AnyRelation;

function viewAt({ catalog }: Lookup, oid: number | undefined): View | undefined {
  const relation = catalog.state.relations.get(oid ?? 0);
  return relation?.kind === 'view' ? relation : undefined;
}

function queryText(lookup: Lookup, given: number | string): string | undefined {
  const view = viewAt(lookup, typeof given === 'string' ? relationCalled(lookup, given).oid : given);
  return view && viewQuery(view, lookup.catalog);
}

function ruleText(lookup: Lookup, oid: number): string | undefined {
  const view = viewAt(lookup, viewOfRule(oid));
  return (
    view &&
    `CREATE RULE "_RETURN" AS\n    ON SELECT TO ${quotedName(view, true)} DO INSTEAD ${queryText(lookup, view.oid)}`
  );
}

function argumentsText({ catalog }: Lookup, { argTypes, variadicType, outputs = [], user }: Procedure): string {
  if (user) return parametersText(user.parameters);
  const inputs = argTypes.map(
    (type, i) => `${variadicType && i === argTypes.length - 1 ? 'VARIADIC ' : ''}${formatType(catalog, type)}`,
  );
  return [...inputs, ...outputs.map(({ name, type }) => `OUT ${name} ${formatType(catalog, type)}`)].join(', ');
}

/** Without defaults, as DROP FUNCTION takes them. */
const identityText = (lookup: Lookup, procedure: Procedure): string =>
  procedure.user
    ? parametersText(procedure.user.parameters.map(({ name, type }) => ({ name, type })))
    : argumentsText(lookup, procedure);

const resultText = ({ catalog }: Lookup, { returnsSet, returnType, user }: Procedure): string =>
  user ? declaredResultText(user) : `${returnsSet ? 'SETOF ' : ''}${formatType(catalog, returnType)}`;

function functionText(lookup: Lookup, procedure: Procedure): string {
  const { name, kind, isStrict, user } = procedure;
  if (user) return definitionText(user);
  if (kind === 'a') throw new SqlError('42809', `"${name}" is an aggregate function`);
  const traits = [kind === 'w' && ' WINDOW', isStrict && ' STRICT'].filter(Boolean).join('');
  const head = `CREATE OR REPLACE FUNCTION ${quotedName(procedure, true)}(${argumentsText(lookup, procedure)})`;
  const lines = [head, ` RETURNS ${resultText(lookup, procedure)}`, ' LANGUAGE internal', traits];
  return `${lines.filter(Boolean).join('\n')}\nAS $function$${name}$function$\n`;
}

const ofProcedure = (text: (lookup: Lookup, procedure: Procedure) => string) =>
  lookingUp(['oid'], TEXT, (lookup, oid: number) => {
    const procedure = procedureByOid(oid, lookup);
    return procedure && text(lookup, procedure);
  });

const isManaged = ({ catalog }: Lookup, oid: number): boolean => relationByOid(catalog, oid)?.kind === 'managed';

const PRETTY: readonly Parameter[][] = [['oid'], ['oid', 'boolean']];
const absent = (...lists: Parameter[][]) => lists.map((params) => ofAbsentKind(params, TEXT));

// prettier-ignore
export const DEFINITIONS = family(
  'Comments and definitions',
  define('obj_description', 'The comment on an object, given with the catalog table that lists it.',
    { "obj_description(750, 'pg_proc')": 'I/O' },
    commentIn(COMMENTS),
    lookingUp(['oid'], TEXT, (lookup, oid: number) => [...COMMENTS.values()].map((of) => of(lookup, oid)).find(Boolean), TOTAL)),
  define('shobj_description', 'The same for the database or a role.', { "shobj_description(6181, 'pg_authid')": null },
    commentIn(SHARED_COMMENTS)),
  define('col_description', "The comment on a column, given by its table and its `attnum`.", { 'col_description(1259, 1)': null },
    lookingUp(['oid', 'int4'], TEXT, ({ catalog }, oid: number, id: number) => {
      const relation = catalog.state.relations.get(oid);
      return (id === 0 ? relation : relation?.columns.find((column) => column.id === id))?.comment;
    }, TOTAL)),
  define('pg_get_viewdef', "A view's query as it was written, with its tables' present names. The second argument changes nothing.", { "pg_get_viewdef('pg_class')": null },
    ...[...PRETTY, ['oid', 'int4'] as const].map((params) => lookingUp(params, TEXT, queryText, TOTAL)),
    lookingUp(['text'], TEXT, queryText),
    lookingUp(['text', 'boolean'], TEXT, queryText)),
  define('pg_get_ruledef', "The rule in `pg_rewrite` that defines a view.", { 'pg_get_ruledef(1)': null },
    ...PRETTY.map((params) => lookingUp(params, TEXT, ruleText, TOTAL))),
  define('pg_get_expr', "An expression of the catalog, such as a column's default, as it was written.", { 'pg_get_expr(NULL, 0)': null },
    ...PRETTY.map((params) => plain(['pg_node_tree', ...params], TEXT, (text: string) => text, TOTAL))),
  define('pg_get_function_arguments', "The types of a function's arguments.",
    { 'pg_get_function_arguments(750)': 'cstring, oid, integer' }, ofProcedure(argumentsText)),
  define('pg_get_function_identity_arguments', 'The same without defaults.',
    { 'pg_get_function_identity_arguments(750)': 'cstring, oid, integer' }, ofProcedure(identityText)),
  define('pg_get_function_result', "The type of a function's result.", { 'pg_get_function_result(750)': 'anyarray' }, ofProcedure(resultText)),
  define('pg_get_functiondef', 'The declaration of a function.', { 'left(pg_get_functiondef(750), 17)': 'CREATE OR REPLACE' }, ofProcedure(functionText)),
  define('pg_get_serial_sequence', 'NULL for any column that exists, since there are no sequences.',
    { "pg_get_serial_sequence('pg_class', 'oid')": null },
    lookingUp(['text', 'text'], TEXT, (lookup, table: string, column: string) => void columnOf(relationCalled(lookup, table), column))),
  define('pg_get_constraintdef pg_get_triggerdef', 'NULL, since the catalog lists no such objects.', { 'pg_get_constraintdef(1, true)': null },
    ...absent(...PRETTY)),
  define('pg_get_indexdef', 'NULL, likewise.', { 'pg_get_indexdef(1)': null }, ...absent(['oid'], ['oid', 'int4', 'boolean'])),
  define('pg_get_partkeydef pg_get_partition_constraintdef pg_get_function_sqlbody pg_get_statisticsobjdef pg_get_statisticsobjdef_columns',
    'NULL, likewise.', { 'pg_get_partkeydef(1259)': null }, ...absent(['oid'])),
  define('pg_get_statisticsobjdef_expressions', 'NULL, likewise.', { 'pg_get_statisticsobjdef_expressions(1)': null }, ofAbsentKind(['oid'], arrayOf(TEXT))),
  define('pg_get_function_arg_default', 'NULL, likewise.', { 'pg_get_function_arg_default(750, 1)': null }, ...absent(['oid', 'int4'])),
  define('pg_partition_root pg_get_replica_identity_index', 'NULL, likewise.', { "pg_partition_root('pg_class')": null }, ofAbsentKind(['regclass'], REGCLASS)),
  define('pg_index_has_property', 'NULL, likewise.', { "pg_index_has_property(1259, 'clusterable')": null }, ofAbsentKind(['regclass', 'text'], BOOLEAN)),
  define('pg_index_column_has_property', 'NULL, likewise.', { "pg_index_column_has_property(1259, 1, 'asc')": null },
    ofAbsentKind(['regclass', 'int4', 'text'], BOOLEAN)),
  define('pg_indexam_has_property', 'NULL, likewise.', { "pg_indexam_has_property(2, 'can_order')": null }, ofAbsentKind(['oid', 'text'], BOOLEAN)),
  define('pg_relation_is_publishable', 'Whether a relation is a managed table that is not temporary.', { "pg_relation_is_publishable('pg_class')": 'f' },
    lookingUp(['regclass'], BOOLEAN, ({ catalog }, oid: number) => {
      const relation = relationByOid(catalog, oid);
      return relation && relation.kind === 'managed' && relation.schema !== TEMPORARY_SCHEMA;
    }, TOTAL)),
  define('pg_relation_is_updatable', 'The bits of UPDATE, INSERT and DELETE for a managed table, or else 0.', { "pg_relation_is_updatable('pg_roles', false)": '0' },
    lookingUp(['regclass', 'boolean'], INT4, (lookup, oid: number) => (isManaged(lookup, oid) ? ALL_CHANGES : 0), TOTAL)),
  define('pg_column_is_updatable', 'Whether a column is one of a managed table.', { "pg_column_is_updatable('pg_roles', 1::int2, false)": 'f' },
    lookingUp(['regclass', 'int2', 'boolean'], BOOLEAN, (lookup, oid: number, id: number) => id > 0 && isManaged(lookup, oid), TOTAL)),
);

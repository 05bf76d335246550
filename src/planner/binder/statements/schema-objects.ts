// Schemas, views and indexes, and DROP.
import type { CreateSchemaStmt, DropStmt, IndexStmt, RangeVar, ViewStmt } from 'libpg-query';
import { backticked, splitStored, storedAs } from '../../../catalog/dialect.js';
import { quoteName } from '../../../catalog/identifiers.js';
import type { ColumnDefinition } from '../../../catalog/tables/table.js';
import { TEMPORARY_SCHEMA } from '../../../catalog/changes/temporary.js';
import { viewColumnTypeFor } from '../../../catalog/types/numbers/derived.js';
import { typeName } from '../../../catalog/types/names.js';
import { sameType } from '../../../catalog/types/type.js';
import { outputOf } from '../../logical/tree.js';
import { viewQueryText } from '../../parser/parse.js';
import type { Binding } from '../binding.js';
import { bindRootPlan } from '../queries/query.js';
import { findRelation, relationNameOf, sameName, writtenNameOf } from '../queries/relations.js';
import { defineView } from '../queries/views.js';
import type { Relation, RelationName, Statement } from '../statement.js';
import { fieldsOf, itemsOf, listOf, stringsOf } from '../syntax.js';
import { roleNameOf } from './access/roles.js';
import { clausesOf, columnsOfQuery, temporaryName } from './create-table.js';

export function bindCreateSchema(
  { schemaname, authrole, schemaElts, if_not_exists }: CreateSchemaStmt,
  binding: Binding,
): Statement {
  binding.refuseAny({ 'a statement inside CREATE SCHEMA': schemaElts });
  const owner = authrole && roleNameOf(authrole, binding);
  const { comment } = clausesOf(binding);
  return {
    kind: 'createSchema',
    name: schemaname ?? owner ?? '',
    ifNotExists: if_not_exists === true,
    ...(owner && { owner }),
    ...(comment && { comment }),
  };
}

/** Other views may read the old columns, so a replacement can only add to them. */
function checkReplacement(old: Relation, columns: readonly ColumnDefinition[], binding: Binding): void {
  if (old.kind !== 'view') throw binding.error('42809', `"${old.name}" is not a view`);
  if (binding.statement.viewsRead.some((name) => sameName(name, old))) {
    throw binding.error('42P17', `infinite recursion detected in rules for relation "${old.name}"`);
  }
  // Spark's scripts reuse the name of a temporary view for any query.
  if (old.schema === TEMPORARY_SCHEMA) return;
  if (columns.length < old.view.columns.length) throw binding.error('42P16', 'cannot drop columns from view');
  for (const [i, { name, type }] of old.view.columns.entries()) {
    if (columns[i].name !== name) {
      throw binding.error('42P16', `cannot change name of view column "${name}" to "${columns[i].name}"`);
    }
    // The digits of a computed numeric are derived, and PostgreSQL would see no change in them.
    if (!sameType(columns[i].type, type) && !(type.kind === 'numeric' && columns[i].type.kind === 'numeric')) {
      const change = `from ${typeName(type)} to ${typeName(columns[i].type)}`;
      throw binding.error('42P16', `cannot change data type of view column "${name}" ${change}`);
    }
  }
}

/** A view that uses something temporary is temporary too. */
function viewName(written: RangeVar, binding: Binding): RelationName {
  const { relpersistence, location } = written;
  binding.refuseAny({ UNLOGGED: relpersistence === 'u' }, location);
  const given = writtenNameOf(written, binding);
  if (relpersistence !== 't') {
    const used = [...binding.sources.map(({ relation }) => relation), ...binding.functions];
    if (!used.some(({ schema }) => schema === TEMPORARY_SCHEMA)) return given;
    binding.notice(`view "${given.name}" will be a temporary view`);
  }
  return temporaryName(given, location, binding);
}

/** For CREATE RECURSIVE VIEW the grammar makes up a WITH clause, which the text lacks. */
function queryTextOf({ query, view, aliases }: ViewStmt, binding: Binding): string {
  const text = viewQueryText(binding.parsed);
  if (fieldsOf(query, 'SelectStmt')?.withClause?.location !== -1) return text;
  const { dialect, sql } = splitStored(text);
  const quote = dialect === 'spark' ? backticked : quoteName;
  const name = quote(view?.relname ?? '');
  return storedAs(
    dialect,
    `WITH RECURSIVE ${name}(${stringsOf(aliases).map(quote).join(', ')}) AS (${sql}\n) SELECT * FROM ${name}`,
  );
}

export function bindCreateView(node: ViewStmt, binding: Binding): Statement {
  binding.refuseAny({ 'WITH CHECK OPTION': node.withCheckOption !== 'NO_CHECK_OPTION', 'a view option': node.options });
  const plan = bindRootPlan(node.query, binding);
  const name = viewName(node.view ?? {}, binding);
  if (binding.parameters.count > 0) throw binding.refusal('a parameter in a view');
  const { comment, columnComments = [], ifNotExists } = clausesOf(binding);
  const columns = columnsOfQuery(plan, stringsOf(node.aliases), binding).map((column, i) => ({
    name: column.name,
    type: viewColumnTypeFor(column.type),
    ...(columnComments[i] && { comment: columnComments[i] }),
  }));
  const orReplace = node.replace === true;
  if (orReplace && ifNotExists) throw binding.error('42601', 'OR REPLACE cannot be used with IF NOT EXISTS');
  const schema = name.schema ?? binding.environment.schema;
  const old = orReplace && schema !== null && binding.catalog.findRelation({ schema, name: name.name });
  if (old) checkReplacement(old, columns, binding);
  const queryNames = outputOf(plan).map((column) => column.name);
  const view = { ...defineView(queryTextOf(node, binding), columns, binding), queryNames };
  return {
    kind: 'createView',
    name,
    orReplace,
    view,
    ...(ifNotExists && { ifNotExists }),
    ...(comment && { comment }),
  };
}

export function bindCreateIndex(
  { relation: written = {}, indexParams, unique }: IndexStmt,
  binding: Binding,
): Statement {
  const relation = findRelation(writtenNameOf(written, binding), binding, undefined);
  if (relation.kind !== 'table') throw binding.error('42809', `cannot create index on relation "${relation.name}"`);
  for (const { name } of listOf(indexParams, 'IndexElem')) {
    if (name === undefined || binding.named(relation.table.columns, name).length > 0) continue;
    throw binding.error('42703', `column "${name}" does not exist`);
  }
  binding.notice(`the index is accepted but not built${unique ? ', and UNIQUE is not enforced' : ''}`);
  return { kind: 'noticeOnly', tag: 'CREATE INDEX' };
}

export function bindDrop(
  { removeType = 'OBJECT_TABLE', objects = [], behavior, missing_ok }: DropStmt,
  binding: Binding,
): Statement {
  const flags = { ifExists: missing_ok === true, cascade: behavior === 'DROP_CASCADE' };
  switch (removeType) {
    case 'OBJECT_SCHEMA':
      return { kind: 'dropSchemas', names: stringsOf(objects), ...flags };
    case 'OBJECT_TABLE':
    case 'OBJECT_VIEW': {
      // Only exact names: `DROP TABLE IF EXISTS sales` must not take "Sales" with it.
      const names = objects.map((node) => relationNameOf(stringsOf(itemsOf(node)), binding));
      return { kind: 'dropRelations', of: removeType === 'OBJECT_VIEW' ? 'view' : 'table', names, ...flags };
    }
    case 'OBJECT_INDEX':
      binding.notice('indexes are not built, so there is none to drop');
      return { kind: 'noticeOnly', tag: 'DROP INDEX' };
    default:
      throw binding.refusal(
        `DROP ${removeType.replace('OBJECT_', '').replace('MATVIEW', 'MATERIALIZED VIEW').replaceAll('_', ' ')}`,
      );
  }
}

import { SqlError } from '../../../catalog/errors.js';
import { quoteIdentifier } from '../../../catalog/functions/quoting.js';
import { type CatalogRelation, relationNamed, type Table, type View } from '../../../catalog/state.js';
import { TEMPORARY_SCHEMA } from '../../../catalog/temporary.js';
import { typeName } from '../../../catalog/types/names.js';
import { quoteString } from '../../../planner/parser/lexer.js';
import { type Action, listing, type StatementContext, type StatementOf, textColumns } from './action.js';

const fullName = ({ schema, name }: CatalogRelation): string => `${quoteIdentifier(schema)}.${quoteIdentifier(name)}`;

function createTable(table: Table): string {
  const { partitionBy, bucketing } = table.layout;
  const names = (places: readonly number[]) =>
    places.map((place) => quoteIdentifier(table.columns[place].name)).join(', ');
  const columns = table.columns.map(
    ({ name, type, notNull }) => `\n  ${quoteIdentifier(name)} ${typeName(type)}${notNull ? ' NOT NULL' : ''}`,
  );
  const options = Object.entries(table.options).map((option) => option.map(quoteString).join(' '));
  const clauses = [
    `CREATE TABLE ${fullName(table)} (${columns.join(',')})`,
    `USING ${table.format}`,
    options.length > 0 && `OPTIONS (${options.join(', ')})`,
    partitionBy.length > 0 && `PARTITIONED BY (${names(partitionBy)})`,
    bucketing && `CLUSTERED BY (${names(bucketing.columns)})`,
    bucketing?.sortBy.length && `SORTED BY (${names(bucketing.sortBy)})`,
    bucketing && `INTO ${bucketing.count} BUCKETS`,
    table.kind === 'external' && `LOCATION ${quoteString(table.location)}`,
  ];
  return clauses.filter(Boolean).join('\n');
}

function createView(view: View): string {
  const subject =
    view.schema === TEMPORARY_SCHEMA ? `TEMPORARY VIEW ${quoteIdentifier(view.name)}` : `VIEW ${fullName(view)}`;
  return `CREATE ${subject} (${view.columns.map(({ name }) => quoteIdentifier(name)).join(', ')})\nAS ${view.sql}`;
}

export const showCreate = ({ name }: StatementOf<'showCreate'>, context: StatementContext): Action =>
  listing(textColumns('createtab_stmt'), context, () => {
    const entry = relationNamed(context.transaction.state, name.schema, name.name);
    if (!entry) throw new SqlError('42809', `"${name.name}" is a system view, which no statement creates`);
    return [[entry.kind === 'view' ? createView(entry) : createTable(entry)]];
  });

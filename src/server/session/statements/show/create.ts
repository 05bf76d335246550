import { markedAs } from '../../../../catalog/dialect.js';
import { SqlError } from '../../../../catalog/errors.js';
import { quoteIdentifier } from '../../../../catalog/functions/text/quoting.js';
import { redacted, redactedSql, redactedUrl } from '../../../../catalog/secrets.js';
import { type CatalogRelation, nounOf, relationNamed, type Table, type View } from '../../../../catalog/state.js';
import type { CatalogImage } from '../../../../catalog/system/image.js';
import type { ColumnDefinition } from '../../../../catalog/tables/table.js';
import { TEMPORARY_SCHEMA } from '../../../../catalog/changes/temporary.js';
import { typeName } from '../../../../catalog/types/names.js';
import { viewText } from '../../../../catalog/views/text.js';
import { Depth } from '../../../../planner/parser/definitions/clauses.js';
import { quoteString, tokenize } from '../../../../planner/parser/lexer.js';
import { type Action, listing, type StatementContext, type StatementOf, textColumns } from '../action.js';

function subjectOf(relation: CatalogRelation): string {
  const [noun, name] = [nounOf(relation).toUpperCase(), quoteIdentifier(relation.name)];
  const { schema } = relation;
  return schema === TEMPORARY_SCHEMA ? `TEMPORARY ${noun} ${name}` : `${noun} ${quoteIdentifier(schema)}.${name}`;
}

const commentClause = ({ comment }: { readonly comment?: string }) => comment && `COMMENT ${quoteString(comment)}`;

const joined = (separator: string, parts: readonly unknown[]): string => parts.filter(Boolean).join(separator);

const LOOSE_WORDS = new Set('and or not is isnull notnull in like ilike similar between at collate any all'.split(' '));

/** SET DEFAULT takes any expression, but among a column's constraints some operators must be in brackets. */
function enclosed(sql: string): string {
  const depth = new Depth();
  for (const token of tokenize(sql)) {
    if (depth.isOutermost && LOOSE_WORDS.has(token.text)) return `(${sql})`;
    depth.pass(token);
  }
  return sql;
}

const columnText = (column: ColumnDefinition): string =>
  joined(' ', [
    quoteIdentifier(column.name),
    typeName(column.type),
    column.notNull && 'NOT NULL',
    column.defaultSql && `DEFAULT ${enclosed(column.defaultSql)}`,
    commentClause(column),
  ]);

function createTable(table: Table): string {
  const { partitionBy, bucketing } = table.layout;
  const names = (places: readonly number[]) =>
    places.map((place) => quoteIdentifier(table.columns[place].name)).join(', ');
  const columns = table.columns.map((column) => `\n  ${columnText(column)}`);
  const options = Object.entries(redacted(table.options)).map((option) => option.map(quoteString).join(' '));
  const clauses = [
    `CREATE ${subjectOf(table)} (${columns.join(',')})`,
    `USING ${table.format}`,
    options.length > 0 && `OPTIONS (${options.join(', ')})`,
    partitionBy.length > 0 && `PARTITIONED BY (${names(partitionBy)})`,
    bucketing && `CLUSTERED BY (${names(bucketing.columns)})`,
    bucketing?.sortBy.length && `SORTED BY (${names(bucketing.sortBy)})`,
    bucketing && `INTO ${bucketing.count} BUCKETS`,
    commentClause(table),
    table.kind === 'external' && table.location && `LOCATION ${quoteString(redactedUrl(table.location))}`,
  ];
  return joined('\n', clauses);
}

function createView(view: View, image: CatalogImage): string {
  const columns = view.columns.map((column) => joined(' ', [quoteIdentifier(column.name), commentClause(column)]));
  return joined('\n', [
    `CREATE ${subjectOf(view)} (${columns.join(', ')})`,
    commentClause(view),
    `AS ${redactedSql(viewText(view, image))}`,
  ]);
}

export const showCreate = ({ name }: StatementOf<'showCreate'>, context: StatementContext): Action =>
  listing(textColumns('createtab_stmt'), context, () => {
    const entry = relationNamed(context.transaction.state, name.schema, name.name);
    if (!entry) throw new SqlError('42809', `"${name.name}" is a system view, which no statement creates`);
    const text = entry.kind === 'view' ? createView(entry, context.catalog.image) : createTable(entry);
    return [[context.settings.values['spark.sql.dialect'] === 'postgres' ? text : markedAs('postgres', text)]];
  });

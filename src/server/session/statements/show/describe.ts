// DESCRIBE, with Spark's column names.
import { sparkTypeName } from '../../../../catalog/functions/spark/general.js';
import { redacted, redactedSql, redactedUrl } from '../../../../catalog/secrets.js';
import { type CatalogRelation, relationNamed, type Table, type View } from '../../../../catalog/state.js';
import { levelName } from '../../../../catalog/system/views.js';
import type { ColumnDefinition, TableSnapshot } from '../../../../catalog/tables/table.js';
import { typeName } from '../../../../catalog/types/names.js';
import { viewText } from '../../../../catalog/views/text.js';
import { attempt } from '../../../../planner/binder/expressions/coerce.js';
import { columnsOf } from '../../../../planner/binder/statements/column-definitions.js';
import { type Action, listing, type StatementContext, type StatementOf, textColumns } from '../action.js';
import { isSpark, shownSchema } from './dialect.js';

type Detail = readonly [label: string, text: string | undefined];

/** Undefined when the data cannot be reached, which is when a table's definition is wanted most. */
function sizeOf(snapshot: TableSnapshot): string | undefined {
  return attempt(() => {
    const bytes = snapshot.files.reduce((sum, file) => sum + (file.held ? 0 : file.size), 0);
    return `${bytes} bytes, ${snapshot.statistics.rows} rows`;
  });
}

function tableDetails(table: Table, { catalog }: StatementContext): Detail[] {
  const snapshot = catalog.snapshotOf(table);
  const { cache } = snapshot;
  const { bucketing } = table.layout;
  const names = (places: readonly number[] = []) => places.map((place) => table.columns[place].name).join(', ');
  const counts = table.columns.flatMap(({ id, name }): Detail[] =>
    table.analysis
      .filter(({ columnId }) => columnId === id)
      .map(({ distinct, nulls, rows }) => [
        `Statistics of ${name}`,
        `${distinct} distinct, ${nulls} null, in ${rows} rows`,
      ]),
  );
  return [
    ['Provider', table.format],
    ['Location', table.kind === 'external' ? redactedUrl(table.location) : undefined],
    ['Num Buckets', bucketing?.count.toString()],
    ['Bucket Columns', names(bucketing?.columns)],
    ['Sort Columns', names(bucketing?.sortBy)],
    [
      'Storage Properties',
      Object.entries(redacted(table.options))
        .map((option) => option.join('='))
        .join(', '),
    ],
    ['Storage Level', cache && levelName(cache.level)],
    ['Statistics', sizeOf(snapshot)],
    ...counts,
  ];
}

function viewDetails(view: View, { services, catalog }: StatementContext): Detail[] {
  const level = services.viewCache.levelOf(view);
  return [
    ['View Text', redactedSql(viewText(view, catalog.image))],
    ['Storage Level', level && levelName(level)],
  ];
}

const section = (title: string, rows: readonly string[][]): string[][] =>
  rows.length === 0 ? [] : [['', '', ''], [`# ${title}`, '', ''], ...rows];

function details(entry: CatalogRelation, context: StatementContext): string[][] {
  const all: Detail[] = [
    ['Database', shownSchema(entry.schema, context)],
    ['Table', entry.name],
    ['Created Time', new Date(entry.createdAt).toISOString()],
    ['Type', entry.kind.toUpperCase()],
    ['Comment', entry.comment],
    ...(entry.kind === 'view' ? viewDetails(entry, context) : tableDetails(entry, context)),
  ];
  const rows = all.flatMap(([label, text]) => (text ? [[label, text, '']] : []));
  const defaults = entry.columns.flatMap(({ name, type, defaultSql }) =>
    defaultSql ? [[name, typeName(type), defaultSql]] : [],
  );
  return [...section('Detailed Table Information', rows), ...section('Column Default Values', defaults)];
}

function columnRows(columns: readonly ColumnDefinition[], context: StatementContext) {
  const nameOf = isSpark(context) ? sparkTypeName : typeName;
  return columns.map(({ name, type, comment }) => [name, nameOf(type), comment ?? null]);
}

export const describe = ({ relation, extended }: StatementOf<'describe'>, context: StatementContext): Action =>
  listing(textColumns('col_name', 'data_type', 'comment'), context, () => {
    const columns = columnRows(columnsOf(relation), context);
    const partitions =
      relation.kind === 'table' ? relation.table.layout.partitionBy.map((place) => columns[place]) : [];
    const heading = [
      ['# Partition Information', '', ''],
      ['# col_name', 'data_type', 'comment'],
    ];
    const entry = extended && relationNamed(context.transaction.state, relation.schema, relation.name);
    return [
      ...columns,
      ...(partitions.length > 0 ? heading : []),
      ...partitions,
      ...(entry ? details(entry, context) : []),
    ];
  });

export const describeQuery = ({ columns }: StatementOf<'describeQuery'>, context: StatementContext): Action =>
  listing(textColumns('col_name', 'data_type', 'comment'), context, () => columnRows(columns, context));

// SHOW TABLES and its kin, with Spark's column names.
import { SqlError } from '../../../../catalog/errors.js';
import { sparkTypeName } from '../../../../catalog/functions/spark/general.js';
import { redacted, redactedSql, redactedUrl } from '../../../../catalog/secrets.js';
import { type CatalogRelation, relationNamed, type Table, type View } from '../../../../catalog/state.js';
import { SYSTEM_SCHEMA } from '../../../../catalog/system/schemas.js';
import { levelName } from '../../../../catalog/system/views.js';
import type { ColumnDefinition, DataFile, TableSnapshot } from '../../../../catalog/table.js';
import { TEMPORARY_SCHEMA } from '../../../../catalog/temporary.js';
import { typeName } from '../../../../catalog/types/names.js';
import { BOOLEAN } from '../../../../catalog/types/type.js';
import { compareValues } from '../../../../catalog/types/value.js';
import { viewText } from '../../../../catalog/view-text.js';
import { attempt } from '../../../../planner/binder/expressions/coerce.js';
import { sparkSchemaName } from '../../../../planner/binder/spark/catalog-names.js';
import { columnsOf } from '../../../../planner/binder/statements/column-definitions.js';
import { missingSchema } from '../../binding/session-catalog.js';
import { partitionPath } from '../../storage/data-file.js';
import {
  type Action,
  forAnyone,
  listing,
  type Performers,
  type StatementContext,
  type StatementOf,
  textColumns,
} from '../action.js';

function fits(name: string, choice: string): boolean {
  const [first, ...rest] = choice.split('*');
  const last = rest.pop();
  if (last === undefined) return name === first;
  let reached = name.startsWith(first) ? first.length : Infinity;
  for (const piece of rest)
    reached = name.includes(piece, reached) ? name.indexOf(piece, reached) + piece.length : Infinity;
  return name.endsWith(last) && reached <= name.length - last.length;
}

export function matching(names: readonly string[], pattern = '*'): string[] {
  const choices = pattern.toLowerCase().split('|');
  return names.filter((name) => choices.some((choice) => fits(name.toLowerCase(), choice.trim()))).sort(compareValues);
}

const isSpark = ({ settings }: StatementContext): boolean => settings.values['spark.sql.dialect'] === 'spark';

const shownSchema = (name: string, context: StatementContext): string =>
  isSpark(context) ? sparkSchemaName(name) : name;

const relationListing =
  (nameColumn: string, wanted: (entry: CatalogRelation | undefined) => boolean) =>
  ({ schema: written, pattern }: StatementOf<'showTables' | 'showViews'>, context: StatementContext): Action =>
    listing([...textColumns('namespace', nameColumn), { name: 'isTemporary', type: BOOLEAN }], context, () => {
      const { catalog, transaction } = context;
      const namesIn = (schema: string): string[] => {
        const names = catalog.relationNames(schema).map(({ name }) => name);
        return matching(names, pattern).filter((name) => wanted(relationNamed(transaction.state, schema, name)));
      };
      const schema = written ?? catalog.currentSchema ?? TEMPORARY_SCHEMA;
      if (!catalog.hasSchema(schema)) throw missingSchema(schema);
      const lasting =
        schema === TEMPORARY_SCHEMA ? [] : namesIn(schema).map((name) => [shownSchema(schema, context), name, false]);
      return [...lasting, ...namesIn(TEMPORARY_SCHEMA).map((name) => ['', name, true])];
    });

const showTables = relationListing('tableName', () => true);
/** System views have no entry. */
const showViews = relationListing('viewName', (entry) => !entry || entry.kind === 'view');

const showSchemas = ({ pattern }: StatementOf<'showSchemas'>, context: StatementContext): Action =>
  listing(textColumns('namespace'), context, () => {
    const names = [...context.transaction.state.schemas.keys()].filter((name) => name !== TEMPORARY_SCHEMA);
    return matching(
      [...names, SYSTEM_SCHEMA].map((name) => shownSchema(name, context)),
      pattern,
    ).map((name) => [name]);
  });

const showColumns = ({ relation }: StatementOf<'showColumns'>, context: StatementContext): Action =>
  listing(textColumns('col_name'), context, () => columnsOf(relation).map(({ name }) => [name]));

function byPartition(a: DataFile, b: DataFile): number {
  for (const [i, left] of a.partitionValues.entries()) {
    const right = b.partitionValues[i];
    const order =
      left === null || right === null ? Number(left === null) - Number(right === null) : compareValues(left, right);
    if (order !== 0) return order;
  }
  return 0;
}

const showPartitions = ({ relation }: StatementOf<'showPartitions'>, context: StatementContext): Action =>
  listing(textColumns('partition'), context, () => {
    if (relation.kind !== 'table' || relation.table.layout.partitionBy.length === 0) {
      throw new SqlError('42809', `"${relation.name}" is not a partitioned table`);
    }
    const paths = relation.table.files.toSorted(byPartition).map((file) => partitionPath(file, relation.table));
    return [...new Set(paths)].map((path) => [path]);
  });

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

const describe = ({ relation, extended }: StatementOf<'describe'>, context: StatementContext): Action =>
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

const describeQuery = ({ columns }: StatementOf<'describeQuery'>, context: StatementContext): Action =>
  listing(textColumns('col_name', 'data_type', 'comment'), context, () => columnRows(columns, context));

type Description = StatementOf<
  'showTables' | 'showViews' | 'showSchemas' | 'showColumns' | 'showPartitions' | 'describe' | 'describeQuery'
>;

/** As in PostgreSQL, names and types are open to all. Where the data lies, and its values, are not. */
export const DESCRIBE_PERFORMERS: Performers<Description> = {
  showTables: forAnyone(showTables),
  showViews: forAnyone(showViews),
  showSchemas: forAnyone(showSchemas),
  showColumns: forAnyone(showColumns),
  describeQuery: forAnyone(describeQuery),
  showPartitions: { authorize: ({ relation }, guard) => guard.require('SELECT', relation), action: showPartitions },
  describe: {
    authorize: ({ relation, extended }, guard) => extended && guard.require('SELECT', relation),
    action: describe,
  },
};

import type { CreateStmt, CreateTableAsStmt, IntoClause, Node, OnCommitAction, RangeVar } from 'libpg-query';
import { withoutAbsent } from '../../../catalog/state.js';
import type { ColumnDefinition, TableSnapshot } from '../../../catalog/tables/table.js';
import { TEMPORARY_SCHEMA } from '../../../catalog/changes/temporary.js';
import { columnTypeFor } from '../../../catalog/types/numbers/derived.js';
import { refuseRounding } from '../../../catalog/types/time/time-precision.js';
import { cast, ref } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { outputOf } from '../../logical/tree.js';
import type { SparkClauses } from '../../parser/definitions/clauses.js';
import { MARKER_SCHEMA } from '../../parser/markers.js';
import type { Binding } from '../binding.js';
import { bindValueType } from '../expressions/casts.js';
import { bindRootPlan, projectOutputs } from '../queries/query.js';
import { writtenNameOf } from '../queries/relations.js';
import type { RelationName, Statement } from '../statement.js';
import { fieldsOf, listOf, stringsOf } from '../syntax.js';
import { resolveLayout } from '../table-layout.js';
import type { CreateExternalTable, CreateTable, NamedLayout } from '../table-statements.js';
import { bindColumns, checkColumnNames, modelOf } from './column-definitions.js';

const MAX_BUCKETS = 100_000;

const ON_COMMIT: Partial<Record<OnCommitAction, CreateTable['onCommit']>> = {
  ONCOMMIT_DELETE_ROWS: 'deleteRows',
  ONCOMMIT_DROP: 'drop',
};

export const clausesOf = ({ parsed: { syntax } }: Binding): SparkClauses =>
  syntax.kind === 'postgres' ? syntax.tree.clauses : {};

export function temporaryName(
  { schema, name }: RelationName,
  place: number | undefined,
  binding: Binding,
): RelationName {
  if ((schema ?? TEMPORARY_SCHEMA) === TEMPORARY_SCHEMA) return { schema: TEMPORARY_SCHEMA, name };
  throw binding.error('42P16', 'cannot create temporary relation in non-temporary schema', place);
}

/** The columns of a query, under the names that the statement gives them. */
export function columnsOfQuery(plan: LogicalPlan, names: readonly string[], binding: Binding): ColumnDefinition[] {
  const outputs = outputOf(plan);
  if (names.length > outputs.length) throw binding.error('42601', 'too many column names were specified');
  const columns = outputs.map(({ name, type }, i) => ({ name: names[i] ?? name, type }));
  checkColumnNames(columns, binding);
  return columns;
}

/** What a table's statement says before and after its columns. UNLOGGED is only a leave to lose rows, and is not taken up. */
function bindHeading(written: RangeVar, ifNotExists: boolean, action: OnCommitAction | undefined, binding: Binding) {
  const given = writtenNameOf(written, binding);
  const name = written.relpersistence === 't' ? temporaryName(given, written.location, binding) : given;
  if (action !== 'ONCOMMIT_NOOP' && (name.schema ?? binding.environment.schema) !== TEMPORARY_SCHEMA) {
    throw binding.error('42P16', 'ON COMMIT can only be used on temporary tables');
  }
  const clauses = clausesOf(binding);
  if (clauses.orReplace && ifNotExists) throw binding.error('42601', 'OR REPLACE cannot be used with IF NOT EXISTS');
  const { comment = clauses.comment, ...properties } = clauses.properties ?? {};
  const options = { ...clauses.options, ...properties };
  return withoutAbsent({
    name,
    ifNotExists,
    options,
    comment: comment || undefined,
    onCommit: action && ON_COMMIT[action],
  });
}

function bindLayout(options: readonly Node[] | undefined, binding: Binding): NamedLayout {
  const { bucketing, columnComments = [] } = clausesOf(binding);
  if (bucketing && (bucketing.count < 1 || bucketing.count > MAX_BUCKETS)) {
    throw binding.error('22023', `the number of buckets must be from 1 to ${MAX_BUCKETS}`);
  }
  const partitionBy = listOf(options, 'DefElem').map(({ defnamespace, defname: name = '', arg, location }, i) => {
    if (defnamespace !== MARKER_SCHEMA) throw binding.refusal(`the storage parameter ${name}`, location);
    if (!arg) return { name };
    const typeName = fieldsOf(arg, 'TypeName');
    if (!typeName) throw binding.error('42601', `partition column "${name}" needs a type`, location);
    return withoutAbsent({ name, type: bindValueType(typeName, binding), comment: columnComments[i] || undefined });
  });
  return bucketing ? { partitionBy, bucketing } : { partitionBy };
}

function namedLayoutOf({ columns, layout: { partitionBy, bucketing } }: TableSnapshot): NamedLayout {
  const names = (places: readonly number[]): string[] => places.map((place) => columns[place].name);
  return {
    partitionBy: names(partitionBy).map((name) => ({ name })),
    ...(bucketing && {
      bucketing: { ...bucketing, columns: names(bucketing.columns), sortBy: names(bucketing.sortBy) },
    }),
  };
}

/** Spark's LIKE takes the layout of its model, unless the statement gives one. */
function layoutOf({ options, tableElts = [] }: CreateStmt, binding: Binding): NamedLayout {
  const own = bindLayout(options, binding);
  if (!clausesOf(binding).isCopy || own.bucketing || own.partitionBy.length > 0) return own;
  const model = modelOf(fieldsOf(tableElts[0], 'TableLikeClause') ?? {}, binding);
  return model.kind === 'table' ? namedLayoutOf(model.table) : own;
}

const formatOf = (accessMethod: string | undefined, binding: Binding): string =>
  clausesOf(binding).format ?? accessMethod ?? 'parquet';

function checkManaged(format: string, columns: readonly ColumnDefinition[], binding: Binding): void {
  if (format !== 'parquet') {
    const hint = 'A managed table is Parquet. Give a LOCATION to read files of another format.';
    throw binding.refusal(`USING ${format} for a managed table`, undefined, hint);
  }
  if (columns.length === 0) throw binding.refusal('a table with no columns');
}

function perhapsReplacing(table: CreateTable | CreateExternalTable, binding: Binding): Statement {
  if (!clausesOf(binding).orReplace) return table;
  if (table.kind === 'createExternalTable') return { kind: 'replaceTable', table };
  const { plan, ...empty } = table;
  return withoutAbsent({ kind: 'replaceTable', table: empty, plan });
}

export function bindCreateTable(node: CreateStmt, binding: Binding): Statement {
  binding.refuseAny({
    INHERITS: !node.partbound && node.inhRelations,
    'PARTITION OF': node.partbound,
    'PARTITION BY': node.partspec,
    'CREATE TABLE ... OF': node.ofTypename,
    TABLESPACE: node.tablespacename,
  });
  const heading = bindHeading(node.relation ?? {}, node.if_not_exists === true, node.oncommit, binding);
  const format = formatOf(node.accessMethod, binding);
  const { path, ...options } = heading.options;
  const { location = (path as string | undefined) ?? (format === 'jdbc' ? '' : undefined) } = clausesOf(binding);
  if (path !== undefined && path !== location) throw binding.error('42601', 'LOCATION and the option path differ');
  const layout = layoutOf(node, binding);
  const declared = bindColumns(node.tableElts ?? [], binding);
  // A partition column that is given with its type is a further column.
  const columns = [
    ...declared,
    ...layout.partitionBy.flatMap(({ type, ...rest }) => (type ? [{ ...rest, type }] : [])),
  ];
  checkColumnNames(columns, binding);

  if (location === undefined) {
    checkManaged(format, columns, binding);
    return perhapsReplacing(
      { kind: 'createTable', ...heading, columns, layout: resolveLayout(layout, columns) },
      binding,
    );
  }
  binding.refuseAny({ 'ON COMMIT for an external table': heading.onCommit });
  for (const { type } of columns) refuseRounding(type, 'an external table');
  if (declared.length > 0) resolveLayout(layout, columns);
  const table = { ...heading, format, options, location, layout, ...(declared.length > 0 && { columns }) };
  return perhapsReplacing({ kind: 'createExternalTable', ...table }, binding);
}

/** The digits of a query's numerics fit its own rows, but a table must take later ones too. */
function withColumnTypes(plan: LogicalPlan): LogicalPlan {
  const outputs = outputOf(plan).map((column) => ({
    name: column.name,
    expr: cast(ref(column), columnTypeFor(column.type)),
  }));
  return projectOutputs(plan, outputs);
}

export function bindTableFromQuery(
  into: IntoClause,
  query: Node | undefined,
  ifNotExists: boolean,
  binding: Binding,
): Statement {
  const heading = bindHeading(into.rel ?? {}, ifNotExists, into.onCommit, binding);
  const { location = heading.options.path } = clausesOf(binding);
  binding.refuseAny({ 'LOCATION with AS': location !== undefined, TABLESPACE: into.tableSpaceName });
  const named = bindLayout(into.options, binding);
  if (named.partitionBy.some(({ type }) => type)) {
    throw binding.error('42601', 'partition columns take their types from the query, so give only their names');
  }
  const plan = withColumnTypes(bindRootPlan(query, binding));
  const columns = columnsOfQuery(plan, stringsOf(into.colNames), binding);
  checkManaged(formatOf(into.accessMethod, binding), columns, binding);
  const rows = into.skipData ? { withNoData: true as const } : { plan };
  const layout = resolveLayout(named, columns);
  return perhapsReplacing({ kind: 'createTable', ...heading, columns, layout, ...rows }, binding);
}

export function bindCreateTableAs(
  { objtype, into = {}, query, if_not_exists }: CreateTableAsStmt,
  binding: Binding,
): Statement {
  if (objtype === 'OBJECT_MATVIEW') throw binding.refusal('CREATE MATERIALIZED VIEW');
  return bindTableFromQuery(into, query, if_not_exists === true, binding);
}

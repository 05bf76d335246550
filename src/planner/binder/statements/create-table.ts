import type { ColumnDef, Constraint, CreateStmt, CreateTableAsStmt, IntoClause, Node, RangeVar } from 'libpg-query';
import type { ColumnDefinition } from '../../../catalog/table.js';
import { columnTypeFor } from '../../../catalog/types/derived.js';
import { cast, ref } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { outputOf } from '../../logical/tree.js';
import type { StorageClauses } from '../../parser/create-table.js';
import { MARKER_SCHEMA } from '../../parser/markers.js';
import type { Binding } from '../binding.js';
import { bindValueType } from '../expressions/casts.js';
import { bindRootPlan, projectOutputs } from '../queries/query.js';
import { writtenNameOf } from '../queries/relations.js';
import type { RelationName, Statement } from '../statement.js';
import type { NamedLayout } from '../table-statements.js';
import { fieldsOf, listOf, stringsOf } from '../syntax.js';
import { resolveLayout } from '../table-layout.js';

const MAX_COLUMNS = 1600;
const MAX_BUCKETS = 100_000;

const KEYS: Partial<Record<string, string>> = {
  CONSTR_PRIMARY: 'PRIMARY KEY',
  CONSTR_UNIQUE: 'UNIQUE',
  CONSTR_FOREIGN: 'FOREIGN KEY',
};

function newRelationName(relation: RangeVar | undefined, binding: Binding): RelationName {
  const { relpersistence, location } = relation ?? {};
  binding.refuseAny({ 'a temporary table': relpersistence === 't', UNLOGGED: relpersistence === 'u' }, location);
  return writtenNameOf(relation ?? {}, binding);
}

export function checkColumnNames(columns: readonly ColumnDefinition[], binding: Binding): void {
  if (columns.length > MAX_COLUMNS) throw binding.error('54011', `tables can have at most ${MAX_COLUMNS} columns`);
  const seen = new Set<string>();
  for (const { name } of columns) {
    if (seen.has(name)) throw binding.error('42701', `column "${name}" specified more than once`);
    seen.add(name);
  }
}

/** The columns of a query, under the names that the statement gives them. */
export function columnsOfQuery(plan: LogicalPlan, names: readonly string[], binding: Binding): ColumnDefinition[] {
  const outputs = outputOf(plan);
  if (names.length > outputs.length) throw binding.error('42601', 'too many column names were specified');
  const columns = outputs.map(({ name, type }, i) => ({ name: names[i] ?? name, type }));
  checkColumnNames(columns, binding);
  return columns;
}

function checkConstraint({ contype = 'CONSTR_NULL', raw_expr, location }: Constraint, binding: Binding): void {
  const key = KEYS[contype];
  const isNullDefault = contype === 'CONSTR_DEFAULT' && fieldsOf(raw_expr, 'A_Const')?.isnull;
  if (key) binding.notice(`${key} is accepted but not enforced`);
  else if (contype !== 'CONSTR_NULL' && contype !== 'CONSTR_NOTNULL' && !isNullDefault) {
    throw binding.refusal(`${contype.replace(/^CONSTR_(ATTR_)?/, '').replace('_', ' ')} in CREATE TABLE`, location);
  }
}

function bindColumn(node: ColumnDef, binding: Binding): ColumnDefinition {
  const { colname: name = '', typeName = {}, collClause, compression, storage_name, fdwoptions, location } = node;
  binding.refuseAny(
    { COLLATE: collClause, COMPRESSION: compression, STORAGE: storage_name, OPTIONS: fdwoptions },
    location,
  );
  const type = bindValueType(typeName, binding);
  const constraints = listOf(node.constraints, 'Constraint');
  for (const constraint of constraints) checkConstraint(constraint, binding);
  const notNull = constraints.some(({ contype }) => contype === 'CONSTR_NOTNULL' || contype === 'CONSTR_PRIMARY');
  if (notNull && constraints.some(({ contype }) => contype === 'CONSTR_NULL')) {
    throw binding.error('42601', `conflicting NULL/NOT NULL declarations for column "${name}"`, location);
  }
  return notNull ? { name, type, notNull } : { name, type };
}

function bindColumns(elements: readonly Node[], binding: Binding): ColumnDefinition[] {
  const columns = elements.flatMap((node) => ('ColumnDef' in node ? [bindColumn(node.ColumnDef, binding)] : []));
  for (const node of elements) {
    if ('TableLikeClause' in node) throw binding.refusal('LIKE in CREATE TABLE', node);
    if (!('Constraint' in node)) continue;
    const { contype, keys, fk_attrs, location } = node.Constraint;
    checkConstraint(node.Constraint, binding);
    for (const name of stringsOf(keys ?? fk_attrs)) {
      const [column] = binding.named(columns, name);
      if (!column) throw binding.error('42703', `column "${name}" named in key does not exist`, location);
      if (contype === 'CONSTR_PRIMARY') columns[columns.indexOf(column)] = { ...column, notNull: true };
    }
  }
  return columns;
}

function storageOf({ parsed: { syntax } }: Binding): StorageClauses {
  return syntax.kind === 'postgres' ? syntax.tree.storage : {};
}

function bindLayout(
  options: readonly Node[] | undefined,
  accessMethod: string | undefined,
  binding: Binding,
): NamedLayout {
  const { format = accessMethod ?? 'parquet', bucketing } = storageOf(binding);
  if (format !== 'parquet') throw binding.refusal(`USING ${format}`);
  if (bucketing && (bucketing.count < 1 || bucketing.count > MAX_BUCKETS)) {
    throw binding.error('22023', `the number of buckets must be from 1 to ${MAX_BUCKETS}`);
  }
  const partitionBy = listOf(options, 'DefElem').map(({ defnamespace, defname: name = '', arg, location }) => {
    if (defnamespace !== MARKER_SCHEMA) throw binding.refusal(`the storage parameter ${name}`, location);
    if (!arg) return { name };
    const typeName = fieldsOf(arg, 'TypeName');
    if (!typeName) throw binding.error('42601', `partition column "${name}" needs a type`, location);
    return { name, type: bindValueType(typeName, binding) };
  });
  return bucketing ? { partitionBy, bucketing } : { partitionBy };
}

export function bindCreateTable(node: CreateStmt, binding: Binding): Statement {
  binding.refuseAny({
    INHERITS: !node.partbound && node.inhRelations,
    'PARTITION OF': node.partbound,
    'PARTITION BY': node.partspec,
    'CREATE TABLE ... OF': node.ofTypename,
    'ON COMMIT': node.oncommit !== 'ONCOMMIT_NOOP',
    TABLESPACE: node.tablespacename,
  });
  const { options: { path, ...options } = {}, location = path } = storageOf(binding);
  if (path !== undefined && path !== location) throw binding.error('42601', 'LOCATION and the option path differ');
  const table = { name: newRelationName(node.relation, binding), ifNotExists: node.if_not_exists === true, options };
  const layout = bindLayout(node.options, node.accessMethod, binding);
  const declared = bindColumns(node.tableElts ?? [], binding);
  // A partition column that is given with its type is a further column.
  const columns = [...declared, ...layout.partitionBy.flatMap(({ name, type }) => (type ? [{ name, type }] : []))];
  checkColumnNames(columns, binding);

  if (location !== undefined) {
    if (declared.length > 0) resolveLayout(layout, columns);
    return { kind: 'createExternalTable', ...table, location, layout, ...(declared.length > 0 && { columns }) };
  }
  if (columns.length === 0) throw binding.refusal('a table with no columns');
  return { kind: 'createTable', ...table, columns, layout: resolveLayout(layout, columns) };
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
  const { options = {}, location = options.path } = storageOf(binding);
  binding.refuseAny({
    'LOCATION with AS': location !== undefined,
    'ON COMMIT': into.onCommit !== 'ONCOMMIT_NOOP',
    TABLESPACE: into.tableSpaceName,
  });
  const name = newRelationName(into.rel, binding);
  const named = bindLayout(into.options, into.accessMethod, binding);
  if (named.partitionBy.some(({ type }) => type)) {
    throw binding.error('42601', 'partition columns take their types from the query, so give only their names');
  }
  const plan = withColumnTypes(bindRootPlan(query, binding));
  const columns = columnsOfQuery(plan, stringsOf(into.colNames), binding);
  if (columns.length === 0) throw binding.refusal('a table with no columns');
  const layout = resolveLayout(named, columns);
  return { kind: 'createTable', name, ifNotExists, columns, layout, options, ...(!into.skipData && { plan }) };
}

export function bindCreateTableAs(
  { objtype, into = {}, query, if_not_exists }: CreateTableAsStmt,
  binding: Binding,
): Statement {
  if (objtype === 'OBJECT_MATVIEW') throw binding.refusal('CREATE MATERIALIZED VIEW');
  return bindTableFromQuery(into, query, if_not_exists === true, binding);
}

// TRUNCATE, OPTIMIZE, VACUUM and ANALYZE.
import type { DefElem, TruncateStmt, UpdateStmt, VacuumStmt } from 'libpg-query';
import { columnsIn, newColumn } from '../../../logical/expr.js';
import { isVolatile } from '../../../logical/properties.js';
import { hasSubquery } from '../../../logical/scope.js';
import { markOf } from '../../../parser/rewrites/changes.js';
import type { Binding } from '../../binding.js';
import { bindCondition } from '../../expressions/expression.js';
import { findRelation, qualifiedNameOf, writtenNameOf } from '../../queries/relations.js';
import type { Relation, Statement } from '../../statement.js';
import { fieldsOf, listOf, stringsOf } from '../../syntax.js';
import { placeOfColumn } from './assignments.js';
import { type TableRelation, Target } from './target.js';

export function asTable(relation: Relation, binding: Binding): TableRelation {
  if (relation.kind !== 'table') throw binding.error('42809', `"${relation.name}" is not a table`);
  return relation;
}

export function analysisOf(relation: Relation, written: readonly string[] | undefined, binding: Binding) {
  const table = asTable(relation, binding);
  const columns = written?.map((name) => table.table.columns[placeOfColumn(table, name, binding, undefined)].name);
  return { name: qualifiedNameOf(relation), ...(columns && { columns }) };
}

/** There are no sequences to restart, and no foreign keys for CASCADE to follow. */
export function bindTruncate({ relations }: TruncateStmt, binding: Binding): Statement {
  const found = listOf(relations, 'RangeVar').map((name) =>
    findRelation(writtenNameOf(name, binding), binding, undefined),
  );
  return { kind: 'truncate', tables: found.map((relation) => qualifiedNameOf(asTable(relation, binding))) };
}

/** Undefined for a real UPDATE. */
export function bindOptimize(node: UpdateStmt, binding: Binding): Statement | undefined {
  if (markOf(listOf(node.targetList, 'ResTarget')[0]) !== 'optimize') return undefined;
  binding.refuseAny({ 'RETURNING in OPTIMIZE': node.returningList });
  const target = new Target(node.relation ?? {}, 'OPTIMIZE of', undefined, binding);
  const table = qualifiedNameOf(target.relation);
  if (!node.whereClause) return { kind: 'optimize', table };
  const { columns: definitions, layout } = target.relation.table;
  const all = definitions.map(({ name, type }, index) => ({ ...newColumn(name, type), index }));
  const scope = { ...target.scope, names: target.namesOver(all) };
  const predicate = bindCondition(node.whereClause, { ...scope, clause: 'WHERE' }, 'WHERE');
  const columns = layout.partitionBy.map((place) => all[place]);
  const isOnPartitions = [...columnsIn([predicate]).keys()].every((id) => columns.some((column) => column.id === id));
  if (isOnPartitions && !hasSubquery(predicate) && !isVolatile(predicate)) {
    return { kind: 'optimize', table, where: { predicate, columns } };
  }
  throw binding.error('42P10', 'the WHERE of OPTIMIZE can test only partition columns', node.whereClause);
}

function isOn({ arg, defname }: DefElem, binding: Binding): boolean {
  const text = arg ? (fieldsOf(arg, 'String')?.sval ?? String(fieldsOf(arg, 'Integer')?.ival ?? 0)) : 'true';
  if (/^(true|on|1|false|off|0)$/i.test(text)) return /^(true|on|1)$/i.test(text);
  throw binding.error('42601', `${defname} requires a Boolean value`);
}

/** Nothing waits for a lock, and rows carry no transaction ids, so what these two ask for always holds. */
const GRANTED = ['skip_locked', 'freeze'];

export function bindVacuum({ is_vacuumcmd: isVacuum, options, rels }: VacuumStmt, binding: Binding): Statement {
  const chosen = new Set<string>();
  for (const option of listOf(options, 'DefElem')) {
    const { defname: name = '', location } = option;
    if (!isVacuum || !['full', 'analyze', ...GRANTED].includes(name)) {
      throw binding.refusal(`the ${isVacuum ? 'VACUUM' : 'ANALYZE'} option ${name.toUpperCase()}`, location);
    }
    if (isOn(option, binding)) chosen.add(name);
  }
  const tables = listOf(rels, 'VacuumRelation').map(({ relation = {}, va_cols: columns }) =>
    analysisOf(
      findRelation(writtenNameOf(relation, binding), binding, undefined),
      columns && stringsOf(columns),
      binding,
    ),
  );
  if (!isVacuum) return { kind: 'analyze', tables };
  if (!chosen.has('analyze') && tables.some(({ columns }) => columns)) {
    throw binding.error('0A000', 'ANALYZE option must be specified when a column list is provided');
  }
  return { kind: 'vacuum', tables, full: chosen.has('full'), analyze: chosen.has('analyze') };
}

import type { RangeVar } from 'libpg-query';
import type { TableSnapshot } from '../../../catalog/table.js';
import { newColumn } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { outputOf, passThrough, project } from '../../logical/tree.js';
import { parseLoaded } from '../../parser/parse.js';
import type { Binding, Place } from '../binding.js';
import { assign, typeNameOf } from '../expressions/coerce.js';
import { nearest } from '../nearest-name.js';
import type { QualifiedName, Relation, RelationName } from '../statement.js';
import { dropNeedlessSharing } from './ctes.js';
import type { RowSource } from './from.js';
import { bindPlan, projectOutputs, queryOf } from './query.js';

export const sameName = (a: RelationName, b: RelationName): boolean => a.name === b.name && a.schema === b.schema;
export const qualifiedNameOf = ({ schema, name }: QualifiedName): QualifiedName => ({ schema, name });
const textOf = ({ schema, name }: RelationName): string => (schema === undefined ? name : `${schema}.${name}`);

export function relationNameOf(parts: readonly string[], binding: Binding, place?: Place): RelationName {
  const [name, schema, database, extra] = parts.toReversed();
  if (extra !== undefined) {
    throw binding.error('42601', `improper relation name (too many dotted names): ${parts.join('.')}`, place);
  }
  if (database !== undefined && database !== binding.environment.database) {
    throw binding.error('0A000', `cross-database references are not implemented: "${parts.join('.')}"`, place);
  }
  return schema === undefined ? { name } : { schema, name };
}

export function writtenNameOf(
  { catalogname, schemaname, relname, location }: RangeVar,
  binding: Binding,
): RelationName {
  const parts = [catalogname, schemaname, relname].filter((part) => part !== undefined);
  return relationNameOf(parts, binding, location);
}

/** The real name of a relation that the written one matches only without case. */
function caselessMatch(written: RelationName, binding: Binding, place?: Place): QualifiedName | undefined {
  const [first, ...others] = binding.named(binding.catalog.relationNames(written.schema), written.name);
  if (others.some(({ schema }) => schema === first.schema)) {
    throw binding.error('42P09', `table reference "${written.name}" is ambiguous`, place);
  }
  return first;
}

export function findRelation(written: RelationName, binding: Binding, place: Place): Relation {
  const { catalog } = binding;
  const exact = catalog.findRelation(written);
  if (exact) return exact;
  const match = caselessMatch(written, binding, place);
  const relation = match && catalog.findRelation(match);
  if (relation) return relation;
  const close = nearest(written.name, catalog.relationNames(written.schema));
  const details = close && { hint: `Perhaps you meant to reference the table "${close.name}".` };
  throw binding.error('42P01', `relation "${textOf(written)}" does not exist`, place, details);
}

export const scanOf = (table: TableSnapshot): LogicalPlan => ({
  kind: 'scan',
  table,
  columns: table.columns.map(({ name, type }, index) => ({ ...newColumn(name, type), index })),
});

/** Shows a view the columns that a source had when the view was made. */
export function pinColumns(plan: LogicalPlan, names: readonly string[], source: string, binding: Binding): LogicalPlan {
  const columns = outputOf(plan);
  if (columns.length === names.length && columns.every(({ name }, i) => name === names[i])) return plan;
  const pinned = names.map((name) => {
    const column = columns.find((each) => each.name === name);
    if (!column) throw binding.error('42703', `column "${name}" of "${source}", which a view reads, no longer exists`);
    return passThrough({ id: column.id, name, type: column.type });
  });
  return project(plan, pinned);
}

function expandView({ view, ...name }: Relation & { kind: 'view' }, binding: Binding): LogicalPlan {
  binding.countExpansion();
  binding.statement.viewsRead.push(qualifiedNameOf(name));
  const [parsed] = parseLoaded(view.sql);
  const node = parsed.syntax.kind === 'postgres' ? parsed.syntax.tree.node : undefined;
  const { plan, outputs } = queryOf(bindPlan(node, { binding: binding.forView(view, parsed), ctes: new Map() }));
  const columns = view.columns.map((column, i) => {
    const expr = assign(binding, outputs[i].expr, column.type);
    if (expr) return { name: column.name, expr };
    const change = `from ${typeNameOf(column)} to ${typeNameOf(outputs[i].expr)}`;
    throw binding.error('42804', `column "${column.name}" of view "${name.name}" has changed ${change}`);
  });
  return projectOutputs(plan, columns);
}

function readRelation(relation: Relation, binding: Binding): LogicalPlan {
  switch (relation.kind) {
    case 'table':
      return scanOf(relation.table);
    case 'view':
      return (
        relation.throughCache?.(() => dropNeedlessSharing(expandView(relation, binding), binding)) ??
        expandView(relation, binding)
      );
    case 'system':
      return {
        kind: 'values',
        columns: relation.columns.map(({ name, type }) => newColumn(name, type)),
        rows: relation.rows,
      };
  }
}

export function bindRelation(written: RelationName, place: Place, binding: Binding): RowSource {
  const pinned = binding.view?.sources.find((source) => sameName(source.written, written));
  const relation = findRelation(pinned?.relation ?? written, binding, place);
  const plan = readRelation(relation, binding);
  const name = qualifiedNameOf(relation);
  if (pinned) return { ...name, plan: pinColumns(plan, pinned.columns, name.name, binding) };
  if (!binding.sources.some((source) => sameName(source.written, written))) {
    binding.sources.push({ written, relation: name, columns: outputOf(plan).map((column) => column.name) });
  }
  return { ...name, plan };
}

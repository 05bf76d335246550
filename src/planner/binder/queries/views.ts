import type { LogicalPlan } from '../../logical/plan.js';
import { outputOf, passThrough, project } from '../../logical/tree.js';
import { parseLoaded } from '../../parser/parse.js';
import type { Binding } from '../binding.js';
import { assign, typeNameOf } from '../expressions/coerce.js';
import type { QualifiedName, Relation, RelationName } from '../statement.js';
import type { ViewSource } from '../view-definition.js';
import { dropNeedlessSharing } from './ctes.js';
import { bindPlan, projectOutputs, queryOf } from './query.js';
import { qualifiedNameOf, sameName } from './relations.js';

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
  const { plan, outputs } = queryOf(
    bindPlan(node, { binding: binding.forView(qualifiedNameOf(name), view, parsed), ctes: new Map() }),
  );
  const columns = view.columns.map((column, i) => {
    const expr = assign(binding, outputs[i].expr, column.type);
    if (expr) return { name: column.name, expr };
    const change = `from ${typeNameOf(column)} to ${typeNameOf(outputs[i].expr)}`;
    throw binding.error('42804', `column "${column.name}" of view "${name.name}" has changed ${change}`);
  });
  return projectOutputs(plan, columns);
}

export const readView = (relation: Relation & { kind: 'view' }, binding: Binding): LogicalPlan =>
  relation.throughCache?.(() => dropNeedlessSharing(expandView(relation, binding), binding)) ??
  expandView(relation, binding);

/** Inside a view, what the name meant when the view was made. */
export const pinnedSource = (written: RelationName, binding: Binding): ViewSource | undefined =>
  binding.view?.sources.find((source) => sameName(source.written, written));

/** Inside a view, gives a relation's rows their old shape. Elsewhere, records the shape, for CREATE VIEW. */
export function pinRelation(
  plan: LogicalPlan,
  written: RelationName,
  relation: QualifiedName,
  binding: Binding,
): LogicalPlan {
  const pinned = pinnedSource(written, binding);
  if (pinned) return pinColumns(plan, pinned.columns, relation.name, binding);
  if (!binding.sources.some((source) => sameName(source.written, written))) {
    binding.sources.push({ written, relation, columns: outputOf(plan).map((column) => column.name) });
  }
  return plan;
}

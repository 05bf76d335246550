import { type CatalogRelation, relationNamed } from '../../../catalog/state.js';
import { TEMPORARY_SCHEMA } from '../../../catalog/changes/temporary.js';
import { TEXT } from '../../../catalog/types/type.js';
import { currentNames, currentSource } from '../../../catalog/views/sources.js';
import { columnsIn, literal, newColumn, ref } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { outputOf, passThrough, project } from '../../logical/tree.js';
import { parseLoaded } from '../../parser/parse.js';
import type { Binding } from '../binding.js';
import { assign, typeNameOf } from '../expressions/coerce.js';
import type { QualifiedName, Relation, RelationName } from '../statement.js';
import type { ViewDefinition, ViewSource } from '../view-definition.js';
import { withMentions } from '../view-mentions.js';
import { dropNeedlessSharing } from './ctes.js';
import { bindPlan, projectOutputs, queryOf } from './query.js';
import { qualifiedNameOf, sameName } from './relations.js';

const missingColumn = (name: string, source: string, binding: Binding) =>
  binding.error('42703', `column "${name}" of "${source}", which a view reads, no longer exists`);

/** Shows a view the columns that a source had when the view was made. */
export function pinColumns(plan: LogicalPlan, names: readonly string[], source: string, binding: Binding): LogicalPlan {
  const columns = outputOf(plan);
  if (columns.length === names.length && columns.every(({ name }, i) => name === names[i])) return plan;
  const pinned = names.map((name) => {
    const column = columns.find((each) => each.name === name);
    if (!column) throw missingColumn(name, source, binding);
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

/** A source's rows, for each time that a statement names it. */
const READINGS = new WeakMap<ViewSource, LogicalPlan[]>();

const sourceNamed = (written: RelationName, sources: readonly ViewSource[] = []): ViewSource | undefined =>
  sources.find((source) => sameName(source.written, written));

const entryOf = (source: ViewSource, { environment }: Binding): CatalogRelation | undefined =>
  currentSource(source, environment.catalog?.state);

/** Inside a view, the relation that a name stands for: by its name of today, and by the one that the text knows. */
export function pinnedSource(
  written: RelationName,
  binding: Binding,
): { relation: QualifiedName; knownAs: QualifiedName } | undefined {
  const source = sourceNamed(written, binding.view?.sources);
  return source && { relation: qualifiedNameOf(entryOf(source, binding) ?? source.relation), knownAs: source.relation };
}

/** A managed table that is read AS OF a version has the columns of that version. */
const shapeRead = (
  plan: LogicalPlan,
  entry: CatalogRelation | undefined,
): Pick<CatalogRelation, 'columns'> | undefined =>
  entry?.kind === 'managed' && plan.kind === 'scan'
    ? { columns: plan.table.columns as CatalogRelation['columns'] }
    : entry;

/** A dropped column that the view does not use keeps its place, which a list of aliases counts on. */
function restoreColumns(plan: LogicalPlan, source: ViewSource, binding: Binding): LogicalPlan {
  const names = currentNames(source, shapeRead(plan, entryOf(source, binding)));
  if (names.every((name, i) => name === source.columns[i])) {
    return pinColumns(plan, source.columns, source.relation.name, binding);
  }
  const columns = outputOf(plan);
  const items = source.columns.map((old, i) => {
    const column = columns.find(({ name }) => name === names[i]);
    if (column) return { column: newColumn(old, column.type), expr: ref(column) };
    if (source.used?.some(({ id }) => id === source.columnIds?.[i]))
      throw missingColumn(old, source.relation.name, binding);
    return { column: newColumn(old, TEXT), expr: literal(null, TEXT) };
  });
  return project(plan, items);
}

/** Inside a view, gives a relation's rows their old shape. Elsewhere, records the shape, for CREATE VIEW. */
export function pinRelation(
  plan: LogicalPlan,
  written: RelationName,
  relation: QualifiedName,
  binding: Binding,
): LogicalPlan {
  const pinned = sourceNamed(written, binding.view?.sources);
  if (pinned) return restoreColumns(plan, pinned, binding);
  let source = sourceNamed(written, binding.sources);
  if (!source) binding.sources.push((source = { written, relation, columns: outputOf(plan).map(({ name }) => name) }));
  const readings = READINGS.get(source);
  if (readings) readings.push(plan);
  else READINGS.set(source, [plan]);
  return plan;
}

/** Ties a source to its relation and columns by their numbers, which no renaming changes. */
export function identified(source: ViewSource, entry: CatalogRelation, isUsed: (place: number) => boolean): ViewSource {
  const { oid } = entry;
  if (entry.kind === 'view' && entry.schema === TEMPORARY_SCHEMA) return { ...source, oid };
  const columns = source.columns.flatMap((name) => entry.columns.find((column) => column.name === name) ?? []);
  // A Delta table's columns change with its log.
  if (columns.length < source.columns.length) return { ...source, oid };
  const used = columns.filter((_, place) => isUsed(place)).map(({ id, type }) => ({ id, type }));
  return { ...source, oid, columnIds: columns.map(({ id }) => id), used };
}

const sameColumns = (a: CatalogRelation['columns'], b: CatalogRelation['columns']): boolean =>
  a.length === b.length && a.every(({ id, name }, i) => id === b[i].id && name === b[i].name);

/** For a statement whose query, of this text, has been bound. */
export function defineView(sql: string, columns: ViewDefinition['columns'], binding: Binding): ViewDefinition {
  const state = binding.environment.catalog?.state;
  const named = columnsIn([...binding.written]);
  const sources = binding.sources.map((source) => {
    const entry = state && relationNamed(state, source.relation.schema, source.relation.name);
    if (!entry) return source;
    const readings = READINGS.get(source) ?? [];
    if (readings.some((plan) => !sameColumns(shapeRead(plan, entry)?.columns ?? [], entry.columns))) {
      throw binding.refusal(`a view of a version of "${entry.name}" that has other columns than the table has now`);
    }
    const outputs = readings.map(outputOf);
    return identified(source, entry, (place) => outputs.some((read) => named.has(read[place].id)));
  });
  const { files, functions } = binding;
  return { sql, columns, sources: withMentions(sql, sources), files, ...(functions.length > 0 && { functions }) };
}

import type { RangeVar } from 'libpg-query';
import type { TableSnapshot } from '../../../catalog/tables/table.js';
import { newId } from '../../logical/ids.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { noteAmbiguousText } from '../ambiguous-text.js';
import type { Binding, Place } from '../binding.js';
import { nearest } from '../nearest-name.js';
import { schemaMeant, SPARK_CATALOG } from '../spark/catalog-names.js';
import type { AsOf, QualifiedName, Relation, RelationName } from '../statement.js';
import type { RowSource } from './from.js';
import { noteOrigins } from './origins.js';
import { readSystemRelation } from './system-relations.js';
import { pinnedSource, pinRelation, readView } from './views.js';

export const sameName = (a: RelationName, b: RelationName): boolean => a.name === b.name && a.schema === b.schema;
export const qualifiedNameOf = ({ schema, name }: QualifiedName): QualifiedName => ({ schema, name });
const textOf = ({ schema, name }: RelationName): string => (schema === undefined ? name : `${schema}.${name}`);

export function relationNameOf(parts: readonly string[], binding: Binding, place?: Place): RelationName {
  const [name, schema, database, extra] = parts.toReversed();
  if (extra !== undefined) {
    throw binding.error('42601', `improper relation name (too many dotted names): ${parts.join('.')}`, place);
  }
  const isSparkCatalog = binding.dialect === 'spark' && database === SPARK_CATALOG;
  if (database !== undefined && database !== binding.environment.database && !isSparkCatalog) {
    throw binding.error('0A000', `cross-database references are not implemented: "${parts.join('.')}"`, place);
  }
  return schema === undefined ? { name } : { schema: schemaMeant(schema, binding), name };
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

export function findRelation(written: RelationName, binding: Binding, place: Place, asOf?: AsOf): Relation {
  const { catalog } = binding;
  const exact = catalog.findRelation(written, asOf);
  if (exact) return exact;
  const match = caselessMatch(written, binding, place);
  const relation = match && catalog.findRelation(match, asOf);
  if (relation) return relation;
  const close = nearest(written.name, catalog.relationNames(written.schema));
  const details = close && { hint: `Perhaps you meant to reference the table "${close.name}".` };
  throw binding.error('42P01', `relation "${textOf(written)}" does not exist`, place, details);
}

export const scanOf = (table: TableSnapshot): LogicalPlan => ({
  kind: 'scan',
  table,
  columns: table.columns.map(({ name, type }, index) => ({ id: newId(), name, type, index })),
});

function readRelation(relation: Relation, binding: Binding): LogicalPlan {
  switch (relation.kind) {
    case 'table':
      return noteAmbiguousText(scanOf(relation.table), binding);
    case 'view':
      return readView(relation, binding);
    case 'system':
      return readSystemRelation(relation, binding);
  }
}

export function bindRelation(written: RelationName, place: Place, binding: Binding, asOf?: AsOf): RowSource {
  const pinned = pinnedSource(written, binding);
  const relation = findRelation(pinned?.relation ?? written, binding, place, asOf);
  const name = qualifiedNameOf(relation);
  binding.catalog.checkRead(name, binding.viewName);
  const plan = noteOrigins(readRelation(relation, binding), relation.oid, binding);
  const known = pinned?.knownAs ?? name;
  return { plan: pinRelation(plan, written, name, binding), name: known.name, schema: known.schema };
}

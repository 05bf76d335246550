// Finds what an ALTER or a COMMENT is about, without reading any of its data.
import { FORMATS } from '../../../../catalog/tables/formats.js';
import { type CatalogColumn, type CatalogRelation, relationNamed } from '../../../../catalog/state.js';
import type { Binding } from '../../binding.js';
import type { RelationName, Statement } from '../../statement.js';

function findTarget({ schema, name }: RelationName, binding: Binding): CatalogRelation | undefined {
  const [found, ...others] = binding.named(binding.catalog.relationNames(schema), name);
  if (!found) return undefined;
  if (others.some((other) => other.schema === found.schema)) {
    throw binding.error('42P09', `table reference "${name}" is ambiguous`);
  }
  const state = binding.environment.catalog?.state;
  const entry = state && relationNamed(state, found.schema, found.name);
  if (!entry) throw binding.error('42501', `permission denied: "${found.name}" is a system catalog`);
  return entry;
}

export function targetOf(written: RelationName, binding: Binding): CatalogRelation {
  const entry = findTarget(written, binding);
  if (entry) return entry;
  const { schema, name } = written;
  if (schema !== undefined && binding.catalog.relationNames(schema).length === 0) {
    const isKnown = binding.environment.catalog?.state.schemas.has(schema);
    if (!isKnown) throw binding.error('3F000', `schema "${schema}" does not exist`);
  }
  throw binding.error('42P01', `relation "${schema === undefined ? name : `${schema}.${name}`}" does not exist`);
}

interface AlterHeading {
  readonly written: RelationName;
  /** ALTER TABLE takes a view too. */
  readonly isView: boolean;
  readonly ifExists: boolean | undefined;
}

export function withTarget(
  { written, isView, ifExists }: AlterHeading,
  binding: Binding,
  bind: (target: CatalogRelation, tag: string) => Statement,
): Statement {
  const tag = isView ? 'ALTER VIEW' : 'ALTER TABLE';
  const target = (ifExists ? findTarget : targetOf)(written, binding);
  if (target && isView && target.kind !== 'view') throw binding.error('42809', `"${target.name}" is not a view`);
  if (target) return bind(target, tag);
  binding.notice(`relation "${written.name}" does not exist, skipping`);
  return { kind: 'noticeOnly', tag };
}

export function findColumn(
  columns: readonly CatalogColumn[],
  name: string,
  binding: Binding,
): CatalogColumn | undefined {
  const [column, rival] = binding.named(columns, name);
  if (rival) throw binding.error('42702', `column reference "${name}" is ambiguous`);
  return column;
}

export const missingColumnText = (name: string, relation: CatalogRelation): string =>
  `column "${name}" of relation "${relation.name}" does not exist`;

export function checkReshapable(relation: CatalogRelation, binding: Binding): void {
  if (relation.kind !== 'external' || FORMATS.get(relation.format)?.matchesByName) return;
  const hint = 'Declare the columns with CREATE OR REPLACE TABLE, or make a view.';
  throw binding.refusal(`changing the columns of a table USING ${relation.format}`, undefined, hint);
}

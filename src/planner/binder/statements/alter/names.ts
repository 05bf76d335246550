// RENAME, SET SCHEMA, and a schema's OWNER TO.
import type { AlterObjectSchemaStmt, AlterOwnerStmt, RenameStmt } from 'libpg-query';
import type { RelationPatch } from '../../../../catalog/changes/definition-changes.js';
import { type CatalogRelation, dependentsOf } from '../../../../catalog/state.js';
import { TEMPORARY_SCHEMA } from '../../../../catalog/changes/temporary.js';
import type { Binding } from '../../binding.js';
import { qualifiedNameOf, writtenNameOf } from '../../queries/relations.js';
import type { Statement } from '../../statement.js';
import { fieldsOf } from '../../syntax.js';
import { roleNameOf } from '../access/roles.js';
import { Draft } from './draft.js';
import { checkReshapable, findColumn, withTarget } from './targets.js';

export interface AlterSchema {
  readonly kind: 'alterSchema';
  readonly name: string;
  readonly newName?: string;
  readonly owner?: string;
}

function patching(
  { relation = {}, missing_ok }: RenameStmt | AlterObjectSchemaStmt,
  isView: boolean,
  binding: Binding,
  patchOf: (target: CatalogRelation) => RelationPatch,
): Statement {
  const heading = { written: writtenNameOf(relation, binding), isView, ifExists: missing_ok };
  return withTarget(heading, binding, (target, tag) => {
    return { kind: 'alterRelation', tag, name: qualifiedNameOf(target), patch: patchOf(target) };
  });
}

function renameColumn(target: CatalogRelation, from: string, name: string, binding: Binding): RelationPatch {
  checkReshapable(target, binding);
  const column = findColumn(target.columns, from, binding);
  if (!column) throw binding.error('42703', `column "${from}" does not exist`);
  if (target.columns.some((other) => other.name === name)) {
    throw binding.error('42701', `column "${name}" of relation "${target.name}" already exists`);
  }
  const state = binding.environment.catalog?.state;
  if (
    target.kind === 'view' &&
    target.schema === TEMPORARY_SCHEMA &&
    state &&
    dependentsOf(state, target.oid).length > 0
  ) {
    throw binding.refusal('renaming a column of a temporary view that another view reads');
  }
  const inFiles = target.kind === 'view' ? name : (column.storedAs ?? column.name);
  const draft = new Draft(target, binding);
  draft.update(column, { name, storedAs: inFiles === name ? undefined : inFiles });
  return draft.patch;
}

export function bindRename(node: RenameStmt, binding: Binding): Statement | undefined {
  const { renameType, relationType, subname = '', newname: name = '' } = node;
  switch (renameType) {
    case 'OBJECT_TABLE':
    case 'OBJECT_VIEW':
      return patching(node, renameType === 'OBJECT_VIEW', binding, (target) => {
        if (target.name === name) throw binding.error('42P07', `relation "${name}" already exists`);
        return { name };
      });
    case 'OBJECT_COLUMN':
      if (relationType !== 'OBJECT_TABLE' && relationType !== 'OBJECT_VIEW') return undefined;
      return patching(node, relationType === 'OBJECT_VIEW', binding, (target) =>
        renameColumn(target, subname, name, binding),
      );
    case 'OBJECT_TABCONSTRAINT':
      throw binding.refusal('RENAME CONSTRAINT');
    case 'OBJECT_SCHEMA':
      return { kind: 'alterSchema', name: subname, newName: name };
    case 'OBJECT_ROLE':
      return { kind: 'alterRole', name: subname, attributes: { name } };
    default:
      return undefined;
  }
}

export function bindSetSchema(node: AlterObjectSchemaStmt, binding: Binding): Statement | undefined {
  const { objectType, newschema: schema = '' } = node;
  if (objectType !== 'OBJECT_TABLE' && objectType !== 'OBJECT_VIEW') return undefined;
  return patching(node, objectType === 'OBJECT_VIEW', binding, (target) => {
    if (schema !== TEMPORARY_SCHEMA && target.schema !== TEMPORARY_SCHEMA) return { schema };
    throw binding.error('0A000', 'cannot move objects into or out of temporary schemas');
  });
}

export function bindOwner(
  { objectType, object, newowner = {} }: AlterOwnerStmt,
  binding: Binding,
): Statement | undefined {
  if (objectType !== 'OBJECT_SCHEMA') return undefined;
  return { kind: 'alterSchema', name: fieldsOf(object, 'String')?.sval ?? '', owner: roleNameOf(newowner, binding) };
}

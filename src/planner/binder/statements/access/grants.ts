import type { AlterDefaultPrivilegesStmt, GrantStmt } from 'libpg-query';
import {
  type DefaultGrant,
  type ObjectClass,
  type Privilege,
  PRIVILEGES,
} from '../../../../catalog/access/privileges.js';
import type { Binding } from '../../binding.js';
import { findRelation, qualifiedNameOf, writtenNameOf } from '../../queries/relations.js';
import type { QualifiedName, Statement } from '../../statement.js';
import { itemsOf, listOf, stringsOf } from '../../syntax.js';
import { roleNamesOf } from './roles.js';

export interface GrantClause {
  readonly isGrant: boolean;
  readonly privileges: readonly Privilege[];
  /** They were not listed one by one. */
  readonly isAll: boolean;
  readonly grantees: readonly string[];
  /** Grants the grant option too, or revokes only that. */
  readonly option: boolean;
  readonly cascade: boolean;
}

export type GrantTarget =
  | { readonly of: 'relation'; readonly names: readonly QualifiedName[] }
  | { readonly of: 'schema' | 'relationsIn'; readonly schemas: readonly string[] }
  | { readonly of: 'database' };

export type GrantStatement =
  | { readonly kind: 'grant'; readonly clause: GrantClause; readonly target: GrantTarget }
  | {
      readonly kind: 'defaultGrant';
      readonly clause: GrantClause;
      readonly of: DefaultGrant['of'];
      readonly creators: readonly string[];
      readonly schemas: readonly string[];
    };

const CLASSES: Readonly<Record<string, ObjectClass | undefined>> = {
  OBJECT_TABLE: 'relation',
  OBJECT_SCHEMA: 'schema',
  OBJECT_DATABASE: 'database',
};

function classOf({ objtype = '' as never }: GrantStmt, binding: Binding): ObjectClass {
  const of = CLASSES[objtype];
  if (!of) throw binding.refusal(`a privilege on a ${objtype.replace('OBJECT_', '').replaceAll('_', ' ')}`);
  return of;
}

function privilegeNamed(written: string, of: ObjectClass, binding: Binding): Privilege {
  const name = (written === 'temp' ? 'TEMPORARY' : written.toUpperCase()) as Privilege;
  const isIn = (privileges: readonly Privilege[]): boolean => privileges.includes(name);
  if (isIn(PRIVILEGES[of])) return name;
  if (Object.values(PRIVILEGES).some(isIn)) throw binding.error('0LP01', `invalid privilege type ${name} for ${of}`);
  throw binding.error('42601', `unrecognized privilege type "${written}"`);
}

function clauseOf(node: GrantStmt, of: ObjectClass, binding: Binding): GrantClause {
  const listed = listOf(node.privileges, 'AccessPriv');
  if (listed.some(({ cols }) => cols)) {
    throw binding.refusal('a privilege on columns', undefined, 'Grant it on a view of those columns.');
  }
  binding.refuseAny({ 'GRANTED BY': node.grantor });
  const isAll = listed.length === 0;
  return {
    isGrant: node.is_grant === true,
    privileges: isAll ? PRIVILEGES[of] : listed.map(({ priv_name = '' }) => privilegeNamed(priv_name, of, binding)),
    isAll,
    grantees: roleNamesOf(node.grantees, binding),
    option: node.grant_option === true,
    cascade: node.behavior === 'DROP_CASCADE',
  };
}

function targetOf({ targtype, objects }: GrantStmt, of: ObjectClass, binding: Binding): GrantTarget {
  // The one database goes by any name.
  if (of === 'database') return { of };
  if (of === 'schema') return { of, schemas: stringsOf(objects) };
  if (targtype === 'ACL_TARGET_ALL_IN_SCHEMA') return { of: 'relationsIn', schemas: stringsOf(objects) };
  const relations = listOf(objects, 'RangeVar').map((each) =>
    findRelation(writtenNameOf(each, binding), binding, undefined),
  );
  return { of, names: relations.map(qualifiedNameOf) };
}

export function bindGrant(node: GrantStmt, binding: Binding): Statement {
  const of = classOf(node, binding);
  return { kind: 'grant', clause: clauseOf(node, of, binding), target: targetOf(node, of, binding) };
}

export function bindDefaultPrivileges(
  { options, action = {} }: AlterDefaultPrivilegesStmt,
  binding: Binding,
): Statement {
  const of = classOf(action, binding) as DefaultGrant['of'];
  const listed = (name: string) => itemsOf(listOf(options, 'DefElem').find(({ defname }) => defname === name)?.arg);
  const schemas = stringsOf(listed('schemas'));
  if (of === 'schema' && schemas.length > 0) {
    throw binding.error('0LP01', 'cannot use IN SCHEMA clause when using GRANT/REVOKE ON SCHEMAS');
  }
  const named = roleNamesOf(listed('roles'), binding);
  const creators = named.length > 0 ? named : [binding.environment.user];
  return { kind: 'defaultGrant', clause: clauseOf(action, of, binding), of, creators, schemas };
}

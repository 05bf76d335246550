// The roles in effect, and the grants that concern them.
import { type Grant, grantsOn, type Privilege, Rights } from '../../access/privileges.js';
import { PUBLIC_OID } from '../../access/roles.js';
import { type Cells, listing, type Listings, type Viewpoint } from '../listing.js';
import type { AnyRelation } from '../lookups.js';
import { allRelations, nameOfRole } from '../objects.js';
import { memberships } from '../pg/roles.js';
import { nameCells, rightsOf, yesOrNo } from './common.js';

export const COLUMN_PRIVILEGES: readonly Privilege[] = ['INSERT', 'SELECT', 'UPDATE', 'REFERENCES'];

interface TableGrant {
  readonly relation: AnyRelation;
  readonly grant: Grant;
}

/** The grants that were given by or to a role in effect, and if `withPublic`, those to all. */
function tableGrants(from: Viewpoint, withPublic: boolean): TableGrant[] {
  const rights = rightsOf(from);
  const concerns = ({ grantor, grantee }: Grant): boolean =>
    rights.actsAs(grantor) || (grantee === PUBLIC_OID ? withPublic : rights.actsAs(grantee));
  return allRelations(from).flatMap((relation) =>
    grantsOn('relation', relation)
      .filter(concerns)
      .map((grant) => ({ relation, grant })),
  );
}

const GRANT_CELLS: Cells<TableGrant> = {
  ...nameCells('table', ({ relation }: TableGrant) => relation),
  grantor: ({ grant }, from) => nameOfRole(grant.grantor, from),
  grantee: ({ grant }, from) => nameOfRole(grant.grantee, from),
  privilege_type: ({ grant }) => grant.privilege,
  is_grantable: ({ grant: { grantee, isGrantable }, relation }, { catalog }) =>
    yesOrNo(isGrantable || grantee === relation.owner || new Rights(catalog.state.roles, grantee).owns(relation)),
};

const onTables = (withPublic: boolean) =>
  listing((from: Viewpoint) => tableGrants(from, withPublic), {
    ...GRANT_CELLS,
    with_hierarchy: ({ grant }) => yesOrNo(grant.privilege === 'SELECT'),
  });

/** A grant on a table holds for each of its columns. */
const onColumns = (withPublic: boolean) =>
  listing(
    (from: Viewpoint) =>
      tableGrants(from, withPublic)
        .filter(({ grant }) => COLUMN_PRIVILEGES.includes(grant.privilege))
        .flatMap(({ relation, grant }) => relation.columns.map(({ name }) => ({ relation, grant, name }))),
    { ...GRANT_CELLS, column_name: ({ name }) => name },
  );

const applicableRoles = (adminOnly: boolean) =>
  listing(
    (from: Viewpoint) =>
      memberships(from).filter(({ member, isAdmin }) => (isAdmin || !adminOnly) && rightsOf(from).actsAs(member)),
    {
      grantee: ({ member }, from) => nameOfRole(member, from),
      role_name: ({ role }, from) => nameOfRole(role, from),
      is_grantable: ({ isAdmin }) => yesOrNo(isAdmin),
    },
  );

export const ACCESS_INFORMATION: Listings = {
  enabled_roles: listing(
    (from: Viewpoint) => [...from.catalog.state.roles.keys()].filter((oid) => rightsOf(from).actsAs(oid)),
    {
      role_name: nameOfRole,
    },
  ),
  applicable_roles: applicableRoles(false),
  administrable_role_authorizations: applicableRoles(true),
  table_privileges: onTables(true),
  role_table_grants: onTables(false),
  column_privileges: onColumns(true),
  role_column_grants: onColumns(false),
};

// Roles, their memberships and settings, and default privileges. No verifier of a password is ever listed.
import { type DefaultGrant, grantsOn } from '../../access/privileges.js';
import { OWNER_OID, type Role } from '../../access/roles.js';
import { redacted } from '../../secrets.js';
import { aclOfGrants } from '../acl.js';
import { defaultGrantOid } from '../derived-oids.js';
import { type Cells, listing, type Listings, microsOf, type Viewpoint } from '../listing.js';

const HIDDEN_PASSWORD = '********';

const allRoles = ({ catalog }: Viewpoint): Role[] => [...catalog.state.roles.values()];
const users = (from: Viewpoint): Role[] => allRoles(from).filter(({ canLogin }) => canLogin);

export const memberships = (from: Viewpoint) =>
  allRoles(from).flatMap(({ oid, memberOf }) => memberOf.map((membership) => ({ ...membership, member: oid })));

function configOf({ settings }: Role): string[] | null {
  const texts = Object.entries(redacted(settings)).map(([name, value]) => `${name}=${value}`);
  return texts.length > 0 ? texts : null;
}

const passwordOf = ({ verifiers }: Role): string | null => (verifiers.length > 0 ? HIDDEN_PASSWORD : null);
const expiryOf = ({ validUntil }: Role): bigint | null => microsOf(validUntil);
const isSuperuser = (role: Role): boolean => role.isSuperuser;

const ROLE_CELLS: Cells<Role> = {
  oid: ({ oid }) => oid,
  rolname: ({ name }) => name,
  rolsuper: isSuperuser,
  rolinherit: ({ inherits }) => inherits,
  rolcreaterole: ({ canCreateRoles }) => canCreateRoles,
  rolcanlogin: ({ canLogin }) => canLogin,
  rolconnlimit: ({ connectionLimit }) => connectionLimit,
  rolvaliduntil: expiryOf,
  rolcreatedb: false,
  rolreplication: false,
  rolbypassrls: false,
};

const USER_CELLS: Cells<Role> = {
  usename: ({ name }) => name,
  usesysid: ({ oid }) => oid,
  usesuper: isSuperuser,
  valuntil: expiryOf,
  useconfig: configOf,
  usecreatedb: false,
  userepl: false,
  usebypassrls: false,
};

/** One list for each creator, schema and class. One that is for all schemas also has what an owner always gets. */
function defaultLists({ catalog: { state } }: Viewpoint) {
  const lists = new Map<string, DefaultGrant[]>();
  for (const grant of state.database.defaultGrants) {
    const key = [grant.grantor, grant.schema, grant.of].join();
    lists.set(key, [...(lists.get(key) ?? []), grant]);
  }
  return [...lists.values()].map((grants, place) => {
    const [{ of, schema, grantor: owner }] = grants;
    const all = schema === undefined ? [...grantsOn(of, { owner }), ...grants] : grants;
    return { oid: defaultGrantOid(place), of, schema, owner, acl: aclOfGrants(all, state.roles) };
  });
}

export const ROLE_LISTINGS: Listings = {
  pg_authid: listing(allRoles, { ...ROLE_CELLS, rolpassword: passwordOf }),
  pg_roles: listing(allRoles, { ...ROLE_CELLS, rolpassword: HIDDEN_PASSWORD, rolconfig: configOf }),
  pg_shadow: listing(users, { ...USER_CELLS, passwd: passwordOf }),
  pg_user: listing(users, { ...USER_CELLS, passwd: HIDDEN_PASSWORD }),
  pg_group: listing((from: Viewpoint) => allRoles(from).filter(({ canLogin }) => !canLogin), {
    groname: ({ name }) => name,
    grosysid: ({ oid }) => oid,
    grolist: ({ oid }, from) => memberships(from).flatMap(({ role, member }) => (role === oid ? BigInt(member) : [])),
  }),
  pg_auth_members: listing(memberships, {
    roleid: ({ role }) => role,
    member: ({ member }) => member,
    grantor: OWNER_OID,
    admin_option: ({ isAdmin }) => isAdmin,
  }),
  pg_db_role_setting: listing((from: Viewpoint) => allRoles(from).filter(configOf), {
    setrole: ({ oid }) => oid,
    setconfig: configOf,
  }),
  pg_default_acl: listing(defaultLists, {
    oid: ({ oid }) => oid,
    defaclrole: ({ owner }) => owner,
    defaclnamespace: ({ schema }) => schema,
    defaclobjtype: ({ of }) => (of === 'relation' ? 'r' : 'n'),
    defaclacl: ({ acl }) => acl,
  }),
};

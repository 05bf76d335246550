// Grants as PostgreSQL's `aclitem`: `grantee=letters/grantor`, with no grantee for PUBLIC.
import type { Grant, Securable } from '../access/privileges.js';
import { PUBLIC_OID, type Roles } from '../access/roles.js';
import { SqlError } from '../errors.js';
import { quoteName } from '../identifiers.js';

/** Every privilege that PostgreSQL has, in the order of its text. */
export const PRIVILEGE_LETTERS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    INSERT: 'a',
    SELECT: 'r',
    UPDATE: 'w',
    DELETE: 'd',
    TRUNCATE: 'D',
    REFERENCES: 'x',
    TRIGGER: 't',
    EXECUTE: 'X',
    USAGE: 'U',
    CREATE: 'C',
    TEMPORARY: 'T',
    CONNECT: 'c',
    SET: 's',
    'ALTER SYSTEM': 'A',
  }),
);

/** Roles are given by name. That of PUBLIC is empty. */
interface AclItem {
  readonly grantee: string;
  readonly grantor: string;
  /** Whether each may be granted on. */
  readonly privileges: ReadonlyMap<string, boolean>;
}

const NAME = String.raw`(?:\w|"(?:[^"]|"")*")*`;
const ITEM = new RegExp(String.raw`^\s*(${NAME})=((?:[arwdDxtXUCTcsA]\*?)*)/(${NAME})\s*$`);

const quoted = (name: string): string => (/^\w*$/.test(name) ? name : quoteName(name));
const unquoted = (text: string): string => text.replace(/"((?:[^"]|"")*)"/g, (_, name) => name.replaceAll('""', '"'));

export function formatAclItem({ grantee, grantor, privileges }: AclItem): string {
  const letters = [...PRIVILEGE_LETTERS].map(([privilege, letter]) =>
    privileges.has(privilege) ? letter + (privileges.get(privilege) ? '*' : '') : '',
  );
  return `${quoted(grantee)}=${letters.join('')}/${quoted(grantor)}`;
}

export function parseAclItem(text: string): AclItem {
  const [, grantee, letters, grantor] = ITEM.exec(text) ?? [];
  if (!grantor) throw new SqlError('22P02', `invalid input syntax for type aclitem: "${text}"`);
  const held = [...PRIVILEGE_LETTERS].filter(([, letter]) => letters.includes(letter));
  const privileges = new Map(held.map(([privilege, letter]) => [privilege, letters.includes(`${letter}*`)]));
  return { grantee: unquoted(grantee), grantor: unquoted(grantor), privileges };
}

export const aclName = (roles: Roles, oid: number): string =>
  oid === PUBLIC_OID ? '' : (roles.get(oid)?.name ?? String(oid));

/** One item for each pair of a grantee and a grantor. */
export function aclOfGrants(grants: readonly Grant[], roles: Roles): string[] {
  const items = new Map<string, AclItem & { privileges: Map<string, boolean> }>();
  for (const { grantee, grantor, privilege, isGrantable } of grants) {
    const names = { grantee: aclName(roles, grantee), grantor: aclName(roles, grantor) };
    const item = items.get(`${grantee}/${grantor}`) ?? { ...names, privileges: new Map() };
    item.privileges.set(privilege, isGrantable);
    items.set(`${grantee}/${grantor}`, item);
  }
  return [...items.values()].map(formatAclItem);
}

/** NULL stands for the defaults of the object's class, as in PostgreSQL. */
export const aclItems = ({ grants }: Securable, roles: Roles): string[] | null =>
  grants ? aclOfGrants(grants, roles) : null;

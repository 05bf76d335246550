// Lists of `aclitem`, as in `pg_class.relacl`.
import { grantsOn, type ObjectClass } from '../../access/privileges.js';
import { PUBLIC_OID, roleNamed } from '../../access/roles.js';
import { SqlError } from '../../errors.js';
import { aclName, aclOfGrants, formatAclItem, parseAclItem, PRIVILEGE_LETTERS } from '../../system/acl.js';
import { imageOf } from '../../system/lookups.js';
import { invalidArgument } from '../../types/errors.js';
import { ACLITEM, OID } from '../../types/system/types.js';
import { arrayOf, BOOLEAN, TEXT } from '../../types/type.js';
import { define, family } from '../define.js';
import type { CallSite } from '../definition.js';
import { columnsOf, defineTable } from '../table/define.js';
import { type Lookup, lookingUp } from './define.js';

const CLASSES = new Map<string, ObjectClass>(Object.entries({ r: 'relation', n: 'schema', d: 'database' } as const));

/** For the objects that take no grants here: the letters of PUBLIC, and those of the owner. */
const FIXED_DEFAULTS = new Map(
  Object.entries({ c: ':', s: ':rwU', f: 'X:X', l: 'U:U', L: ':rw', p: ':sA', t: ':C', F: ':U', S: ':U', T: 'U:U' }),
);

function defaultAcl({ catalog: { state } }: Lookup, kind: string, owner: number): string[] {
  const of = CLASSES.get(kind);
  if (of) return aclOfGrants(grantsOn(of, { owner }), state.roles);
  const lists = FIXED_DEFAULTS.get(kind)?.split(':');
  if (!lists) throw invalidArgument(`unrecognized object type abbreviation: ${kind}`);
  const grantor = aclName(state.roles, owner);
  return ['', grantor].flatMap((grantee, i) => {
    const held = [...PRIVILEGE_LETTERS].filter(([, letter]) => lists[i].includes(letter));
    return lists[i]
      ? formatAclItem({ grantee, grantor, privileges: new Map(held.map(([name]) => [name, false])) })
      : [];
  });
}

function makeItem({ catalog }: Lookup, to: number, by: number, written: string, isGrantable: boolean): string {
  const privilege = written.toUpperCase().replace(/^TEMP$/, 'TEMPORARY');
  if (!PRIVILEGE_LETTERS.has(privilege)) throw invalidArgument(`unrecognized privilege type: "${written}"`);
  const [grantee, grantor] = [to, by].map((oid) => aclName(catalog.state.roles, oid));
  return formatAclItem({ grantee, grantor, privileges: new Map([[privilege, isGrantable]]) });
}

function exploding({ environment }: CallSite) {
  const { roles } = imageOf(environment).state;
  // A role that is gone is written as its OID, and PUBLIC as nothing.
  const oidOf = (name: string): bigint => BigInt(roleNamed(roles, name)?.oid ?? (Number(name) || PUBLIC_OID));
  return (items: readonly (string | null)[]) =>
    items.flatMap((item) => {
      if (item === null) throw new SqlError('22004', 'ACL arrays must not contain null values');
      const { grantor, grantee, privileges } = parseAclItem(item);
      const pair = [grantor, grantee].map(oidOf);
      return [...privileges].map((privilege) => [...pair, ...privilege]);
    });
}

// prettier-ignore
export const ACLS = family(
  'Lists of grants',
  define('acldefault', 'The grants that an object of a kind starts with, which a NULL list stands for.',
    { "acldefault('n', 6181)": '{pg_read_all_data=UC/pg_read_all_data}' }, lookingUp(['"char"', 'oid'], arrayOf(ACLITEM), defaultAcl)),
  define('makeaclitem', 'One grant, from a grantee, a grantor, a privilege and whether it may be granted on.',
    { "makeaclitem(0, 6181, 'SELECT', false)": '=r/pg_read_all_data' }, lookingUp(['oid', 'oid', 'text', 'boolean'], ACLITEM, makeItem)),
);

export const ACL_ROWS = defineTable(
  'aclexplode',
  'A row for each privilege in a list of grants: `grantor`, `grantee`, `privilege_type` and `is_grantable`.',
  ["SELECT privilege_type FROM aclexplode(acldefault('n', 10))", '{USAGE,CREATE}'],
  {
    params: ['array'],
    argumentTypes: () => [arrayOf(ACLITEM)],
    needs: 'catalog',
    columns: columnsOf({ grantor: OID, grantee: OID, privilege_type: TEXT, is_grantable: BOOLEAN }),
    body: exploding,
  },
);

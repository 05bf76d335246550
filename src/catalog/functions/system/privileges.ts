// The `has_*_privilege` functions. Each takes an optional role, an object, and a list of privileges of which any will do.
import { type ObjectClass, type Privilege, PRIVILEGES, type Rights, type Securable } from '../../access/privileges.js';
import { PUBLIC_OID, roleNamed } from '../../access/roles.js';
import { SqlError } from '../../errors.js';
import { LANGUAGE_OIDS } from '../../system/languages.js';
import { type AnyRelation, relationByOid, rightsOf, schemaByOid, schemaNamed } from '../../system/lookups.js';
import { procedureByOid } from '../../system/procedures.js';
import { resolveReference } from '../../system/references.js';
import { DATABASE_OID } from '../../system/schemas.js';
import { formatType } from '../../system/type-names.js';
import { invalidArgument } from '../../types/errors.js';
import { BOOLEAN } from '../../types/type.js';
import { define, family, type Overload, rememberLast } from '../define.js';
import type { Parameter } from '../definition.js';
import { type Lookup, lookingUp } from './define.js';
import { columnOf, relationCalled } from './definitions.js';

/** A name or an OID. */
type Given = string | number;
type Holds = (rights: Rights, privilege: string, isToGrant: boolean) => boolean;

interface Kind {
  readonly privileges: readonly string[];
  /** A name that finds nothing is an error, and an OID that finds nothing gives undefined. */
  readonly find: (lookup: Lookup, ...given: Given[]) => Holds | undefined;
}

export const TABLESPACES: ReadonlyMap<string, number> = new Map(Object.entries({ pg_default: 1663, pg_global: 1664 }));
const LANGUAGES = new Map(Object.entries({ ...LANGUAGE_OIDS, c: 13 }));

function missing(code: string, noun: string, name: string): never {
  throw new SqlError(code, `${noun} "${name}" does not exist`);
}

const granted = (of: ObjectClass, object: Securable | undefined): Holds | undefined =>
  object &&
  ((rights, privilege, isToGrant) =>
    isToGrant
      ? rights.grantorFor(privilege as Privilege, of, object) !== undefined
      : rights.has(privilege as Privilege, of, object));

const byEveryone: Holds = (rights, _, isToGrant) => !isToGrant || rights.isSuperuser;
const bySuperusers: Holds = (rights) => rights.isSuperuser;

const relationGiven = (lookup: Lookup, given: Given): AnyRelation | undefined =>
  typeof given === 'string' ? relationCalled(lookup, given) : relationByOid(lookup.catalog, given);

const roleGiven = ({ catalog }: Lookup, given: Given): number =>
  typeof given === 'string' ? (roleNamed(catalog.state.roles, given)?.oid ?? missing('42704', 'role', given)) : given;

export const isTheDatabase = ({ database }: Lookup, given: Given): boolean =>
  typeof given === 'string' ? given === database || missing('3D000', 'database', given) : given === DATABASE_OID;

/** Undefined for an OID that is not listed. */
export const listedOid = (noun: string, oids: ReadonlyMap<string, number>, given: Given): number | undefined =>
  typeof given === 'string'
    ? (oids.get(given) ?? missing('42704', noun, given))
    : [...oids.values()].find((oid) => oid === given);

const TABLE: Kind = {
  privileges: PRIVILEGES.relation,
  find: (lookup, table) => granted('relation', relationGiven(lookup, table)),
};

/** Grants are on whole tables, so a column has those of its table. */
const ANY_COLUMN: Kind = { ...TABLE, privileges: ['SELECT', 'INSERT', 'UPDATE', 'REFERENCES'] };

const COLUMN: Kind = {
  ...ANY_COLUMN,
  find(lookup, table, column) {
    const relation = relationGiven(lookup, table);
    const found =
      typeof column === 'string'
        ? relation && columnOf(relation, column)
        : relation?.columns.find(({ id }) => id === column);
    return found && granted('relation', relation);
  },
};

const SEQUENCE: Kind = {
  privileges: ['USAGE', 'SELECT', 'UPDATE'],
  find(lookup, given) {
    const relation = relationGiven(lookup, given);
    if (relation) throw new SqlError('42809', `"${relation.name}" is not a sequence`);
    return undefined;
  },
};

const SCHEMA: Kind = {
  privileges: PRIVILEGES.schema,
  find: ({ catalog }, given) =>
    granted(
      'schema',
      typeof given === 'string'
        ? (schemaNamed(catalog, given) ?? missing('3F000', 'schema', given))
        : schemaByOid(catalog, given),
    ),
};

const DATABASE: Kind = {
  privileges: PRIVILEGES.database,
  find: (lookup, given) =>
    granted('database', isTheDatabase(lookup, given) ? lookup.catalog.state.database : undefined),
};

const FUNCTION: Kind = {
  privileges: ['EXECUTE'],
  find: (lookup, given) =>
    procedureByOid(typeof given === 'string' ? resolveReference('regprocedure', given, lookup) : given, lookup) &&
    byEveryone,
};

const TYPE: Kind = {
  privileges: ['USAGE'],
  find: (lookup, given) =>
    formatType(lookup.catalog, typeof given === 'string' ? resolveReference('regtype', given, lookup) : given)
      ? byEveryone
      : undefined,
};

const listed = (noun: string, privilege: string, oids: ReadonlyMap<string, number>, holds: Holds): Kind => ({
  privileges: [privilege],
  find: (_, given) => (listedOid(noun, oids, given) ? holds : undefined),
});

const ROLE: Kind = {
  privileges: ['USAGE', 'MEMBER'],
  find(lookup, given) {
    const role = roleGiven(lookup, given);
    return (rights, privilege, isToGrant) =>
      isToGrant ? rights.isAdminOf(role) : privilege === 'USAGE' ? rights.actsAs(role) : rights.isMemberOf(role);
  },
};

function readPrivileges(kind: Kind, text: string): [privilege: string, isToGrant: boolean][] {
  const option = kind === ROLE ? / WITH (GRANT|ADMIN) OPTION$/ : / WITH GRANT OPTION$/;
  return text.split(',').map((written) => {
    const words = written.trim().toUpperCase();
    const privilege = words.replace(option, '').replace(/^TEMP$/, 'TEMPORARY');
    if (kind.privileges.includes(privilege)) return [privilege, option.test(words)];
    throw invalidArgument(`unrecognized privilege type: "${written.trim()}"`);
  });
}

function overloads(kind: Kind, objects: readonly Parameter[][] = [['text'], ['oid']]): Overload[] {
  const wanted = rememberLast((text) => readPrivileges(kind, text));
  const check = (lookup: Lookup, role: Given, ...rest: Given[]): boolean | undefined => {
    const rights = rightsOf(lookup.catalog, role === 'public' && kind !== ROLE ? PUBLIC_OID : roleGiven(lookup, role));
    const holds = kind.find(lookup, ...rest.slice(0, -1));
    const privileges = wanted(rest[rest.length - 1] as string);
    return holds && privileges.some(([privilege, isToGrant]) => holds(rights, privilege, isToGrant));
  };
  return objects.flatMap((object) => [
    lookingUp([...object, 'text'], BOOLEAN, (lookup, ...rest: Given[]) => check(lookup, lookup.catalog.role, ...rest)),
    lookingUp(['name', ...object, 'text'], BOOLEAN, check),
    lookingUp(['oid', ...object, 'text'], BOOLEAN, check),
  ]);
}

// prettier-ignore
export const PRIVILEGE_CHECKS = family(
  'Privileges',
  define('has_table_privilege', 'Whether a role (the current one) has any of the listed privileges on a table or view. NULL for an OID of none.',
    { "has_table_privilege('public', 'pg_class', 'INSERT, DELETE')": 'f' }, ...overloads(TABLE)),
  define('has_any_column_privilege', 'The same, for the privileges that a column can have.',
    { "has_any_column_privilege('pg_class', 'SELECT')": 't' }, ...overloads(ANY_COLUMN)),
  define('has_column_privilege', 'The same for one column, by its name or its `attnum`.',
    { "has_column_privilege('pg_class', 'relname', 'SELECT')": 't' },
    ...overloads(COLUMN, [['text', 'text'], ['text', 'int2'], ['oid', 'text'], ['oid', 'int2']])),
  define('has_schema_privilege', 'The same for a schema.', { "has_schema_privilege('public', 'USAGE')": 't' }, ...overloads(SCHEMA)),
  define('has_database_privilege', 'The same for the database.', { "has_database_privilege(current_database(), 'CONNECT')": 't' }, ...overloads(DATABASE)),
  define('has_function_privilege', 'The same for a function. Every role may call each.', { "has_function_privilege('abs(int)', 'EXECUTE')": 't' }, ...overloads(FUNCTION)),
  define('has_type_privilege', 'The same for a type. Every role may use each.', { "has_type_privilege('int', 'USAGE')": 't' }, ...overloads(TYPE)),
  define('has_language_privilege', 'The same for a language.', { "has_language_privilege('javascript', 'USAGE')": 't' },
    ...overloads(listed('language', 'USAGE', LANGUAGES, byEveryone))),
  define('has_tablespace_privilege', 'The same for a tablespace.', { "has_tablespace_privilege('public', 'pg_default', 'CREATE')": 'f' },
    ...overloads(listed('tablespace', 'CREATE', TABLESPACES, bySuperusers))),
  define('has_sequence_privilege', 'The same for a sequence, of which there are none.', { "has_sequence_privilege(1, 'USAGE')": null }, ...overloads(SEQUENCE)),
  define('has_server_privilege', 'The same for a foreign server, of which there are none.', { "has_server_privilege(1, 'USAGE')": null },
    ...overloads(listed('server', 'USAGE', new Map(), bySuperusers))),
  define('has_foreign_data_wrapper_privilege', 'The same for a foreign-data wrapper, of which there are none.',
    { "has_foreign_data_wrapper_privilege(1, 'USAGE')": null }, ...overloads(listed('foreign-data wrapper', 'USAGE', new Map(), bySuperusers))),
  define('pg_has_role', 'Whether a role (the current one) is a `MEMBER` of another, or has its privileges (`USAGE`).',
    { "pg_has_role('pg_read_all_data', 'pg_signal_backend', 'MEMBER')": 'f' }, ...overloads(ROLE, [['name'], ['oid']])),
  define('row_security_active', 'False, since there are no row policies.', { "row_security_active('pg_class')": 'f' },
    ...(['text', 'oid'] as const).map((param) => lookingUp([param], BOOLEAN, (lookup, table: Given) => (relationGiven(lookup, table), false)))),
);

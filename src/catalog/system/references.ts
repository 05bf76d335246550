// What the `reg*` types refer to: each finds an object's OID by its name, and the name by the OID.
import { roleNamed } from '../access/roles.js';
import { SqlError, unsupported } from '../errors.js';
import type { Environment } from '../functions/definition.js';
import { quoteIdentifier } from '../functions/text/quoting.js';
import type { Alias } from '../types/type.js';
import { findRelation, imageOf, isVisible, quotedName, relationByOid, schemaByOid, schemaNamed } from './lookups.js';
import { type Procedure, procedureByOid, proceduresNamed } from './procedures.js';
import { dotted, readPlainName, readQualifiedName } from './qualified-names.js';
import { CATALOG_SCHEMA } from './schemas.js';
import { findType, formatType } from './type-names.js';

export type ReferenceAlias = Extract<Alias, `reg${string}`>;

interface Reference {
  readonly find: (text: string, environment: Environment) => number | undefined;
  /** The error for a name that finds nothing. */
  readonly missing: (text: string, environment: Environment) => SqlError;
  readonly name: (oid: number, environment: Environment) => string | undefined;
}

/** Those that mean the order of bytes. */
export const COLLATION_OIDS: ReadonlyMap<string, number> = new Map(
  Object.entries({ default: 100, C: 950, POSIX: 951, ucs_basic: 12340 }),
);

const absent =
  (code: string, noun: string, shown: (text: string, environment: Environment) => string = (text) => text) =>
  (text: string, environment: Environment) =>
    new SqlError(code, `${noun} "${shown(text, environment)}" does not exist`);

const asQualified = (text: string, { database }: Environment): string => dotted(readQualifiedName(text, database));
const quotedIfFound = (name: string | undefined): string | undefined => name && quoteIdentifier(name);

export const isOnPath = ({ schema }: Procedure, { catalog }: Environment): boolean =>
  schema === CATALOG_SCHEMA || !!catalog?.lookupPath.includes(schema);

function overloadsNamed(text: string, environment: Environment): Procedure[] {
  const { schema, name } = readQualifiedName(text, environment.database);
  return proceduresNamed(name, environment).filter((each) =>
    schema ? each.schema === schema : isOnPath(each, environment),
  );
}

function findOverload(text: string, environment: Environment): number | undefined {
  const [, name, list] = /^((?:[^("]|"[^"]*")*)\((.*)\)\s*$/s.exec(text) ?? [];
  if (name === undefined)
    throw new SqlError('22P02', `expected a ${text.includes('(') ? 'right' : 'left'} parenthesis`);
  const written = list.trim().match(/(?:[^,("]|"[^"]*"|\([^)]*\))+/g) ?? [];
  const types = written.map((type) => resolveReference('regtype', type.trim(), environment)).join();
  return overloadsNamed(name, environment).find(({ argTypes }) => argTypes.join() === types)?.oid;
}

/** For objects of which only the numbers are read and shown. */
function byNumber(noun: string): Reference {
  const refuse = (): never => {
    throw unsupported(`looking up ${noun} by its name`);
  };
  return { find: refuse, missing: refuse, name: () => undefined };
}

export const REFERENCES: Readonly<Record<ReferenceAlias, Reference>> = {
  regclass: {
    find: (text, environment) => findRelation(imageOf(environment), readQualifiedName(text, environment.database))?.oid,
    missing(text, environment) {
      const { schema } = readQualifiedName(text, environment.database);
      if (schema === undefined || schemaNamed(imageOf(environment), schema)) {
        return absent('42P01', 'relation', asQualified)(text, environment);
      }
      return absent('3F000', 'schema')(schema, environment);
    },
    name(oid, { catalog }) {
      const relation = catalog && relationByOid(catalog, oid);
      return relation && quotedName(relation, !isVisible(catalog, relation));
    },
  },
  regtype: {
    find: findType,
    missing: absent('42704', 'type'),
    name: (oid, { catalog }) => formatType(catalog, oid),
  },
  regnamespace: {
    find: (text, environment) => schemaNamed(imageOf(environment), readPlainName(text))?.oid,
    missing: absent('3F000', 'schema', readPlainName),
    name: (oid, { catalog }) => quotedIfFound(catalog && schemaByOid(catalog, oid)?.name),
  },
  regrole: {
    find: (text, environment) => roleNamed(imageOf(environment).state.roles, readPlainName(text))?.oid,
    missing: absent('42704', 'role', readPlainName),
    name: (oid, { catalog }) => quotedIfFound(catalog?.state.roles.get(oid)?.name),
  },
  regproc: {
    find(text, environment) {
      const overloads = overloadsNamed(text, environment);
      return overloads.length === 1 ? overloads[0].oid : undefined;
    },
    missing: (text, environment) =>
      overloadsNamed(text, environment).length > 1
        ? new SqlError('42725', `more than one function named "${text}"`)
        : absent('42883', 'function')(text, environment),
    name(oid, environment) {
      const found = procedureByOid(oid, environment);
      return (
        found && quotedName(found, proceduresNamed(found.name, environment).length > 1 || !isOnPath(found, environment))
      );
    },
  },
  regprocedure: {
    find: findOverload,
    missing: absent('42883', 'function'),
    name(oid, environment) {
      const found = procedureByOid(oid, environment);
      const types = found?.argTypes.map((type) => formatType(environment.catalog, type));
      return found && `${quotedName(found, !isOnPath(found, environment))}(${types})`;
    },
  },
  regoper: byNumber('an operator'),
  regoperator: byNumber('an operator'),
  regconfig: byNumber('a text search configuration'),
  regdictionary: byNumber('a text search dictionary'),
  regcollation: {
    find(text, { database }) {
      const { schema = CATALOG_SCHEMA, name } = readQualifiedName(text, database);
      return schema === CATALOG_SCHEMA ? COLLATION_OIDS.get(name) : undefined;
    },
    missing: absent('42704', 'collation', asQualified),
    name: (oid) => quotedIfFound([...COLLATION_OIDS].find(([, each]) => each === oid)?.[0]),
  },
};

export function resolveReference(alias: ReferenceAlias, text: string, environment: Environment): number {
  const oid = REFERENCES[alias].find(text, environment);
  if (oid === undefined) throw REFERENCES[alias].missing(text, environment);
  return oid;
}

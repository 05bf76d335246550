import { SqlError } from '../errors.js';
import { bareTypeName, typeOid } from '../types/names.js';
import { NAME, REGTYPE } from '../types/system/types.js';
import { INT4, INT8, TEXT, travelsAsJson, UUID } from '../types/type.js';
import { compareValues, type Value } from '../types/value.js';
import {
  define,
  family,
  firstArgumentType,
  type Overload,
  plain,
  sited,
  TOTAL,
  TOTAL_OR_NULL,
  TOTAL_SEES_NULLS,
  TOTAL_VOLATILE,
} from './define.js';

const VARIADIC = { ...TOTAL_SEES_NULLS, variadic: true } as const;

const extreme = (direction: 1 | -1): Overload => {
  const better = (best: Value, value: Value) =>
    best === null || (value !== null && direction * compareValues(value, best) > 0) ? value : best;
  return plain(['same'], firstArgumentType, (...values: Value[]) => values.reduce(better), VARIADIC);
};

const counting = (test: (value: Value) => boolean): Overload =>
  plain(['any'], INT4, (...values: Value[]) => values.filter(test).length, VARIADIC);

const fromEnvironment = (key: 'user' | 'sessionUser' | 'database' | 'schema', traits = TOTAL): Overload =>
  sited(
    [],
    NAME,
    ({ environment }) =>
      () =>
        key === 'sessionUser' ? (environment.sessionUser ?? environment.user) : environment[key],
    traits,
  );

function checkRowCount(count: bigint, clause: string): bigint {
  if (count < 0n) throw new SqlError(clause === 'OFFSET' ? '2201X' : '2201W', `${clause} must not be negative`);
  return count;
}

// prettier-ignore
export const GENERAL = family(
  'Any type, and the session',
  define('greatest', 'The largest argument that is not NULL.', { 'greatest(1, NULL, 3)': '3' }, extreme(1)),
  define('least', 'The smallest argument that is not NULL.', { "least('b', 'a')": 'a' }, extreme(-1)),
  define('num_nulls', 'How many arguments are NULL.', { 'num_nulls(1, NULL, 2)': '1' }, counting((value) => value === null)),
  define('num_nonnulls', 'How many arguments are not NULL.', { 'num_nonnulls(1, NULL, 2)': '2' },
    counting((value) => value !== null)),
  define('pg_typeof', "The argument's type, as a `regtype`. That of a struct or a map is its name as text.", { 'pg_typeof(1.5)': 'numeric' },
    sited(['any'], ([{ type }]) => (travelsAsJson(type) ? TEXT : REGTYPE),
      ({ argTypes: [type] }) => () => (travelsAsJson(type) ? bareTypeName(type) : BigInt(typeOid(type))), TOTAL_SEES_NULLS)),
  define('gen_random_uuid', 'A random UUID, which differs if its task is run again.', { 'length(gen_random_uuid()::text)': '36' },
    plain([], UUID, () => crypto.randomUUID(), TOTAL_VOLATILE)),
  define('row_count', 'Serves LIMIT and OFFSET: the count, which must not be negative.', { "row_count(3, 'LIMIT')": '3' },
    plain(['int8', 'text'], INT8, checkRowCount)),
  define('version', 'The PostgreSQL version that Bulti answers as.', { 'left(version(), 13)': 'PostgreSQL 15' },
    plain([], TEXT, () => 'PostgreSQL 15.0 (Bulti)', TOTAL)),
  define('current_database current_catalog', 'The database name that the client connected with.',
    { 'current_database() = current_catalog': 't' },
    fromEnvironment('database')),
  define('current_schema', 'The first schema on the search path that exists.', { 'current_schema()': 'public' },
    fromEnvironment('schema', TOTAL_OR_NULL)),
  define('current_user current_role user', 'The role whose privileges apply.', { 'current_user = session_user': 't' },
    fromEnvironment('user')),
  define('session_user', 'The role that logged in.', { 'session_user = user': 't' }, fromEnvironment('sessionUser')),
);

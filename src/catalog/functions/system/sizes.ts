// Sizes and counts of what is stored.
import { SqlError } from '../../errors.js';
import { relationByOid } from '../../system/lookups.js';
import { sizeOf } from '../../system/slim-image.js';
import { formatNumeric, parseDecimal, rescale } from '../../types/numbers/decimal.js';
import { invalidArgument } from '../../types/errors.js';
import { checkInt8 } from '../../types/numbers/integer.js';
import { INT8, type NumericType, TEXT, TIMESTAMPTZ } from '../../types/type.js';
import { define, family, plain, sited, TOTAL } from '../define.js';
import { type Lookup, lookingUp, ofAbsentKind } from './define.js';
import { isTheDatabase, listedOid, TABLESPACES } from './privileges.js';

const UNITS = ['bytes', 'kB', 'MB', 'GB', 'TB', 'PB'];
/** A size is shown in the next unit once it rounds to this. */
const UNIT_LIMIT = 10_240n;

function prettySize(bytes: bigint, exact = String(bytes)): string {
  const magnitude = bytes < 0n ? -bytes : bytes;
  if (magnitude < UNIT_LIMIT) return `${exact} bytes`;
  for (let unit = 1; ; unit++) {
    const count = ((magnitude >> BigInt(10 * unit - 1)) + 1n) / 2n;
    if (count < UNIT_LIMIT || unit === UNITS.length - 1) return `${bytes < 0n ? -count : count} ${UNITS[unit]}`;
  }
}

function sizeInBytes(text: string): bigint {
  const [, number, written] = /^([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d{1,3})?)\s*([a-z]*)$/i.exec(text.trim()) ?? [];
  const unit = written === '' ? 0 : UNITS.findIndex((each) => each.toLowerCase() === written?.toLowerCase());
  if (unit < 0) throw invalidArgument(`invalid size: "${text}"`);
  const { unscaled, scale } = parseDecimal(number);
  return checkInt8(rescale(unscaled << BigInt(10 * unit), scale, 0));
}

function relationBytes({ catalog }: Lookup, oid: number, fork = 'main'): bigint | undefined {
  if (!['main', 'fsm', 'vm', 'init'].includes(fork)) throw invalidArgument('invalid fork name');
  return relationByOid(catalog, oid) && BigInt(fork === 'main' ? sizeOf(catalog, oid).bytes : 0);
}

const allBytes = ({ catalog }: Lookup): bigint =>
  BigInt([...catalog.state.relations.keys()].reduce((bytes, oid) => bytes + sizeOf(catalog, oid).bytes, 0));

const databaseBytes = (lookup: Lookup, given: string | number) =>
  isTheDatabase(lookup, given) ? allBytes(lookup) : null;

function tablespaceBytes(lookup: Lookup, given: string | number): bigint | null {
  const oid = listedOid('tablespace', TABLESPACES, given);
  return oid === undefined ? null : oid === TABLESPACES.get('pg_default') ? allBytes(lookup) : 0n;
}

function tablespaceLocation(oid: bigint): string {
  if (oid === 0n || listedOid('tablespace', TABLESPACES, Number(oid))) return '';
  throw new SqlError('42704', `tablespace with OID ${oid} does not exist`);
}

const statistics = (names: string): string => names.replace(/\w+/g, 'pg_stat_get_$&');

// prettier-ignore
export const SIZES = family(
  'Sizes and statistics',
  define('pg_relation_size', "The bytes that a managed table takes, and 0 for any other relation. Only the fork `main` has any.",
    { "pg_relation_size('pg_roles')": '0' },
    lookingUp(['regclass'], INT8, relationBytes, TOTAL), lookingUp(['regclass', 'text'], INT8, relationBytes)),
  define('pg_table_size pg_total_relation_size', 'The same.', { 'pg_table_size(1)': null }, lookingUp(['regclass'], INT8, relationBytes, TOTAL)),
  define('pg_indexes_size', '0 for any relation, since no index is built.', { "pg_indexes_size('pg_roles')": '0' },
    lookingUp(['regclass'], INT8, ({ catalog }, oid: number) => relationByOid(catalog, oid) && 0n, TOTAL)),
  define('pg_database_size', 'The bytes of all managed tables.', { 'pg_database_size(current_database()) >= 0': 't' },
    lookingUp(['name'], INT8, databaseBytes), lookingUp(['oid'], INT8, databaseBytes)),
  define('pg_tablespace_size', 'The same for `pg_default`, and 0 for `pg_global`.', { "pg_tablespace_size('pg_global')": '0' },
    lookingUp(['name'], INT8, tablespaceBytes), lookingUp(['oid'], INT8, tablespaceBytes)),
  define('pg_tablespace_location', 'Empty text, which stands for the data directory.', { "pg_tablespace_location(1663) = ''": 't' },
    plain(['oid'], TEXT, tablespaceLocation)),
  define('pg_size_pretty', 'A number of bytes in a fitting unit.', { 'pg_size_pretty(123456789::bigint)': '118 MB' },
    plain(['int8'], TEXT, prettySize, TOTAL),
    sited(['numeric'], TEXT, ({ argTypes }) => {
      const type = argTypes[0] as NumericType;
      return (value: bigint) => prettySize(value / 10n ** BigInt(type.scale), formatNumeric(value, type));
    }, TOTAL)),
  define('pg_size_bytes', 'The way back.', { "pg_size_bytes('1.5 kB')": '1536' }, plain(['text'], INT8, sizeInBytes)),
  define('pg_stat_get_live_tuples', "The rows of a managed table.", { 'pg_stat_get_live_tuples(1)': '0' },
    lookingUp(['oid'], INT8, ({ catalog }, oid: number) => BigInt(sizeOf(catalog, oid).rows), TOTAL)),
  define(
    statistics('numscans tuples_returned tuples_fetched tuples_inserted tuples_updated tuples_deleted tuples_hot_updated dead_tuples ' +
      'mod_since_analyze ins_since_vacuum blocks_fetched blocks_hit vacuum_count autovacuum_count analyze_count autoanalyze_count'),
    'Always 0: these are not counted, as in PostgreSQL with `track_counts` off.', { 'pg_stat_get_numscans(1)': '0' },
    plain(['oid'], INT8, () => 0n, TOTAL)),
  define(statistics('last_vacuum_time last_autovacuum_time last_analyze_time last_autoanalyze_time'), 'Always NULL, likewise.',
    { 'pg_stat_get_last_vacuum_time(1)': null }, ofAbsentKind(['oid'], TIMESTAMPTZ)),
);

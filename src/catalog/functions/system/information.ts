// The helpers of information_schema, which drivers call too.
import { SqlError } from '../../errors.js';
import { truncateName } from '../../system/qualified-names.js';
import * as facts from '../../system/type-facts.js';
import { NAME, OID } from '../../types/system/types.js';
import { INT4, type SqlType, type StructType, TEXT } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import type { List } from '../collections/elements.js';
import { define, family, OR_NULL, plain, sited, TOTAL } from '../define.js';
import { ofAbsentKind } from './define.js';

const ofType = (
  name: string,
  doc: string,
  args: string,
  result: string,
  fact: (oid: number, modifier: number) => Value,
  type = INT4,
) =>
  define(
    `information_schema._pg_${name}`,
    `${doc}, from a type's OID and modifier.`,
    { [`information_schema._pg_${name}(${args})`]: result },
    plain(['oid', 'int4'], type, (oid: bigint, modifier: number) => fact(Number(oid), modifier), {
      ...OR_NULL,
      ...TOTAL,
    }),
  );

function placeOf(row: SqlType, name: string): number {
  const place = (row as StructType).fields.findIndex(({ field }) => field === name);
  if (place >= 0) return place;
  throw new SqlError('42804', `the row has no column "${name}": a row of pg_attribute and one of pg_type are expected`);
}

const throughDomain = (name: string, doc: string, ofColumn: string, ofDomain: string, type: SqlType, result: string) =>
  define(
    `information_schema._pg_${name}`,
    `${doc} of a row of \`pg_attribute\`, or that of its domain, given its row of \`pg_type\`.`,
    {
      [`(SELECT information_schema._pg_${name}(a, t) FROM pg_attribute a JOIN pg_type t ON t.oid = atttypid WHERE attrelid = 1259 AND attnum = 1)`]:
        result,
    },
    sited(
      ['struct', 'struct'],
      type,
      ({ argTypes: [attribute, declared] }) => {
        const [own, kind, base] = [
          placeOf(attribute, ofColumn),
          placeOf(declared, 'typtype'),
          placeOf(declared, ofDomain),
        ];
        return (column: List, row: List) => (row[kind] === 'd' ? row[base] : column[own]);
      },
      OR_NULL,
    ),
  );

const nameWithOid = (name: string, oid: bigint): string => `${truncateName(name, `_${oid}`.length)}_${oid}`;

// prettier-ignore
export const INFORMATION = family(
  "The helpers of information_schema",
  ofType('char_max_length', 'The most characters', '1043, 14', '10', facts.characterLength),
  ofType('char_octet_length', 'The most bytes', '1043, 14', '40', facts.octetLength),
  ofType('numeric_precision', 'The digits', '23, -1', '32', facts.numericPrecision),
  ofType('numeric_precision_radix', 'The base of the digits', '23, -1', '2', facts.numericRadix),
  ofType('numeric_scale', 'The decimals', '1700, 786438', '2', facts.numericScale),
  ofType('datetime_precision', 'The decimals of the seconds', '1114, -1', '6', facts.datetimePrecision),
  ofType('interval_type', "An interval's fields", '1186, 327679', 'YEAR', facts.intervalFields, TEXT),
  throughDomain('truetypid', 'The type', 'atttypid', 'typbasetype', OID, '26'),
  throughDomain('truetypmod', 'The modifier', 'atttypmod', 'typtypmod', INT4, '-1'),
  define('information_schema._pg_index_position', 'NULL, since there are no indexes.', { 'information_schema._pg_index_position(1, 1::int2)': null },
    ofAbsentKind(['oid', 'int2'], INT4)),
  define('nameconcatoid', 'A name and an OID, as in `specific_name`.', { "nameconcatoid('f', 750)": 'f_750' }, plain(['name', 'oid'], NAME, nameWithOid, TOTAL)),
);

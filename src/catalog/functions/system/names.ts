// Objects by name and by OID.
import { roleName } from '../../access/roles.js';
import { SqlError } from '../../errors.js';
import { foldName } from '../../identifiers.js';
import { canonicalName, formatSetting } from '../../settings/values.js';
import { isVisible, relationByOid } from '../../system/lookups.js';
import { procedureByOid } from '../../system/procedures.js';
import { COLLATION_OIDS, isOnPath, type ReferenceAlias, REFERENCES } from '../../system/references.js';
import { formatType, isTypeVisible } from '../../system/type-names.js';
import { TEMPORARY_SCHEMA, TEMPORARY_SCHEMA_OID } from '../../changes/temporary.js';
import { invalidArgument } from '../../types/errors.js';
import { NAME, OID } from '../../types/system/types.js';
import { arrayOf, BOOLEAN, TEXT } from '../../types/type.js';
import { define, family, plain, TOTAL } from '../define.js';
import { type Lookup, lookingUp, ofAbsentKind } from './define.js';

const IDENTIFIER = /\s*(?:"((?:[^"]|"")+)"|([a-z_\x80-\uffff][\w$\x80-\uffff]*))\s*/iy;

const typeText = ({ catalog }: Lookup, oid: number, modifier?: number): string =>
  oid === 0 ? '-' : (formatType(catalog, oid, modifier) ?? '???');

function parseIdentifiers(text: string, isStrict = true): string[] {
  const pattern = new RegExp(IDENTIFIER);
  const parts: string[] = [];
  for (let match; (match = pattern.exec(text)); pattern.lastIndex++) {
    parts.push(match[1]?.replaceAll('""', '"') ?? foldName(match[2]));
    if (text[pattern.lastIndex] === '.') continue;
    if (pattern.lastIndex === text.length || !isStrict) return parts;
    break;
  }
  throw invalidArgument(`string is not a valid identifier: "${text}"`);
}

function settingText({ catalog }: Lookup, written: string, missingIsNull = false): string | undefined {
  const name = canonicalName(written);
  const text = name && formatSetting(name, catalog.settings);
  if (text !== undefined || missingIsNull) return text;
  throw new SqlError('42704', `unrecognized configuration parameter "${written}"`);
}

const finding = (alias: ReferenceAlias, noun: string, name: string, shown = name) =>
  define(
    `to_${alias}`,
    `The ${noun} of this name, or NULL.`,
    { [`to_${alias}('${name}')`]: shown },
    lookingUp(['text'], { kind: 'int8', alias }, (lookup, text: string) => {
      const oid = REFERENCES[alias].find(text, lookup);
      return oid === undefined ? null : BigInt(oid);
    }),
  );

const visibility = (test: (lookup: Lookup, oid: number) => boolean | undefined) =>
  lookingUp(['oid'], BOOLEAN, test, TOTAL);

// prettier-ignore
export const OBJECT_NAMES = family(
  'Names in the catalog',
  define('format_type', "A type's name in SQL, with a modifier, which may be NULL.",
    { 'format_type(1043, 14)': 'character varying(10)', 'format_type(1007, NULL)': 'integer[]' },
    lookingUp(['oid', 'int4'], TEXT, (lookup, oid: number | null, modifier: number | null) =>
      oid === null ? null : typeText(lookup, oid, modifier ?? undefined), { ...TOTAL, nulls: 'custom' })),
  define('oidvectortypes', 'The names of the types in a vector.', { "oidvectortypes('23 25')": 'integer, text' },
    lookingUp(['oidvector'], TEXT, (lookup, oids: bigint[]) => oids.map((oid) => typeText(lookup, Number(oid))).join(', '), TOTAL)),
  finding('regclass', 'table or view', 'pg_catalog.pg_class', 'pg_class'),
  finding('regtype', 'type', 'int4', 'integer'),
  finding('regnamespace', 'schema', 'public'),
  finding('regrole', 'role', 'pg_read_all_data'),
  finding('regproc', 'one function', 'array_in'),
  finding('regprocedure', 'overload', 'abs(int4)', 'abs(integer)'),
  finding('regcollation', 'collation', 'ucs_basic'),
  define('pg_get_userbyid', "A role's name.", { 'pg_get_userbyid(6181)': 'pg_read_all_data' },
    lookingUp(['oid'], NAME, ({ catalog }, oid: number) => roleName(catalog.state.roles, oid), TOTAL)),
  define('pg_table_is_visible', 'Whether the search path finds a table or view by its name alone.', { 'pg_table_is_visible(1259)': 't' },
    visibility(({ catalog }, oid) => {
      const relation = relationByOid(catalog, oid);
      return relation && isVisible(catalog, relation);
    })),
  define('pg_type_is_visible', 'The same for a type.', { 'pg_type_is_visible(23)': 't' },
    visibility(({ catalog }, oid) => isTypeVisible(catalog, oid))),
  define('pg_function_is_visible', 'The same for a function.', { 'pg_function_is_visible(750)': 't' },
    visibility((lookup, oid) => {
      const procedure = procedureByOid(oid, lookup);
      return procedure && isOnPath(procedure, lookup);
    })),
  define('pg_collation_is_visible', 'The same for a collation.', { 'pg_collation_is_visible(950)': 't' },
    visibility((_, oid) => [...COLLATION_OIDS.values()].includes(oid) || undefined)),
  define(
    'pg_conversion_is_visible pg_opclass_is_visible pg_operator_is_visible pg_opfamily_is_visible pg_statistics_obj_is_visible ' +
      'pg_ts_config_is_visible pg_ts_dict_is_visible pg_ts_parser_is_visible pg_ts_template_is_visible',
    'NULL, since the catalog lists no such objects.', { 'pg_opclass_is_visible(1)': null }, ofAbsentKind(['oid'], BOOLEAN)),
  define('pg_my_temp_schema', "The OID of the session's temporary schema, or 0 while that is empty.", { 'pg_my_temp_schema()': '0' },
    lookingUp([], OID, ({ catalog }) => BigInt(catalog.state.schemas.get(TEMPORARY_SCHEMA)?.relations.size ? TEMPORARY_SCHEMA_OID : 0), TOTAL)),
  define('pg_is_other_temp_schema', "False, since no session sees another's temporary schema.", { 'pg_is_other_temp_schema(11)': 'f' },
    plain(['oid'], BOOLEAN, () => false, TOTAL)),
  define('parse_ident', 'The parts of a qualified name. With `false`, other text may follow it.',
    { [`parse_ident('Sales."Q1"')`]: '{sales,Q1}', "parse_ident('f(int)', false)": '{f}' },
    plain(['text'], arrayOf(TEXT), parseIdentifiers),
    plain(['text', 'boolean'], arrayOf(TEXT), parseIdentifiers)),
  define('current_setting', 'The value of a setting, as SHOW gives it. With `true`, NULL if there is none.',
    { "current_setting('max_identifier_length')": '63', "current_setting('app.unset', true)": null },
    lookingUp(['text'], TEXT, settingText),
    lookingUp(['text', 'boolean'], TEXT, settingText)),
);

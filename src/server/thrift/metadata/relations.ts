// Schemas, tables and columns, as far as the role may use them.
import { PRIVILEGES } from '../../../catalog/access/privileges.js';
import { SPARK_DEFAULT_SCHEMA } from '../../../catalog/dialect.js';
import { DEFAULT_SCHEMA } from '../../../catalog/state.js';
import { relationsWith, rightsOf } from '../../../catalog/system/information/common.js';
import type { Viewpoint } from '../../../catalog/system/listing.js';
import type { AnyRelation } from '../../../catalog/system/lookups.js';
import { allSchemas, isTemporary, isUsers, isView } from '../../../catalog/system/objects.js';
import { CATALOG_SCHEMA, INFORMATION_SCHEMA } from '../../../catalog/system/schemas.js';
import type { ColumnDefinition } from '../../../catalog/tables/table.js';
import { TEMPORARY_SCHEMA } from '../../../catalog/changes/temporary.js';
import { INT2, INT4 } from '../../../catalog/types/type.js';
import { compareValues } from '../../../catalog/types/value.js';
import { HIVE_TYPES, hiveKind, hiveTypeName, lengthOf } from '../results/hive-types.js';
import { type Listing, matcher, named } from './listing.js';

/** Spark's tools expect none of the first three, and in their SQL the last name means another schema. */
const UNLISTED = [CATALOG_SCHEMA, INFORMATION_SCHEMA, TEMPORARY_SCHEMA, SPARK_DEFAULT_SCHEMA];

interface Patterns {
  readonly schemaName?: string;
  readonly tableName?: string;
  readonly columnName?: string;
  readonly tableTypes?: readonly string[];
}

/** From the name of each schema that matches to the name that it is shown by. */
export function schemasMatching(pattern: string | undefined, from: Viewpoint): Map<string, string> {
  const [rights, matches] = [rightsOf(from), matcher(pattern)];
  const shown = (name: string) => (name === DEFAULT_SCHEMA ? SPARK_DEFAULT_SCHEMA : name);
  const usable = allSchemas(from).filter(
    (schema) => !UNLISTED.includes(schema.name) && rights.has('USAGE', 'schema', schema),
  );
  const isNamed = (name: string) => matches(shown(name)) || name === pattern;
  return new Map(usable.flatMap(({ name }) => (isNamed(name) ? [[name, shown(name)]] : [])));
}

/** As in Spark, temporary relations are in no schema, and match any. */
function relationsMatching({ schemaName, tableName }: Patterns, from: Viewpoint) {
  const [schemas, matches] = [schemasMatching(schemaName, from), matcher(tableName)];
  return relationsWith(PRIVILEGES.relation)(from)
    .filter((relation) => (isTemporary(relation) || schemas.has(relation.schema)) && matches(relation.name))
    .map((relation) => ({ relation, TABLE_SCHEM: schemas.get(relation.schema) ?? '', TABLE_NAME: relation.name }))
    .sort((a, b) => compareValues([a.TABLE_SCHEM, a.TABLE_NAME], [b.TABLE_SCHEM, b.TABLE_NAME]));
}

const TYPE_NAMES = ['TABLE', 'VIEW'];
const tableType = (relation: AnyRelation): string => (isView(relation) ? 'VIEW' : 'TABLE');

export const TABLE_TYPES: Listing = {
  columns: named('TABLE_TYPE'),
  rows: () => TYPE_NAMES.map((TABLE_TYPE) => ({ TABLE_TYPE })),
};

export const schemas = ({ schemaName }: Patterns): Listing => ({
  columns: named('TABLE_SCHEM TABLE_CATALOG'),
  rows: (from) =>
    [...schemasMatching(schemaName, from).values()]
      .sort(compareValues)
      .map((TABLE_SCHEM) => ({ TABLE_SCHEM, TABLE_CATALOG: '' })),
});

export const tables = ({ tableTypes = [], ...patterns }: Patterns): Listing => ({
  columns: named(
    'TABLE_CAT TABLE_SCHEM TABLE_NAME TABLE_TYPE REMARKS TYPE_CAT TYPE_SCHEM TYPE_NAME SELF_REFERENCING_COL_NAME REF_GENERATION',
  ),
  *rows(from) {
    const found = relationsMatching(patterns, from);
    const wanted = new Set(tableTypes.map((type) => type.toUpperCase()));
    for (const TABLE_TYPE of TYPE_NAMES.filter((type) => wanted.size === 0 || wanted.has(type))) {
      for (const { relation, ...names } of found.filter((each) => tableType(each.relation) === TABLE_TYPE)) {
        yield { ...names, TABLE_CAT: '', TABLE_TYPE, REMARKS: (isUsers(relation) && relation.comment) || '' };
      }
    }
  },
});

function columnFacts({ name, type, notNull, comment = '', defaultSql }: ColumnDefinition) {
  const { jdbc, size, scale, isNumber } = HIVE_TYPES[hiveKind(type)];
  return {
    COLUMN_NAME: name,
    DATA_TYPE: jdbc,
    TYPE_NAME: hiveTypeName(type),
    COLUMN_SIZE: type.kind === 'numeric' ? type.precision : (lengthOf(type) ?? size),
    DECIMAL_DIGITS: type.kind === 'numeric' ? type.scale : scale,
    NUM_PREC_RADIX: isNumber && 10,
    NULLABLE: notNull ? 0 : 1,
    REMARKS: comment,
    COLUMN_DEF: defaultSql,
    IS_NULLABLE: notNull ? 'NO' : 'YES',
    IS_AUTO_INCREMENT: 'NO',
  };
}

export const columns = (patterns: Patterns): Listing => ({
  columns: {
    ...named('TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME'),
    DATA_TYPE: INT4,
    ...named('TYPE_NAME'),
    ...named('COLUMN_SIZE BUFFER_LENGTH DECIMAL_DIGITS NUM_PREC_RADIX NULLABLE', INT4),
    ...named('REMARKS COLUMN_DEF'),
    ...named('SQL_DATA_TYPE SQL_DATETIME_SUB CHAR_OCTET_LENGTH ORDINAL_POSITION', INT4),
    ...named('IS_NULLABLE SCOPE_CATALOG SCOPE_SCHEMA SCOPE_TABLE'),
    SOURCE_DATA_TYPE: INT2,
    ...named('IS_AUTO_INCREMENT'),
  },
  *rows(from) {
    const matches = matcher(patterns.columnName);
    for (const { relation, ...names } of relationsMatching(patterns, from)) {
      for (const [place, column] of relation.columns.entries()) {
        if (matches(column.name)) yield { ...names, ...columnFacts(column), ORDINAL_POSITION: place + 1 };
      }
    }
  },
});

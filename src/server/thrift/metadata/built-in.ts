// The listings that are the same for every role.
import { BOOLEAN, INT2, INT4, MAX_PRECISION } from '../../../catalog/types/type.js';
import { HIVE_TYPES } from '../results/hive-types.js';
import { type Listing, named } from './listing.js';

const empty = (columns: Listing['columns']): Listing => ({ columns, rows: () => [] });

/** As in Spark, tables are in no catalog. */
export const CATALOGS = empty(named('TABLE_CAT'));

/** A key may be declared, but none is enforced or kept. */
export const PRIMARY_KEYS = empty({
  ...named('TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME'),
  KEY_SEQ: INT4,
  ...named('PK_NAME'),
});

export const FOREIGN_KEYS = empty({
  ...named('PKTABLE_CAT PKTABLE_SCHEM PKTABLE_NAME PKCOLUMN_NAME FKTABLE_CAT FKTABLE_SCHEM FKTABLE_NAME FKCOLUMN_NAME'),
  ...named('KEY_SEQ UPDATE_RULE DELETE_RULE', INT4),
  ...named('FK_NAME PK_NAME'),
  DEFERRABILITY: INT4,
});

/** Of java.sql.DatabaseMetaData. */
const JDBC = { typeNullable: 1, typePredBasic: 2, typeSearchable: 3 };

const TEXT_TYPES = ['STRING', 'VARCHAR', 'CHAR'];

export const TYPE_INFO: Listing = {
  columns: {
    ...named('TYPE_NAME'),
    ...named('DATA_TYPE PRECISION', INT4),
    ...named('LITERAL_PREFIX LITERAL_SUFFIX CREATE_PARAMS'),
    NULLABLE: INT2,
    CASE_SENSITIVE: BOOLEAN,
    SEARCHABLE: INT2,
    ...named('UNSIGNED_ATTRIBUTE FIXED_PREC_SCALE AUTO_INCREMENT', BOOLEAN),
    ...named('LOCAL_TYPE_NAME'),
    ...named('MINIMUM_SCALE MAXIMUM_SCALE', INT2),
    ...named('SQL_DATA_TYPE SQL_DATETIME_SUB NUM_PREC_RADIX', INT4),
  },
  rows: () =>
    Object.entries(HIVE_TYPES)
      .sort(([, a], [, b]) => a.jdbc - b.jdbc)
      .map(([name, { jdbc, size, scale = 0, isNumber }]) => ({
        TYPE_NAME: name,
        DATA_TYPE: jdbc,
        PRECISION: size,
        NULLABLE: JDBC.typeNullable,
        CASE_SENSITIVE: TEXT_TYPES.includes(name),
        SEARCHABLE: TEXT_TYPES.includes(name) ? JDBC.typeSearchable : JDBC.typePredBasic,
        UNSIGNED_ATTRIBUTE: !isNumber,
        FIXED_PREC_SCALE: false,
        AUTO_INCREMENT: false,
        MINIMUM_SCALE: 0,
        MAXIMUM_SCALE: name === 'DECIMAL' ? MAX_PRECISION : scale,
        NUM_PREC_RADIX: isNumber && 10,
      })),
};

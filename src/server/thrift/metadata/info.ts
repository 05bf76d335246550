// GetInfo's answers, by ODBC's numbers.
import { unsupported } from '../../../catalog/errors.js';
import { KEYWORDS } from '../../../catalog/functions/text/keywords.js';
import { MAX_NAME_BYTES } from '../../../catalog/identifiers.js';
import { BUILD } from '../../../exec/build.js';
import type { INFO_VALUE } from '../structs.js';
import type { ValueOf } from '../wire/codecs.js';

// prettier-ignore
const INFO_TYPES = {
  serverName: 13, patternEscape: 14, dbmsName: 17, dbmsVersion: 18, identifierQuote: 29,
  columnNameLength: 30, schemaNameLength: 32, tableNameLength: 35, userName: 47, keywords: 10006,
} as const;

export function infoValue(infoType: number, user: string): ValueOf<typeof INFO_VALUE> {
  switch (infoType) {
    case INFO_TYPES.serverName:
      return { stringValue: 'Bulti' };
    // Tools choose their SQL by this name.
    case INFO_TYPES.dbmsName:
      return { stringValue: 'Spark SQL' };
    case INFO_TYPES.dbmsVersion:
      return { stringValue: BUILD.version };
    case INFO_TYPES.patternEscape:
      return { stringValue: '\\' };
    case INFO_TYPES.identifierQuote:
      return { stringValue: '`' };
    case INFO_TYPES.userName:
      return { stringValue: user };
    case INFO_TYPES.keywords:
      return {
        stringValue: KEYWORDS.map(({ word }) => word.toUpperCase())
          .sort()
          .join(),
      };
    case INFO_TYPES.columnNameLength:
    case INFO_TYPES.schemaNameLength:
    case INFO_TYPES.tableNameLength:
      return { lenValue: MAX_NAME_BYTES };
    default:
      throw unsupported(`GetInfo of type ${infoType}`);
  }
}

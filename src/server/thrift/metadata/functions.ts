import type { Viewpoint } from '../../../catalog/system/listing.js';
import { type Procedure, procedures } from '../../../catalog/system/procedures.js';
import { TEMPORARY_SCHEMA } from '../../../catalog/changes/temporary.js';
import { INT4 } from '../../../catalog/types/type.js';
import { compareValues } from '../../../catalog/types/value.js';
import { type Listing, matcher, named } from './listing.js';
import { schemasMatching } from './relations.js';

/** Of java.sql.DatabaseMetaData. */
const JDBC = { functionNoTable: 1, functionReturnsTable: 2 };

interface Patterns {
  readonly schemaName?: string;
  readonly functionName?: string;
}

const rowOf = ({ name, doc, returnsSet }: Procedure, shownSchema: string | undefined) => ({
  FUNCTION_SCHEM: shownSchema,
  FUNCTION_NAME: name,
  REMARKS: doc,
  FUNCTION_TYPE: returnsSet ? JDBC.functionReturnsTable : JDBC.functionNoTable,
  SPECIFIC_NAME: name,
});

/** Built-in functions have no schema, and temporary ones an empty one. Both match any. */
function functionsMatching({ schemaName, functionName }: Patterns, from: Viewpoint) {
  const schemas = schemasMatching(schemaName, from).set(TEMPORARY_SCHEMA, '');
  const matches = matcher(functionName);
  const rows = new Map<string, ReturnType<typeof rowOf>>();
  for (const procedure of procedures(from)) {
    const { name, schema, user } = procedure;
    if (!matches(name) || (user && !schemas.has(schema))) continue;
    const shownSchema = user && schemas.get(schema);
    const key = JSON.stringify([shownSchema, name]);
    // Of several overloads, the first stands for all.
    if (!rows.has(key)) rows.set(key, rowOf(procedure, shownSchema));
  }
  return [...rows.values()].sort(
    (a, b) =>
      compareValues(a.FUNCTION_SCHEM ?? '', b.FUNCTION_SCHEM ?? '') || compareValues(a.FUNCTION_NAME, b.FUNCTION_NAME),
  );
}

export const functions = (patterns: Patterns): Listing => ({
  columns: {
    ...named('FUNCTION_CAT FUNCTION_SCHEM FUNCTION_NAME REMARKS'),
    FUNCTION_TYPE: INT4,
    ...named('SPECIFIC_NAME'),
  },
  rows: (from) => functionsMatching(patterns, from),
});

import { registerProcedures } from '../system/procedures.js';
import { javascriptScalarById, javascriptTableById } from '../user-functions/javascript/callable.js';
import { COLLECTION_FAMILIES } from './collections/index.js';
import type { Family } from './define.js';
import {
  type AggregateFunction,
  functionId,
  type ScalarFunction,
  type Signature,
  type TableFunction,
} from './definition.js';
import { DISTRIBUTION } from './distribution/distribution.js';
import { GENERAL } from './general.js';
import { JSON_AGGREGATE_FAMILIES, JSON_FAMILIES, JSON_TABLE_FUNCTIONS } from './json/index.js';
import { JSON_RECORDS } from './json/records.js';
import { ARITHMETIC } from './numbers/arithmetic.js';
import { POWERS } from './numbers/powers.js';
import { ROUNDING } from './numbers/rounding.js';
import { TRIGONOMETRY } from './numbers/trigonometry.js';
import { CHANGING_SETTING } from './session/control.js';
import { SESSION_FAMILIES } from './session/index.js';
import { SPARK_DIALECT_FUNCTIONS } from './spark-dialect/index.js';
import { SPARK_FAMILIES } from './spark/index.js';
import { AGGREGATES } from './summaries/aggregates.js';
import { MOMENT_AGGREGATES, MOMENT_SCALARS } from './summaries/float-statistics.js';
import { SUMMARY_FAMILIES, SUMMARY_SCALAR_FAMILIES } from './summaries/index.js';
import { STATISTICS } from './summaries/statistics.js';
import { SYSTEM_FAMILIES, SYSTEM_ROWS } from './system/index.js';
import { SET_RETURNING_FAMILIES } from './table/index.js';
import { FORMATTING } from './templates/formatting.js';
import { BYTES } from './text/bytes.js';
import { COMPOSING } from './text/composing.js';
import { LIKE } from './text/like.js';
import { REGEX } from './text/regex.js';
import { STRINGS } from './text/strings.js';
import { DATE_ARITHMETIC } from './time/date-arithmetic.js';
import { DATE_MAKING } from './time/date-making.js';
import { DATE_PARTS } from './time/date-parts.js';
import { TIMES } from './time/times.js';
import { variadicForms } from './variadic.js';
import { WINDOWS } from './windows.js';

/** In the order of the function reference. */
export const SCALAR_FAMILIES: readonly Family[] = [
  ARITHMETIC,
  ROUNDING,
  POWERS,
  TRIGONOMETRY,
  STRINGS,
  COMPOSING,
  LIKE,
  REGEX,
  BYTES,
  DATE_ARITHMETIC,
  DATE_PARTS,
  DATE_MAKING,
  TIMES,
  FORMATTING,
  DISTRIBUTION,
  GENERAL,
  ...SESSION_FAMILIES,
  ...SYSTEM_FAMILIES,
  ...COLLECTION_FAMILIES,
  ...JSON_FAMILIES,
  ...SUMMARY_SCALAR_FAMILIES,
  ...SPARK_FAMILIES,
];

export const AGGREGATE_FAMILIES: readonly Family<AggregateFunction>[] = [
  AGGREGATES,
  STATISTICS,
  ...SUMMARY_FAMILIES,
  ...JSON_AGGREGATE_FAMILIES,
];

export const TABLE_FAMILIES: readonly Family<TableFunction>[] = [
  ...SET_RETURNING_FAMILIES,
  { title: 'Rows from JSON', functions: JSON_TABLE_FUNCTIONS },
  SYSTEM_ROWS,
];

export const TABLE_FUNCTIONS: readonly TableFunction[] = TABLE_FAMILIES.flatMap(({ functions }) => functions);
export const WINDOW_FUNCTIONS: readonly Signature[] = WINDOWS.functions;
export const SCALAR_FUNCTIONS: readonly ScalarFunction[] = SCALAR_FAMILIES.flatMap(({ functions }) => functions);
export const AGGREGATE_FUNCTIONS: readonly AggregateFunction[] = AGGREGATE_FAMILIES.flatMap(
  ({ functions }) => functions,
);

registerProcedures({
  scalars: SCALAR_FUNCTIONS,
  aggregates: AGGREGATE_FUNCTIONS,
  windows: WINDOW_FUNCTIONS,
  tables: TABLE_FUNCTIONS,
});

export const FUNCTIONS_NEEDING_CATALOG = [...SCALAR_FUNCTIONS, ...TABLE_FUNCTIONS].filter(
  ({ needs }) => needs === 'catalog',
);
export const idsNeedingCatalog: ReadonlySet<string> = new Set(FUNCTIONS_NEEDING_CATALOG.map(functionId));

/** Ids come from plans, so one that is not found is a fault of ours. */
function lookupById<Member extends Pick<Signature, 'name' | 'params'>>(
  functions: readonly Member[],
  otherwise?: (id: string) => Member | undefined,
): (id: string) => Member {
  const byId = new Map(functions.map((member) => [functionId(member), member]));
  return (id) => {
    const member = byId.get(id) ?? otherwise?.(id);
    if (!member) throw new Error(`no function has the id ${id}`);
    return member;
  };
}

function lookupByName<Member extends Pick<Signature, 'name' | 'params'>>(
  functions: readonly Member[],
): (name: string) => readonly Member[] {
  const byName = new Map<string, Member[]>();
  for (const member of functions) byName.set(member.name, [...(byName.get(member.name) ?? []), member]);
  return (name) => byName.get(name) ?? [];
}

const VARIADIC_FORMS = variadicForms(SCALAR_FUNCTIONS);

export const variadicFormsNamed = lookupByName(VARIADIC_FORMS);
export const scalarById = lookupById(
  [...SCALAR_FUNCTIONS, ...VARIADIC_FORMS, CHANGING_SETTING, ...SPARK_DIALECT_FUNCTIONS, ...MOMENT_SCALARS],
  javascriptScalarById,
);
export const aggregateById = lookupById([...AGGREGATE_FUNCTIONS, ...MOMENT_AGGREGATES]);
export const scalarsNamed = lookupByName(SCALAR_FUNCTIONS);
export const aggregatesNamed = lookupByName(AGGREGATE_FUNCTIONS);
// Only lowerings may call these.
export const hiddenScalarsNamed = lookupByName(MOMENT_SCALARS);
export const hiddenAggregatesNamed = lookupByName(MOMENT_AGGREGATES);
export const tableFunctionById = lookupById([...TABLE_FUNCTIONS, ...JSON_RECORDS], javascriptTableById);
export const tableFunctionsNamed = lookupByName(TABLE_FUNCTIONS);
export const windowFunctionsNamed = lookupByName(WINDOW_FUNCTIONS);

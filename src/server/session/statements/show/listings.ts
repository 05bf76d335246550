// SHOW TABLES and its kin, with Spark's column names.
import { SqlError } from '../../../../catalog/errors.js';
import { type CatalogRelation, relationNamed } from '../../../../catalog/state.js';
import { SYSTEM_SCHEMA } from '../../../../catalog/system/schemas.js';
import type { DataFile } from '../../../../catalog/tables/table.js';
import { TEMPORARY_SCHEMA } from '../../../../catalog/changes/temporary.js';
import { BOOLEAN } from '../../../../catalog/types/type.js';
import { compareValues } from '../../../../catalog/types/value.js';
import { columnsOf } from '../../../../planner/binder/statements/column-definitions.js';
import { missingSchema } from '../../binding/session-catalog.js';
import { partitionPath } from '../../storage/data-file.js';
import { type Action, listing, type StatementContext, type StatementOf, textColumns } from '../action.js';
import { shownSchema } from './dialect.js';
import { matching } from './name-patterns.js';

const relationListing =
  (nameColumn: string, wanted: (entry: CatalogRelation | undefined) => boolean) =>
  ({ schema: written, pattern }: StatementOf<'showTables' | 'showViews'>, context: StatementContext): Action =>
    listing([...textColumns('namespace', nameColumn), { name: 'isTemporary', type: BOOLEAN }], context, () => {
      const { catalog, transaction } = context;
      const namesIn = (schema: string): string[] => {
        const names = catalog.relationNames(schema).map(({ name }) => name);
        return matching(names, pattern).filter((name) => wanted(relationNamed(transaction.state, schema, name)));
      };
      const schema = written ?? catalog.currentSchema ?? TEMPORARY_SCHEMA;
      if (!catalog.hasSchema(schema)) throw missingSchema(schema);
      const lasting =
        schema === TEMPORARY_SCHEMA ? [] : namesIn(schema).map((name) => [shownSchema(schema, context), name, false]);
      return [...lasting, ...namesIn(TEMPORARY_SCHEMA).map((name) => ['', name, true])];
    });

export const showTables = relationListing('tableName', () => true);
/** System views have no entry. */
export const showViews = relationListing('viewName', (entry) => !entry || entry.kind === 'view');

export const showSchemas = ({ pattern }: StatementOf<'showSchemas'>, context: StatementContext): Action =>
  listing(textColumns('namespace'), context, () => {
    const names = [...context.transaction.state.schemas.keys()].filter((name) => name !== TEMPORARY_SCHEMA);
    return matching(
      [...names, SYSTEM_SCHEMA].map((name) => shownSchema(name, context)),
      pattern,
    ).map((name) => [name]);
  });

export const showColumns = ({ relation }: StatementOf<'showColumns'>, context: StatementContext): Action =>
  listing(textColumns('col_name'), context, () => columnsOf(relation).map(({ name }) => [name]));

function byPartition(a: DataFile, b: DataFile): number {
  for (const [i, left] of a.partitionValues.entries()) {
    const right = b.partitionValues[i];
    const order =
      left === null || right === null ? Number(left === null) - Number(right === null) : compareValues(left, right);
    if (order !== 0) return order;
  }
  return 0;
}

export const showPartitions = ({ relation }: StatementOf<'showPartitions'>, context: StatementContext): Action =>
  listing(textColumns('partition'), context, () => {
    if (relation.kind !== 'table' || relation.table.layout.partitionBy.length === 0) {
      throw new SqlError('42809', `"${relation.name}" is not a partitioned table`);
    }
    const paths = relation.table.files.toSorted(byPartition).map((file) => partitionPath(file, relation.table));
    return [...new Set(paths)].map((path) => [path]);
  });

import type { Statement } from '../../../planner/binder/statement.js';
import { outputOf } from '../../../planner/logical/tree.js';
import { type Action, command, runPlan, type StatementContext } from './action.js';
import { analyze } from './analyze.js';
import { cacheTable, clearCache, refreshTable, uncacheTable } from './cache.js';
import { createExternalTable, createSchema, createView } from './create.js';
import {
  describe,
  describeQuery,
  showColumns,
  showPartitions,
  showSchemas,
  showTables,
  showViews,
} from './describe.js';
import { dropRelations, dropSchemas } from './drop.js';
import { explain } from './explain.js';
import { describeFunction, showFunctions } from './functions.js';
import { deallocate, discard, reset, set, show, use } from './settings.js';
import { showCreate } from './show-create.js';
import { controlTransaction } from './transactions.js';
import { write } from './write.js';

/** As in PostgreSQL, these may come before a transaction's snapshot is taken. */
const WITHOUT_SNAPSHOT = new Set<Statement['kind']>([
  ...([
    'begin',
    'setTransaction',
    'commit',
    'rollback',
    'savepoint',
    'releaseSavepoint',
    'rollbackToSavepoint',
  ] as const),
  ...(['set', 'show', 'reset', 'use'] as const),
]);

/** Tells the transaction what a bound statement reads. An INSERT names its target without reading it. */
export function noteQuery(statement: Statement, { catalog, transaction }: StatementContext): void {
  if (WITHOUT_SNAPSHOT.has(statement.kind)) return;
  const target = statement.kind === 'insert' ? catalog.found.indexOf(catalog.entry(statement.table).oid) : -1;
  transaction.noteQuery(catalog.found.filter((_, place) => place !== target));
}

export function actionFor(statement: Statement, context: StatementContext): Action {
  switch (statement.kind) {
    case 'query':
      return {
        columns: outputOf(statement.plan),
        async *run(signal) {
          yield* runPlan(statement.plan, context, signal);
          return undefined;
        },
      };
    case 'explain':
      return explain(statement, context);
    case 'insert':
    case 'createTable':
      return write(statement, context);
    case 'createExternalTable':
      return createExternalTable(statement, context);
    case 'createView':
      return createView(statement, context);
    case 'createSchema':
      return createSchema(statement, context);
    case 'dropRelations':
      return dropRelations(statement, context);
    case 'dropSchemas':
      return dropSchemas(statement, context);
    case 'noticeOnly':
      return command(statement.tag, () => undefined);
    case 'cacheTable':
      return cacheTable(statement, context);
    case 'uncacheTable':
      return uncacheTable(statement, context);
    case 'clearCache':
      return clearCache(context);
    case 'refreshTable':
      return refreshTable(statement, context);
    case 'analyze':
      return analyze(statement, context);
    case 'showTables':
      return showTables(statement, context);
    case 'showSchemas':
      return showSchemas(statement, context);
    case 'showColumns':
      return showColumns(statement, context);
    case 'showPartitions':
      return showPartitions(statement, context);
    case 'describe':
      return describe(statement, context);
    case 'describeQuery':
      return describeQuery(statement, context);
    case 'describeFunction':
      return describeFunction(statement, context);
    case 'showFunctions':
      return showFunctions(statement, context);
    case 'showViews':
      return showViews(statement, context);
    case 'showCreate':
      return showCreate(statement, context);
    case 'use':
      return use(statement, context);
    case 'set':
      return set(statement, context);
    case 'show':
      return show(statement, context);
    case 'reset':
      return reset(statement, context);
    case 'deallocate':
      return deallocate(statement, context);
    case 'discard':
      return discard(statement, context);
    default:
      return controlTransaction(statement, context);
  }
}

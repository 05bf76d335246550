// Statements that write a managed table's files.
import { SqlError, unsupported } from '../../../catalog/errors.js';
import { SETTINGS } from '../../../catalog/settings.js';
import { type ManagedTable, numberColumns } from '../../../catalog/state.js';
import { rowsOf } from '../../../catalog/stored-files.js';
import type { DataFile } from '../../../catalog/table.js';
import { INT8, TEXT } from '../../../catalog/types/type.js';
import type { QueryContext } from '../../../exec/driver/engine.js';
import type { ResultChunk } from '../../../exec/driver/result-chunk.js';
import { newColumn } from '../../../planner/logical/expr.js';
import type { LogicalPlan, Write } from '../../../planner/logical/plan.js';
import { describeFile, type TableShape } from '../storage/data-file.js';
import { listedFile } from '../storage/listing.js';
import { type Action, change, queryContext, type StatementContext, type StatementOf } from './action.js';
import { newEntry, refuseOptions } from './create.js';

const CODEC = 'spark.sql.parquet.compression.codec';

export type WriteStatement = StatementOf<'insert' | 'createTable'>;

/** Runs a plan to its end. EXPLAIN ANALYZE has its own way to do so. */
export type Runner = (plan: LogicalPlan, query: QueryContext, onChunk: (chunk: ResultChunk) => void) => Promise<void>;

export const writePlan = (input: LogicalPlan, table: TableShape & { name: string }, directory: string): Write => ({
  kind: 'write',
  input,
  target: { name: table.name, directory, columns: table.columns, layout: table.layout },
  columns: [newColumn('path', TEXT), newColumn('rows', INT8)],
});

/** The table's option `compression`, if it has one. */
function codecOf({ compression, ...others }: ManagedTable['options']) {
  refuseOptions(others);
  if (compression === undefined) return undefined;
  const codec = SETTINGS[CODEC].parse(compression.replace(/^none$/i, 'uncompressed'));
  if (codec) return codec;
  throw new SqlError('22023', `invalid value for option "compression": "${compression}"`, {
    hint: `It takes ${SETTINGS[CODEC].expects}.`,
  });
}

/** The files are on disk when this returns, but belong to no snapshot yet. */
async function writeFiles(
  table: ManagedTable,
  input: LogicalPlan,
  context: StatementContext,
  signal: AbortSignal,
  run: Runner,
): Promise<DataFile[]> {
  const { warehouse } = context.services;
  const query = queryContext(context, signal);
  const settings = { ...query.settings, [CODEC]: codecOf(table.options) ?? query.settings[CODEC] };
  const directory = context.block.newWriteDirectory(table.oid);
  try {
    const paths: string[] = [];
    await run(writePlan(input, table, directory), { ...query, settings }, (chunk) => {
      paths.push(...(chunk.column(0) as string[]));
    });
    await warehouse.seal(directory, paths);
    signal.throwIfAborted();
    return paths.sort().map((path) => describeFile(listedFile(path, directory), table));
  } catch (error) {
    warehouse.removeWrite(directory);
    throw error;
  }
}

const countRows = (files: readonly DataFile[]): number => files.reduce((rows, file) => rows + rowsOf(file), 0);

function targetOf({ table }: StatementOf<'insert'>, { catalog }: StatementContext): ManagedTable {
  const entry = catalog.entry(table);
  if (entry.kind === 'managed') return entry;
  throw unsupported(`INSERT into the external table "${entry.name}"`, {
    hint: 'Copy it into a managed table with CREATE TABLE ... AS.',
  });
}

function insert(statement: StatementOf<'insert'>, context: StatementContext, run: Runner): Action {
  const table = targetOf(statement, context);
  return change('INSERT', context, async (signal) => {
    const files = await writeFiles(table, statement.plan, context, signal, run);
    if (files.length > 0) context.transaction.apply({ kind: 'appendFiles', table, files });
    return `INSERT 0 ${countRows(files)}`;
  });
}

function createTable(statement: StatementOf<'createTable'>, context: StatementContext, run: Runner): Action {
  const { name, ifNotExists, columns, layout, options, plan } = statement;
  return change(plan ? 'CREATE TABLE AS' : 'CREATE TABLE', context, async (signal) => {
    codecOf(options);
    const entry = newEntry(name, ifNotExists, context);
    if (!entry) return undefined;
    const table: ManagedTable = {
      ...entry,
      ...{ kind: 'managed', format: 'parquet', options, layout, analysis: [], files: [] },
      columns: numberColumns(columns),
    };
    const files = plan ? await writeFiles(table, plan, context, signal, run) : [];
    context.transaction.apply({ kind: 'createRelation', relation: { ...table, files } });
    return plan && `SELECT ${countRows(files)}`;
  });
}

export function write(statement: WriteStatement, context: StatementContext, runner?: Runner): Action {
  const execute: Runner = async (plan, query, onChunk) => {
    for await (const chunk of context.services.engine.execute(plan, query)) onChunk(chunk);
  };
  const run = runner ?? execute;
  return statement.kind === 'insert' ? insert(statement, context, run) : createTable(statement, context, run);
}

/** The plan that a write would run. It has no folder, so it is only fit to be shown. */
export function planOfWrite(statement: WriteStatement, input: LogicalPlan, context: StatementContext): Write {
  const table = statement.kind === 'insert' ? targetOf(statement, context) : { ...statement, ...statement.name };
  return writePlan(input, table, '');
}

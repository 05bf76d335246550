// Writes a managed table's files.
import { SqlError } from '../../../catalog/errors.js';
import { SETTINGS } from '../../../catalog/settings/settings.js';
import type { ManagedFile, ManagedTable } from '../../../catalog/state.js';
import { rowsOf } from '../../../catalog/stored/files.js';
import type { DataFile } from '../../../catalog/tables/table.js';
import { INT8, TEXT } from '../../../catalog/types/type.js';
import type { QueryContext } from '../../../exec/driver/engine.js';
import type { ResultChunk } from '../../../exec/driver/result-chunk.js';
import { isRemote } from '../../../exec/storage/index.js';
import { runAside } from '../../../exec/threads/aside.js';
import { newColumn } from '../../../planner/logical/expr.js';
import type { LogicalPlan, Write } from '../../../planner/logical/plan.js';
import type { Services } from '../services.js';
import type { TableShape } from '../storage/data-file.js';
import { describeWritten } from '../storage/managed/written-files.js';
import { queryContext, type StatementContext } from './action.js';
import { refuseOptions } from './define/create.js';

const CODEC = 'spark.sql.parquet.compression.codec';

/** Runs a plan to its end. EXPLAIN ANALYZE has its own way to do so. */
export type Runner = (plan: LogicalPlan, query: QueryContext, onChunk: (chunk: ResultChunk) => void) => Promise<void>;

/** On whose behalf files are written. */
export interface Writer {
  readonly services: Services;
  readonly query: QueryContext;
  readonly run?: Runner;
  /** A folder that is removed unless its files are published. */
  newDirectory(oid: number): string;
}

export const writerFor = (context: StatementContext, signal: AbortSignal, run?: Runner): Writer => ({
  services: context.services,
  query: queryContext(context, signal),
  run,
  newDirectory: (oid) => context.block.newWriteDirectory(oid),
});

export const writePlan = (input: LogicalPlan, table: TableShape & { name: string }, directory: string): Write => ({
  kind: 'write',
  input,
  target: { name: table.name, directory, columns: table.columns, layout: table.layout },
  columns: [newColumn('path', TEXT), newColumn('rows', INT8)],
});

/** The table's option `compression`, if it has one. */
export function codecOf({ compression, ...others }: ManagedTable['options']) {
  refuseOptions(others);
  if (compression === undefined) return undefined;
  const codec = SETTINGS[CODEC].parse(compression.replace(/^none$/i, 'uncompressed'));
  if (codec) return codec;
  throw new SqlError('22023', `invalid value for option "compression": "${compression}"`, {
    hint: `It takes ${SETTINGS[CODEC].expects}.`,
  });
}

/** The files of the attempts that won, in order. */
export async function writeInto(
  directory: string,
  shape: TableShape & { name: string },
  input: LogicalPlan,
  { services, query, run }: Writer,
): Promise<DataFile[]> {
  const plan = writePlan(input, shape, directory);
  const paths: string[] = [];
  const take = (chunk: ResultChunk): void => void paths.push(...(chunk.column(0) as string[]));
  if (run) await run(plan, query, take);
  else for await (const chunk of services.engine.execute(plan, query)) take(chunk);
  query.signal.throwIfAborted();
  const { columns, layout } = shape;
  const written: Parameters<typeof describeWritten> = [directory, paths.sort(), { columns, layout }];
  if (!isRemote(directory) || paths.length === 0) return describeWritten(...written);
  return runAside(new URL('../storage/managed/written-files.js', import.meta.url), 'describeWritten', written, {
    signal: query.signal,
  });
}

/** The files are on disk when this returns, but belong to no version yet. With no `position` they come last. */
export async function writeFiles(
  table: ManagedTable,
  input: LogicalPlan,
  writer: Writer,
  position?: number,
): Promise<ManagedFile[]> {
  const { services, query } = writer;
  const settings = { ...query.settings, [CODEC]: codecOf(table.options) ?? query.settings[CODEC] };
  const directory = writer.newDirectory(table.oid);
  try {
    const files = await writeInto(directory, table, input, { ...writer, query: { ...query, settings } });
    await services.warehouse.seal(
      directory,
      files.map(({ path }) => path),
    );
    query.signal.throwIfAborted();
    return files.map((file) => ({ ...file, position: position ?? services.catalog.newPosition() }));
  } catch (error) {
    services.warehouse.removeWrite(directory);
    throw error;
  }
}

export const countRows = (files: readonly DataFile[]): number => files.reduce((rows, file) => rows + rowsOf(file), 0);

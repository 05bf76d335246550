import { SqlError } from '../../../catalog/errors.js';
import { INT8, TEXT } from '../../../catalog/types/type.js';
import { outputFormat } from '../../../exec/formats/index.js';
import { isRemote } from '../../../exec/storage/index.js';
import { runAside } from '../../../exec/threads/aside.js';
import type { ExportStatement } from '../../../planner/binder/statements/export.js';
import { newColumn } from '../../../planner/logical/expr.js';
import type { LogicalPlan, WriteTarget } from '../../../planner/logical/plan.js';
import { outputOf } from '../../../planner/logical/tree.js';
import * as targets from '../storage/external/export-target.js';
import { absoluteLocation } from '../storage/listing.js';
import { collectRows, command, type Performers, type StatementContext } from './action.js';

type Targets = Pick<typeof targets, 'prepareTarget' | 'publish' | 'discard'>;

/** These are not cancelled: stopping one halfway would leave what it is there to prevent. */
async function onTarget<Name extends keyof Targets>(
  isQuick: boolean,
  name: Name,
  ...args: Parameters<Targets[Name]>
): Promise<ReturnType<Targets[Name]>> {
  if (isQuick) return Reflect.apply(targets[name], undefined, args);
  return runAside(new URL('../storage/external/export-target.js', import.meta.url), name, args);
}

function formatOf({ format }: ExportStatement, { settings }: StatementContext): ExportStatement['format'] {
  outputFormat(format.name).checkOptions(format.options, 'write');
  if (format.name !== 'parquet') return format;
  return {
    ...format,
    options: { compression: settings.values['spark.sql.parquet.compression.codec'], ...format.options },
  };
}

async function exportRows(statement: ExportStatement, context: StatementContext, signal: AbortSignal): Promise<string> {
  const { plan, columns, layout, isFolder, ifExists } = statement;
  const format = formatOf(statement, context);
  const path = absoluteLocation(statement.path);
  const { warehouse, engine } = context.services;
  const target = await onTarget(!isRemote(path), 'prepareTarget', { path, isFolder, ifExists }, warehouse.reserved);
  const isQuick = !isRemote(path) && !target.isFolder;

  let detour: string | undefined;
  const write = (input: LogicalPlan, isOneFile: boolean) => {
    const files: WriteTarget = { name: path, directory: detour ?? target.staging, columns, layout, format, isOneFile };
    const outputs = [newColumn('path', TEXT), newColumn('rows', INT8)];
    return collectRows({ kind: 'write', input, target: files, columns: outputs }, context, signal);
  };
  let written, paths;
  try {
    // Otherwise OVERWRITE would put lines of text, with no names or types, in the place of a folder's Parquet files.
    if (target.isFolder && statement.isTextAssumed) {
      throw new SqlError('42809', `"${path}" is a folder`, {
        hint: 'Give a FORMAT, or end the path with / for Parquet.',
      });
    }
    // A local path is the driver's, which executors elsewhere reach by way of the warehouse.
    if (!isRemote(path) && !engine.cluster.isAllLocal) detour = warehouse.newTransientDirectory();
    written = await write(plan, !target.isFolder);
    // A file of no rows still tells a reader the columns.
    if (written.length === 0 && layout.partitionBy.length === 0) {
      written = await write({ kind: 'values', columns: outputOf(plan), rows: [] }, true);
    }
    paths = written.map(([file]) => file as string);
    if (detour) paths = await warehouse.takeOut(detour, paths, target.staging, signal);
    signal.throwIfAborted();
  } catch (error) {
    await onTarget(isQuick, 'discard', target).catch(() => undefined);
    throw error;
  } finally {
    if (detour) warehouse.removeWrite(detour);
  }
  await onTarget(isQuick, 'publish', target, paths);
  return `COPY ${written.reduce((rows, [, count]) => rows + (count as bigint), 0n)}`;
}

export const EXPORT_PERFORMERS: Performers<ExportStatement> = {
  export: {
    authorize: (_, guard) => guard.requireFiles('write'),
    action: (statement, context) => command('COPY', (signal) => exportRows(statement, context, signal)),
  },
};

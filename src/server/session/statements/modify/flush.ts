// Moves held rows to files.
import type { Lease } from '../../../../catalog/catalog.js';
import { type HeldBatch, type HeldRows, NOTHING_HELD } from '../../../../catalog/tables/held-rows.js';
import type { RowChange } from '../../../../catalog/changes/row-changes.js';
import type { Settings } from '../../../../catalog/settings/settings.js';
import type { ManagedFile, ManagedTable } from '../../../../catalog/state.js';
import { Transaction } from '../../../../catalog/changes/transaction.js';
import { rowsIn, runsOf } from '../../storage/managed/held-files.js';
import type { StatementContext } from '../action.js';
import { valuesPlan } from '../plan-parts.js';
import { writeFiles, type Writer, writerFor } from '../write.js';
import { latestOf } from './target.js';

const MAX_HELD_BYTES = 2 ** 20;
/** From here on, a flush no longer waits for transactions that might come to change the rows. */
const URGENT = 4;
/** From here on, no more rows are held. */
export const OVERFULL = 8;

/** 1 when the rows are worth a file. */
export function fullness({ rows, bytes }: Pick<HeldRows, 'rows' | 'bytes'>, settings: Settings): number {
  return Math.max(rows === 0 ? 0 : rows / settings['spark.sql.insert.maxHeldRows'], bytes / MAX_HELD_BYTES);
}

async function flushOf(batches: readonly HeldBatch[], table: ManagedTable, writer: Writer): Promise<RowChange> {
  const files: ManagedFile[] = [];
  for (const run of runsOf({ files: table.files, batches })) {
    files.push(...(await writeFiles(table, valuesPlan(table.columns, rowsIn(run, table)), writer, run[0].position)));
  }
  return {
    kind: 'changeRows',
    table,
    operation: 'FLUSH',
    rows: 0,
    user: writer.query.environment.user,
    added: { files, batches: [] },
    removed: { files: [], batches },
  };
}

/** Rows that only this transaction sees are its own to move. */
async function flushOwn(table: ManagedTable, context: StatementContext, signal: AbortSignal): Promise<void> {
  const { transaction, settings } = context;
  const [held, committed] = [table.held ?? NOTHING_HELD, transaction.committedHeld(table.oid)];
  if (fullness({ rows: held.rows - committed.rows, bytes: held.bytes - committed.bytes }, settings.values) < 1) return;
  const others = new Set(committed.batches);
  const own = held.batches.filter((batch) => !others.has(batch));
  transaction.apply(await flushOf(own, table, writerFor(context, signal)));
}

/** In a transaction of its own, which gives way to any that it could make fail. A later insert then tries again. */
async function flushCommitted(oid: number, context: StatementContext): Promise<void> {
  const { catalog, warehouse } = context.services;
  const table = catalog.state.relations.get(oid);
  if (table?.kind !== 'managed' || !table.held) return;
  const share = fullness(table.held, context.settings.values);
  const isInTheWay = (lease: Lease): boolean => lease.rewrites.has(oid) || (lease.keepsSnapshot && share < URGENT);
  if (share < 1 || catalog.leasesWhere(isInTheWay) > 0) return;

  const transaction = new Transaction(catalog);
  transaction.noteRewrite(oid);
  const directories: string[] = [];
  const newDirectory = (): string => directories[directories.push(warehouse.newWriteDirectory(oid)) - 1];
  const { query, ...rest } = writerFor(context, new AbortController().signal);
  const writer = { ...rest, newDirectory, query: { ...query, recorder: query.recorder.detached() } };
  let isCommitted = false;
  try {
    transaction.apply(await flushOf(table.held.batches, table, writer));
    if (catalog.leasesWhere(isInTheWay) > 1) return;
    transaction.commit();
    isCommitted = true;
  } finally {
    warehouse.removeWritesExcept(directories, isCommitted || transaction.isInDoubt ? transaction.addedFiles() : []);
    transaction.close();
  }
}

/** For after a statement has added rows. It does not wait for other transactions' rows to be written. */
export async function flushIfDue(table: ManagedTable, context: StatementContext, signal: AbortSignal): Promise<void> {
  await flushOwn(latestOf(table, context), context, signal);
  // The rows are safe where they are. If the cause lasts, inserts meet it themselves once the table is overfull.
  flushCommitted(table.oid, context).catch(() => undefined);
}

import type { Notify } from '../../../catalog/errors.js';
import type { Environment } from '../../../catalog/functions/definition.js';
import type { SessionSettings } from '../../../catalog/settings/session.js';
import type { Transaction } from '../../../catalog/changes/transaction.js';
import { type SqlType, TEXT } from '../../../catalog/types/type.js';
import type { Value } from '../../../catalog/types/value.js';
import type { QueryContext } from '../../../exec/driver/engine.js';
import type { ResultChunk } from '../../../exec/driver/result-chunk.js';
import type { Statement } from '../../../planner/binder/statement.js';
import type { CopyOptions } from '../../../planner/binder/statements/portals/copy-options.js';
import type { LogicalPlan } from '../../../planner/logical/plan.js';
import type { Guard } from '../access/guard.js';
import type { SessionCatalog } from '../binding/session-catalog.js';
import type { StatementFacilities } from '../facilities.js';
import type { LiveQuery } from '../history/live-query.js';
import type { PreparedStatement } from '../prepared.js';
import type { Services } from '../services.js';
import type { TransactionBlock } from '../transactions/transaction-block.js';
import { type Rows, valuesPlan } from './plan-parts.js';

export interface ResultColumn {
  readonly name: string;
  readonly type: SqlType;
  /** The column of a table or view that it shows unchanged. */
  readonly origin?: { readonly relation: number; readonly column: number };
}

export interface Notice {
  readonly severity: 'NOTICE' | 'WARNING';
  readonly code: string;
  readonly message: string;
  readonly detail?: string;
}

/** The rows that COPY exchanges with the client. */
export interface CopyStream {
  readonly direction: 'in' | 'out';
  readonly columns: readonly ResultColumn[];
  readonly options: CopyOptions;
}

/** The client's bytes for COPY FROM STDIN. It is called when the statement is ready for them. */
export type CopyInput = (signal: AbortSignal) => AsyncIterable<Buffer>;

/** What one statement may reach. */
export interface StatementContext {
  readonly services: Services;
  readonly block: TransactionBlock;
  readonly transaction: Transaction;
  readonly catalog: SessionCatalog;
  readonly settings: SessionSettings;
  readonly prepared: Map<string, PreparedStatement>;
  readonly facilities: StatementFacilities;
  /** Its record in the history. A statement that is only described has none, and never runs. */
  readonly record?: LiveQuery;
  /** It is in BEGIN, or is one of several that were sent together. */
  readonly isInBlock: boolean;
  readonly prepare: (sql: string, oids: readonly number[]) => Promise<PreparedStatement>;
  readonly environment: Environment;
  readonly notify: Notify;
  readonly report: (notice: Notice) => void;
}

/** A bound statement, ready to run. Making one has no effects, so it also serves to describe the statement. */
export interface Action {
  readonly columns?: readonly ResultColumn[];
  readonly copy?: CopyStream;
  /** Its rows go in binary form unless the client says otherwise. */
  readonly isBinary?: boolean;
  /** It changes nothing, so it may be run ahead of its reader. */
  readonly readsOnly?: true;
  /** Returns the command tag, or undefined for `SELECT <rows>`. */
  run(signal: AbortSignal, input?: CopyInput): AsyncGenerator<ResultChunk, string | undefined>;
}

export type StatementOf<Kind extends Statement['kind']> = Extract<Statement, { kind: Kind }>;

/** How one kind of statement is run. */
export interface Performer<Bound> {
  /** Throws unless the role may run it. What its plan reads has been checked while it was bound. */
  authorize(statement: Bound, guard: Guard): void;
  action(statement: Bound, context: StatementContext): Action;
  /** As in PostgreSQL, it may come before a transaction's snapshot is taken. */
  readonly withoutSnapshot?: true;
}

export type Performers<Some extends { readonly kind: string }> = {
  readonly [Kind in Some['kind']]: Performer<Some & { readonly kind: Kind }>;
};

/** For a statement that needs no privilege of its own. */
export const forAnyone = <Bound>(action: Performer<Bound>['action']): Performer<Bound> => ({ authorize() {}, action });

export const queryContext = (
  { settings, environment, notify, record }: StatementContext,
  signal: AbortSignal,
): QueryContext => {
  if (!record) throw new Error('a statement that was only described has been run');
  return { settings: settings.values, environment, notify, signal, recorder: record.recorder };
};

export const runPlan = (plan: LogicalPlan, context: StatementContext, signal: AbortSignal) =>
  context.services.engine.execute(plan, queryContext(context, signal));

export async function collectRows(
  plan: LogicalPlan,
  context: StatementContext,
  signal: AbortSignal,
): Promise<Value[][]> {
  const parts: Value[][][] = [];
  for await (const chunk of runPlan(plan, context, signal)) parts.push(chunk.toRows());
  return parts.flat();
}

/** A statement with no rows. `work` may return a tag in place of the usual one. */
export const command = (
  tag: string,
  work: (signal: AbortSignal) => Promise<string | void> | string | void,
): Action => ({
  // eslint-disable-next-line require-yield -- a command has no rows
  async *run(signal) {
    return (await work(signal)) ?? tag;
  },
});

/** A command that a read-only transaction refuses. */
export const change = (tag: string, context: StatementContext, work: Parameters<typeof command>[1]): Action =>
  command(tag, (signal) => {
    context.block.checkWritable(tag);
    return work(signal);
  });

/** A statement whose rows are made in the driver. */
export const listing = (
  columns: readonly ResultColumn[],
  context: StatementContext,
  rows: (signal: AbortSignal) => Promise<Rows> | Rows,
  tag?: string,
): Action => ({
  columns,
  async *run(signal) {
    yield* runPlan(valuesPlan(columns, await rows(signal)), context, signal);
    return tag;
  },
});

export const textColumns = (...names: string[]): ResultColumn[] => names.map((name) => ({ name, type: TEXT }));

import { SqlError } from '../../../catalog/errors.js';
import type { SessionSettings, SettingsMark } from '../../../catalog/settings/session.js';
import type { SettingValues } from '../../../catalog/settings/values.js';
import { temporaryFunctionsIn, temporaryRelationsIn } from '../../../catalog/changes/temporary.js';
import { Transaction } from '../../../catalog/changes/transaction.js';
import type { Execution } from '../portals/execution.js';
import { Portals } from '../portals/portals.js';
import type { Services } from '../services.js';
import { SessionLocks } from './locks.js';
import { type OnCommit, TemporaryRelations } from './temporary-relations.js';

export type TransactionStatus = 'idle' | 'open' | 'failed';

export const outsideBlock = (what: string): SqlError =>
  new SqlError('25P01', `${what} can only be used in transaction blocks`);

interface Savepoint {
  readonly name: string;
  readonly changes: number;
  readonly settings: SettingsMark;
  readonly locks: number;
  /** Those opened later are closed by a rollback to here. */
  readonly executions: ReadonlySet<Execution>;
}

/** A session's transaction as its client sees it: implicit or begun, healthy or failed, with its savepoints. */
export class TransactionBlock {
  readonly portals = new Portals();
  readonly locks: SessionLocks;
  transactionId = 0n;
  /** In microseconds since 1970. */
  startedAt = 0n;
  /** BEGIN has been run, so a sync does not end the transaction. */
  isExplicit = false;

  private transaction?: Transaction;
  private readonly temporary: TemporaryRelations;
  private failed = false;
  /** Whoever called `keepReadable` closes the transaction. */
  private isKeptReadable = false;
  private savepoints: Savepoint[] = [];
  private writeDirectories: string[] = [];

  constructor(
    private readonly services: Services,
    private readonly settings: SessionSettings,
  ) {
    this.locks = new SessionLocks(services.locks);
    this.temporary = new TemporaryRelations(services);
  }

  get status(): TransactionStatus {
    return !this.isExplicit ? 'idle' : this.failed ? 'failed' : 'open';
  }

  get isOpen(): boolean {
    return this.transaction !== undefined;
  }

  get hasSavepoints(): boolean {
    return this.savepoints.length > 0;
  }

  startStatement(exitsTransaction: boolean): Transaction {
    if (!exitsTransaction) this.checkNotFailed();
    if (!this.transaction) {
      this.transaction = new Transaction(this.services.catalog, this.temporary.committed, this.temporary.functions);
      this.startedAt = BigInt(Date.now()) * 1000n;
      this.transactionId = this.services.sessions.newTransactionId();
      this.settings.begin();
    }
    this.temporary.note(this.transaction.state);
    if (!exitsTransaction) this.transaction.startStatement(this.settings.values.transaction_isolation);
    return this.transaction;
  }

  checkNotFailed(): void {
    if (!this.failed) return;
    throw new SqlError('25P02', 'current transaction is aborted, commands ignored until end of transaction block');
  }

  checkWritable(command: string): void {
    if (!this.settings.values.transaction_read_only) return;
    throw new SqlError('25006', `cannot execute ${command} in a read-only transaction`);
  }

  fail(): void {
    this.failed = this.transaction !== undefined;
  }

  /** For a temporary table, at this commit and every later one. */
  onCommit(oid: number, action: OnCommit): void {
    this.temporary.onCommit(oid, action);
  }

  /** For a query that outlives the transaction: the files that it reads stay until it calls what this returns. */
  keepReadable(): () => void {
    const { transaction } = this;
    this.isKeptReadable = transaction !== undefined;
    return () => transaction?.close();
  }

  /** For AND CHAIN: begins the next transaction with the modes of the last. */
  chain(modes: Partial<SettingValues>): void {
    this.startStatement(true);
    this.settings.set(modes, true);
    this.isExplicit = true;
  }

  /** A folder for one write to a table. It is removed when the transaction ends, unless its files are published. */
  newWriteDirectory(oid: number): string {
    const directory = this.services.warehouse.newWriteDirectory(oid);
    this.writeDirectories.push(directory);
    return directory;
  }

  async sync(): Promise<void> {
    if (this.isExplicit || !this.transaction) return;
    await this.finish(() => true);
  }

  /** Returns false when the transaction had failed, and was rolled back instead. */
  commit(): Promise<boolean> {
    return this.finish(isOtherStatement);
  }

  rollback(): Promise<boolean> {
    this.fail();
    return this.finish(isOtherStatement);
  }

  async abandon(reason: SqlError): Promise<void> {
    // First, so that a sync or COMMIT that is under way cannot publish half of the work.
    this.fail();
    await this.portals.close(() => true, reason);
    this.end(false);
    this.locks.releaseAll('session');
    this.temporary.settle([]);
    this.services.viewCache.sweep(this, []);
  }

  setSavepoint(name: string): void {
    const changes = this.transaction?.mark() ?? 0;
    this.savepoints.push({
      name,
      changes,
      settings: this.settings.mark(),
      locks: this.locks.mark(),
      executions: new Set(this.portals.all),
    });
  }

  releaseSavepoint(name: string): void {
    this.savepoints.length = this.placeOf(name);
  }

  async rollbackToSavepoint(name: string): Promise<void> {
    const place = this.placeOf(name);
    const { changes, settings, locks, executions } = this.savepoints[place];
    this.savepoints.length = place + 1;
    this.transaction?.rollbackTo(changes);
    this.settings.restore(settings);
    this.failed = false;
    this.locks.releaseAll('transaction', locks);
    await this.portals.close((execution) => isOtherStatement(execution) && !executions.has(execution));
  }

  private placeOf(name: string): number {
    const place = this.savepoints.findLastIndex((savepoint) => savepoint.name === name);
    if (place < 0) throw new SqlError('3B001', `savepoint "${name}" does not exist`);
    return place;
  }

  /** Commits unless the transaction has failed, and says whether it did. */
  private async finish(mayClose: (execution: Execution) => boolean): Promise<boolean> {
    const { portals } = this;
    const toHold = [...portals.all].filter((execution) => execution.isHoldable && !execution.isHeld);
    let committed = false;
    try {
      await portals.close((execution) => mayClose(execution) && !execution.isHoldable);
      for (const execution of toHold) if (!this.failed) await execution.hold();
      const isHealthy = !this.failed;
      this.end(isHealthy);
      return (committed = isHealthy);
    } catch (error) {
      this.end(false);
      throw error;
    } finally {
      for (const execution of toHold) execution.isHeld = committed;
      await portals.close((execution) => mayClose(execution) && !execution.isHeld);
      // What is left is the COMMIT or ROLLBACK itself.
      for (const execution of portals.all) if (!execution.isHeld) portals.forget(execution);
    }
  }

  private end(commit: boolean): void {
    const { transaction, writeDirectories } = this;
    if (!transaction) return;
    this.transaction = undefined;
    this.isExplicit = this.failed = false;
    this.savepoints = [];
    this.writeDirectories = [];
    let committed = false;
    try {
      this.temporary.note(transaction.state);
      if (commit) this.temporary.beforeCommit(transaction);
      if (commit) transaction.commit();
      committed = commit;
    } catch (error) {
      throw SqlError.from(error);
    } finally {
      this.settings.end(committed);
      const kept = committed || transaction.isInDoubt ? transaction.addedFiles() : [];
      this.services.warehouse.removeWritesExcept(writeDirectories, kept);
      if (committed) this.temporary.functions = temporaryFunctionsIn(transaction.state);
      this.temporary.settle(committed ? temporaryRelationsIn(transaction.state) : this.temporary.committed);
      this.services.viewCache.sweep(this, this.temporary.committed);
      this.locks.releaseAll('transaction');
      if (!this.isKeptReadable) transaction.close();
      this.isKeptReadable = false;
    }
  }
}

/** The COMMIT or ROLLBACK that closes the other executions is itself one. */
const isOtherStatement = (execution: Execution): boolean => !(execution.exitsTransaction && execution.isRunning);

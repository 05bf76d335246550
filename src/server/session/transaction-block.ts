import { SqlError } from '../../catalog/errors.js';
import type { SessionSettings, SettingsMark } from '../../catalog/session-settings.js';
import type { CatalogRelation } from '../../catalog/state.js';
import { temporaryViewsIn } from '../../catalog/temporary.js';
import { Transaction } from '../../catalog/transaction.js';
import type { Execution } from './execution.js';
import type { Services } from './services.js';

export type TransactionStatus = 'idle' | 'open' | 'failed';

interface Savepoint {
  readonly name: string;
  readonly changes: number;
  readonly settings: SettingsMark;
  /** Those opened later are closed by a rollback to here. */
  readonly executions: ReadonlySet<Execution>;
}

/** A session's transaction as its client sees it: implicit or begun, healthy or failed, with its savepoints. */
export class TransactionBlock {
  /** Those that have not reached their end. */
  readonly executions = new Set<Execution>();
  /** In microseconds since 1970. */
  startedAt = 0n;
  /** BEGIN has been run, so a sync does not end the transaction. */
  isExplicit = false;

  private transaction?: Transaction;
  private temporaryViews: readonly CatalogRelation[] = [];
  private failed = false;
  private savepoints: Savepoint[] = [];
  private writeDirectories: string[] = [];

  constructor(
    private readonly services: Services,
    private readonly settings: SessionSettings,
  ) {}

  get status(): TransactionStatus {
    return !this.isExplicit ? 'idle' : this.failed ? 'failed' : 'open';
  }

  get hasSavepoints(): boolean {
    return this.savepoints.length > 0;
  }

  startStatement(exitsTransaction: boolean): Transaction {
    if (!exitsTransaction) this.checkNotFailed();
    if (!this.transaction) {
      this.transaction = new Transaction(this.services.catalog, this.temporaryViews);
      this.startedAt = BigInt(Date.now()) * 1000n;
      this.settings.begin();
    }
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

  cancel(reason: SqlError): void {
    for (const execution of this.executions) if (execution.isRunning) execution.abort(reason);
  }

  /** A folder for one write to a table. It is removed when the transaction ends, unless its files are published. */
  newWriteDirectory(oid: number): string {
    const directory = this.services.warehouse.newWriteDirectory(oid);
    this.writeDirectories.push(directory);
    return directory;
  }

  async sync(): Promise<void> {
    if (this.isExplicit || !this.transaction) return;
    await this.closeExecutions(() => true);
    this.end(!this.failed);
  }

  /** Returns false when the transaction had failed, and was rolled back instead. */
  async commit(): Promise<boolean> {
    await this.closeExecutions(isOtherStatement);
    const healthy = !this.failed;
    this.end(healthy);
    return healthy;
  }

  async rollback(): Promise<void> {
    await this.closeExecutions(isOtherStatement);
    this.end(false);
  }

  async abandon(): Promise<void> {
    // First, so that a sync or COMMIT that is under way cannot publish half of the work.
    this.fail();
    await this.closeExecutions(() => true, new SqlError('57P01', 'the session has been closed'));
    this.end(false);
    this.services.viewCache.sweep(this, []);
  }

  setSavepoint(name: string): void {
    const changes = this.transaction?.mark() ?? 0;
    this.savepoints.push({ name, changes, settings: this.settings.mark(), executions: new Set(this.executions) });
  }

  releaseSavepoint(name: string): void {
    this.savepoints.length = this.placeOf(name);
  }

  async rollbackToSavepoint(name: string): Promise<void> {
    const place = this.placeOf(name);
    const { changes, settings, executions } = this.savepoints[place];
    this.savepoints.length = place + 1;
    this.transaction?.rollbackTo(changes);
    this.settings.restore(settings);
    this.failed = false;
    await this.closeExecutions((execution) => isOtherStatement(execution) && !executions.has(execution));
  }

  private placeOf(name: string): number {
    const place = this.savepoints.findLastIndex((savepoint) => savepoint.name === name);
    if (place < 0) throw new SqlError('3B001', `savepoint "${name}" does not exist`);
    return place;
  }

  private async closeExecutions(chosen: (execution: Execution) => boolean, reason?: SqlError): Promise<void> {
    for (const execution of this.executions) if (chosen(execution)) await execution.close(reason);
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
      if (commit) transaction.commit();
      committed = commit;
      if (committed) this.temporaryViews = temporaryViewsIn(transaction.state);
    } catch (error) {
      throw SqlError.from(error);
    } finally {
      this.settings.end(committed);
      const kept = committed || transaction.isInDoubt ? transaction.addedFiles() : [];
      this.services.warehouse.removeWritesExcept(writeDirectories, kept);
      this.services.viewCache.sweep(this, this.temporaryViews);
      transaction.close();
    }
  }
}

/** The COMMIT or ROLLBACK that closes the other executions is itself one. */
const isOtherStatement = (execution: Execution): boolean => !(execution.exitsTransaction && execution.isRunning);

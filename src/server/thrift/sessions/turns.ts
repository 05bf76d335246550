import { SqlError } from '../../../catalog/errors.js';
import { logIfInternal } from '../../faults.js';
import type { Execution, Session } from '../../session/session.js';
import { Queue } from './queue.js';

/**
 * A session has one transaction at a time, but a Thrift client may have many operations open. So statements take turns.
 * A query's turn ends once it has started: it keeps the transaction only until another statement needs one.
 */
export class Turns {
  private readonly queue = new Queue();
  private lingering?: Execution;
  private vacated: Promise<void> = Promise.resolve();

  constructor(private readonly session: Session) {}

  /** `work` is a transaction, which commits unless it throws. An abort ends the wait for its turn. */
  take<Result>(work: (session: Session) => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    return new Promise((resolve, reject) => {
      const giveUp = () => reject(signal?.reason);
      signal?.addEventListener('abort', giveUp);
      const inTurn = async () => {
        signal?.removeEventListener('abort', giveUp);
        signal?.throwIfAborted();
        await (this.lingering ? this.leave(this.lingering) : this.vacated);
        return this.transact(work);
      };
      this.queue.add(inTurn).then(resolve, reject);
    });
  }

  /** For a query that goes on after its turn. It calls `leave` when it has ended. */
  linger(query: Execution): void {
    this.lingering = query;
  }

  async leave(query: Execution): Promise<void> {
    if (this.lingering !== query) return;
    this.lingering = undefined;
    query.detach();
    // A query has nothing to commit, so a failure here loses nothing.
    await (this.vacated = this.session.sync().catch((error) => logIfInternal(SqlError.from(error))));
  }

  private async transact<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    try {
      return await work(this.session);
    } catch (error) {
      throw this.session.fail(error);
    } finally {
      await (this.lingering ? undefined : this.vacated.then(() => this.session.sync()));
    }
  }
}

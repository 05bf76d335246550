import { SqlError } from '../../../catalog/errors.js';
import type { Notice, Session } from '../../session/session.js';
import { cancelledByUser, sessionClosed } from '../../stop-reasons.js';
import { HttpError } from '../errors.js';

const MAX_WAITING = 100;
const MAX_NOTICES = 1000;

/** One request's use of a session. Aborting `controller` cancels it, whether it waits or runs. */
export interface Turn {
  readonly controller: AbortController;
  /** Filled as it runs. */
  readonly notices: Notice[];
}

/** A session that requests take turns at, in the order of their arrival. */
export class SharedSession {
  /** The last turn has ended. */
  onIdle = (): void => undefined;
  onClose = (): void => undefined;

  /** The first is running. Each has the function that starts it. */
  private readonly turns = new Map<Turn, () => void>();
  private closedBy?: SqlError;

  constructor(
    readonly session: Session,
    /** It outlasts a request, and so may a transaction. */
    readonly isKept: boolean,
  ) {
    session.onCancel = () => this.running?.controller.abort(cancelledByUser());
    session.onTerminate = (reason) => void this.close(reason);
    session.onNotice = (notice) => {
      const { notices = [] } = this.running ?? {};
      if (notices.length < MAX_NOTICES) notices.push(notice);
    };
  }

  /** With the one that is running. */
  get requests(): number {
    return this.turns.size;
  }

  checkRoom(): void {
    if (this.turns.size <= MAX_WAITING) return;
    throw new HttpError(429, '53400', `${MAX_WAITING} requests are already waiting for the session`);
  }

  /** Unless `work` leaves a transaction open, all of it has been committed when this resolves. */
  async run<Result>(turn: Turn, work: (session: Session) => Promise<Result> | Result): Promise<Result> {
    const { signal } = turn.controller;
    const stop = () => (this.running === turn ? this.session.cancel() : this.turns.get(turn)?.());
    signal.addEventListener('abort', stop);
    try {
      await new Promise<void>((start) => {
        if (this.turns.set(turn, start).size === 1 || signal.aborted) start();
      });
      signal.throwIfAborted();
      return await this.transact(work, signal);
    } finally {
      signal.removeEventListener('abort', stop);
      if (!this.isKept) await this.session.close();
      this.turns.delete(turn);
      if (this.running) this.turns.get(this.running)?.();
      else this.onIdle();
    }
  }

  /** Cancels all of its requests, and rolls back. */
  close(reason = sessionClosed()): Promise<void> {
    this.closedBy ??= reason;
    const closed = this.session.close(reason);
    for (const { controller } of [...this.turns.keys()]) controller.abort(reason);
    this.onClose();
    return closed;
  }

  private get running(): Turn | undefined {
    return this.turns.keys().next().value;
  }

  private async transact<Result>(work: (session: Session) => Promise<Result> | Result, signal: AbortSignal) {
    const { session } = this;
    try {
      const result = await work(session);
      if (!this.isKept && session.transactionStatus !== 'idle') {
        const hint = 'Put BEGIN and COMMIT in one request, or start a session with POST /v1/sessions.';
        throw new SqlError('25000', 'the request left a transaction open, so it was rolled back', { hint });
      }
      await session.sync();
      // Closing rolls back, and leaves the sync nothing to object to.
      if (this.closedBy) throw this.closedBy;
      return result;
    } catch (thrown) {
      const error = session.fail(thrown);
      await session.sync();
      throw signal.aborted && error.code === '57014' ? signal.reason : error;
    }
  }
}

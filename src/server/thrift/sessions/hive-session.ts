import { SqlError } from '../../../catalog/errors.js';
import type { Database } from '../../session/database.js';
import type { Session } from '../../session/session.js';
import { sessionClosed } from '../../stop-reasons.js';
import { LIMITS } from '../limits.js';
import { type HandleId, type Handles, newHandleId } from './handles.js';
import { IdleTimer } from './idle-timer.js';
import { Operation, type Starter } from './operation.js';
import { Turns } from './turns.js';

export interface OpenOperation {
  readonly id: HandleId;
  readonly operation: Operation;
  readonly owner: HiveSession;
  readonly idle: IdleTimer;
}

/** What all connections of the port share. */
export interface Service {
  readonly database: Database;
  readonly sessions: Handles<HiveSession>;
  readonly operations: Handles<OpenOperation>;
}

/** What a client said of its results when it opened the session. */
interface ResultStyle {
  readonly version: number;
  /** For a fetch that names no number of rows. */
  readonly fetchSize: number;
}

/** The history counts an execution that is closed with this code as having ended well. */
const closedByClient = (): SqlError => new SqlError('34000', 'the operation has been closed');

/** A session with its open operations. */
export class HiveSession {
  readonly id = newHandleId();
  readonly turns: Turns;
  readonly idle: IdleTimer;
  /** Oldest first. */
  private readonly operations = new Set<OpenOperation>();

  constructor(
    readonly session: Session,
    readonly style: ResultStyle,
    private readonly service: Service,
    private readonly onClose: () => void,
  ) {
    this.turns = new Turns(session);
    this.idle = new IdleTimer(service.database.settings['hive.server2.idle.session.timeout'], () => void this.close());
    session.onTerminate = (reason) => void this.close(reason);
    service.sessions.add(this);
  }

  start(starter: Starter, timeout?: number): OpenOperation {
    this.makeRoom();
    const { database, operations } = this.service;
    const idle = new IdleTimer(
      database.settings['hive.server2.idle.operation.timeout'],
      () => void this.closeOperation(open),
    );
    const open: OpenOperation = { id: newHandleId(), operation: new Operation(starter, timeout), owner: this, idle };
    this.operations.add(open);
    operations.add(open);
    void this.using(open, () => open.operation.settled);
    return open;
  }

  /** Neither the operation nor the session expires meanwhile. */
  using<Result>(open: OpenOperation, work: () => Promise<Result> | Result): Promise<Result> {
    return this.idle.during(() => open.idle.during(work));
  }

  closeOperation(open: OpenOperation, reason?: SqlError): Promise<void> {
    const { operation, idle } = open;
    this.operations.delete(open);
    this.service.operations.remove(open);
    idle.stop();
    if (reason || operation.state === 'finished') return operation.close(reason ?? closedByClient());
    return operation.close(new SqlError('57014', 'canceling statement since its operation was closed'));
  }

  /** It never throws. */
  async close(reason = sessionClosed()): Promise<void> {
    this.service.sessions.remove(this);
    this.idle.stop();
    this.onClose();
    await Promise.all([
      this.session.close(reason),
      ...[...this.operations].map((open) => this.closeOperation(open, reason)),
    ]);
  }

  /** Many clients never close what they have read. */
  private makeRoom(): void {
    if (this.operations.size < LIMITS.openOperations) return;
    const spent = [...this.operations].find(({ operation }) => operation.isSpent);
    if (spent) return void this.closeOperation(spent);
    throw new SqlError(
      '54000',
      `a session may have ${LIMITS.openOperations} operations that are unfinished or unread`,
      {
        hint: 'Close some.',
      },
    );
  }
}

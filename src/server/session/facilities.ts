import type {
  Activity,
  AdvisoryLock,
  ConnectionFacts,
  CursorFacts,
  PreparedFacts,
  SessionFacilities,
} from '../../catalog/functions/session/facilities.js';
import { canonicalName } from '../../catalog/settings/values.js';
import { terminatedByAdministrator } from '../stop-reasons.js';
import { denied } from './access/guard.js';
import type { SessionParts } from './parts.js';
import { preparedFacts } from './prepared.js';
import type { StatementContext } from './statements/action.js';
import { assignText } from './statements/settings.js';
import { sleepFor } from './timers.js';
import type { LockRequest } from './transactions/locks.js';

const requestOf = ({ key, isShared, scope }: AdvisoryLock, processId: number): LockRequest => ({
  key: `advisory ${key}`,
  mode: isShared ? 'SHARE' : 'EXCLUSIVE',
  scope,
  shown: { processId, target: { advisory: key.split(',').map(BigInt) } },
});

/** The session as the functions of one statement reach it. */
export class StatementFacilities implements SessionFacilities {
  readonly processId: number;
  readonly connection: ConnectionFacts;
  /** Set once the statement is bound. Only volatile functions use it, and none of those runs before then. */
  context!: StatementContext;

  private readonly owed: ({ sleep: number } | { lock: LockRequest })[] = [];

  constructor(
    private readonly session: SessionParts,
    readonly query: string,
  ) {
    const { processId, link, services, block } = session;
    this.processId = processId;
    this.connection = {
      processId,
      link,
      serverStartedAt: services.sessions.startedAt,
      transactionId: block.transactionId,
    };
  }

  get mustWait(): boolean {
    return this.owed.length > 0;
  }

  noteRunning(): void {
    this.session.tracker.run(this.query);
  }

  /** Does the waiting that functions have asked for since the last call. */
  async wait(signal: AbortSignal): Promise<void> {
    for (const owed of this.owed.splice(0)) {
      if ('lock' in owed) await this.waitForLock(owed.lock, 'advisory', signal);
      else await this.waiting({ type: 'Timeout', event: 'PgSleep' }, sleepFor(owed.sleep, signal));
    }
  }

  waitForLock(request: LockRequest, event: string, signal: AbortSignal): Promise<void> {
    const timeout = this.context.settings.values.lock_timeout;
    return this.waiting({ type: 'Lock', event }, this.session.block.locks.take(request, timeout, signal));
  }

  preparedStatements(): PreparedFacts[] {
    return preparedFacts(this.session.prepared);
  }

  cursors(): CursorFacts[] {
    return this.session.block.portals.facts();
  }

  setting(name: string): string | undefined {
    return this.context.settings.show(canonicalName(name) ?? name);
  }

  setConfig(name: string, value: string | undefined, isLocal: boolean): string {
    assignText(name, () => value, isLocal, this.context);
    return this.setting(name) ?? '';
  }

  signal(processId: number, signal: 'cancel' | 'terminate'): boolean {
    const target = this.session.services.sessions.get(processId);
    if (!target) {
      this.warn(`PID ${processId} is not a PostgreSQL backend process`);
      return false;
    }
    if (!this.context.catalog.guard.rights.maySignal(target.login.oid)) {
      const thing = signal === 'cancel' ? 'query' : 'process';
      const done = signal === 'cancel' ? 'canceled' : 'terminated';
      throw denied(
        target.login.isSuperuser
          ? `must be a superuser to ${signal} superuser ${thing}`
          : `must be a member of the role whose ${thing} is being ${done} or member of pg_signal_backend`,
      );
    }
    if (signal === 'cancel') target.cancel();
    else target.terminate(terminatedByAdministrator());
    return true;
  }

  sleep(milliseconds: number): void {
    const last = this.owed.at(-1);
    if (last && 'sleep' in last) last.sleep += milliseconds;
    else this.owed.push({ sleep: milliseconds });
  }

  lock(lock: AdvisoryLock): void {
    // Locks are taken in the order in which they were asked for, on which clients rely to avoid deadlocks.
    if (this.mustWait || !this.tryLock(lock)) this.owed.push({ lock: requestOf(lock, this.processId) });
  }

  tryLock(lock: AdvisoryLock): boolean {
    return this.session.block.locks.tryTake(requestOf(lock, this.processId));
  }

  unlock(lock: AdvisoryLock): boolean {
    if (this.session.block.locks.release(requestOf(lock, this.processId))) return true;
    this.warn(`you don't own a lock of type ${lock.isShared ? 'ShareLock' : 'ExclusiveLock'}`);
    return false;
  }

  unlockAll(): void {
    this.session.block.locks.releaseAll('session');
  }

  private warn(message: string): void {
    this.context.report({ severity: 'WARNING', code: '01000', message });
  }

  private async waiting(wait: Activity['wait'], end: Promise<void>): Promise<void> {
    const { tracker } = this.session;
    tracker.wait = wait;
    await end.finally(() => (tracker.wait = undefined));
  }
}

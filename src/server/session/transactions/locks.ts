// The locks that sessions ask for by name: advisory locks and LOCK TABLE. They also give lone writers their turns.
import { SqlError } from '../../../catalog/errors.js';
import type { LockFacts } from '../../../catalog/functions/session/facilities.js';

/** In PostgreSQL's order, which its grammar counts from 1. */
export const LOCK_MODES = [
  'ACCESS SHARE',
  'ROW SHARE',
  'ROW EXCLUSIVE',
  'SHARE UPDATE EXCLUSIVE',
  'SHARE',
  'SHARE ROW EXCLUSIVE',
  'EXCLUSIVE',
  'ACCESS EXCLUSIVE',
] as const;
type LockMode = (typeof LOCK_MODES)[number];

/** A row and a column for each mode, with an X where two conflict. */
const CONFLICTS = ['.......X', '......XX', '....XXXX', '...XXXXX', '..XX.XXX', '..XXXXXX', '.XXXXXXX', 'XXXXXXXX'];
const MAX_LOCKS_PER_SESSION = 100_000;

const conflicts = (a: LockMode, b: LockMode): boolean =>
  CONFLICTS[LOCK_MODES.indexOf(a)][LOCK_MODES.indexOf(b)] === 'X';

export interface LockRequest {
  readonly key: string;
  readonly mode: LockMode;
  readonly scope: 'session' | 'transaction';
  /** What `pg_locks` says of it. It has no row for a writer's turn. */
  readonly shown?: Pick<LockFacts, 'processId' | 'target'>;
}

interface Claim extends LockRequest {
  readonly owner: SessionLocks;
  readonly waitStart?: number;
}

interface Lock {
  /** One for each time that it was taken. */
  readonly held: Set<Claim>;
  /** In order of arrival, each with what wakes it. */
  readonly waiting: Map<Claim, () => void>;
}

const modeName = (mode: LockMode): string =>
  `${mode.replace(/(\w)(\w*) ?/g, (_, first: string, rest: string) => first + rest.toLowerCase())}Lock`;

/** Who holds and who waits for each key. */
export class LockTable {
  private readonly locks = new Map<string, Lock>();
  private readonly awaited = new Map<SessionLocks, Claim>();

  tryGrant(claim: Claim): boolean {
    if (this.blockersOf(claim).length > 0) return false;
    const lock = this.locks.get(claim.key) ?? { held: new Set(), waiting: new Map() };
    this.locks.set(claim.key, lock);
    lock.held.add(claim);
    return true;
  }

  /** For a claim that `tryGrant` has just refused. It lasts until it is released, granted or not. */
  enqueue(claim: Claim, onGrant: () => void): void {
    if (this.wouldDeadlock(claim)) throw new SqlError('40P01', 'deadlock detected');
    this.locks.get(claim.key)?.waiting.set(claim, onGrant);
    this.awaited.set(claim.owner, claim);
  }

  release(claim: Claim): void {
    const lock = this.locks.get(claim.key);
    if (!lock) return;
    lock.held.delete(claim);
    if (lock.waiting.delete(claim)) this.awaited.delete(claim.owner);
    for (const [waiter, onGrant] of lock.waiting) {
      if (!this.tryGrant(waiter)) continue;
      lock.waiting.delete(waiter);
      this.awaited.delete(waiter.owner);
      onGrant();
    }
    if (lock.held.size === 0 && lock.waiting.size === 0) this.locks.delete(claim.key);
  }

  /** A session has one row for each key and mode, however often it took the lock. */
  facts(): LockFacts[] {
    return [...this.locks.values()].flatMap(({ held, waiting }) => {
      const distinct = new Map([...held].map((claim) => [`${claim.shown?.processId} ${claim.mode}`, claim]));
      return [...distinct.values(), ...waiting.keys()].flatMap((claim) => {
        const waitStart = waiting.has(claim) ? claim.waitStart : undefined;
        return claim.shown ? { ...claim.shown, mode: modeName(claim.mode), waitStart } : [];
      });
    });
  }

  /** A session that holds the lock already goes ahead of those that wait, since they may be waiting for it. */
  private blockersOf(claim: Claim): SessionLocks[] {
    const lock = this.locks.get(claim.key);
    if (!lock) return [];
    const rivals = [...lock.held];
    if (!rivals.some(({ owner }) => owner === claim.owner)) {
      for (const waiter of lock.waiting.keys()) {
        if (waiter === claim) break;
        rivals.push(waiter);
      }
    }
    return rivals.flatMap(({ owner, mode }) => (owner !== claim.owner && conflicts(mode, claim.mode) ? owner : []));
  }

  private wouldDeadlock(claim: Claim): boolean {
    const reached = new Set(this.blockersOf(claim));
    for (const session of reached) {
      const awaited = this.awaited.get(session);
      if (awaited) for (const blocker of this.blockersOf(awaited)) reached.add(blocker);
    }
    return reached.has(claim.owner);
  }
}

/** The locks of one session. */
export class SessionLocks {
  private readonly claims: Record<LockRequest['scope'], Claim[]> = { session: [], transaction: [] };

  constructor(private readonly table: LockTable) {}

  tryTake(request: LockRequest): boolean {
    const claim = { ...request, owner: this };
    const claims = this.claims[request.scope];
    if (claims.length >= MAX_LOCKS_PER_SESSION) {
      throw new SqlError('53200', `a session may hold at most ${MAX_LOCKS_PER_SESSION} locks`);
    }
    if (!this.table.tryGrant(claim)) return false;
    claims.push(claim);
    return true;
  }

  /** A `timeout` of 0 waits for ever. */
  async take(request: LockRequest, timeout: number, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    if (this.tryTake(request)) return;
    const claim = { ...request, owner: this, waitStart: Date.now() };
    let timer: NodeJS.Timeout | undefined;
    let onAbort = (): void => undefined;
    try {
      await new Promise<void>((resolve, reject) => {
        this.table.enqueue(claim, resolve);
        signal.addEventListener('abort', (onAbort = () => reject(signal.reason)));
        if (timeout === 0) return;
        timer = setTimeout(() => reject(new SqlError('55P03', 'canceling statement due to lock timeout')), timeout);
      });
      signal.throwIfAborted();
      this.claims[request.scope].push(claim);
    } catch (error) {
      this.table.release(claim);
      throw error;
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', onAbort);
    }
  }

  /** Gives up one of the times that it was taken. False if it is not held. */
  release({ key, mode, scope }: LockRequest): boolean {
    const claims = this.claims[scope];
    const place = claims.findLastIndex((claim) => claim.key === key && claim.mode === mode);
    if (place >= 0) this.table.release(claims.splice(place, 1)[0]);
    return place >= 0;
  }

  /** For `releaseAll`, to keep the transaction's locks so far. */
  mark(): number {
    return this.claims.transaction.length;
  }

  releaseAll(scope: LockRequest['scope'], mark = 0): void {
    for (const claim of this.claims[scope].splice(mark)) this.table.release(claim);
  }
}

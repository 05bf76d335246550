import { unsupported } from '../../errors.js';
import type { CallSite } from '../definition.js';

interface Endpoint {
  readonly address: string;
  readonly port: number;
}

/** How a client reached the server. */
export interface Link {
  readonly client: Endpoint;
  readonly server: Endpoint;
  readonly tls?: { readonly version: string; readonly cipher: string };
}

/** What stays the same through a statement. Plain data: it travels to the executors. */
export interface ConnectionFacts {
  readonly processId: number;
  readonly serverStartedAt: number;
  readonly transactionId: bigint;
  readonly link?: Link;
}

/** A row of `pg_stat_activity`. Times are in milliseconds since 1970. */
export interface Activity {
  readonly processId: number;
  /** The OID of the role that logged in. */
  readonly role: number;
  readonly user: string;
  readonly database: string;
  readonly applicationName: string;
  /** Absent for a session inside the server's own process. */
  readonly link?: Link;
  readonly backendStart: number;
  readonly transactionStart?: number;
  readonly queryStart?: number;
  readonly stateChange: number;
  readonly state: 'active' | 'idle' | 'idle in transaction' | 'idle in transaction (aborted)';
  readonly wait?: { readonly type: string; readonly event: string };
  /** The running or the last statement, with its secrets hidden. */
  readonly query: string;
}

/** A row of `pg_prepared_statements`. */
export interface PreparedFacts {
  readonly name: string;
  readonly statement: string;
  readonly preparedAt: number;
  readonly parameterOids: readonly number[];
  readonly isFromSql: boolean;
}

/** A row of `pg_cursors`. */
export interface CursorFacts {
  readonly name: string;
  readonly statement: string;
  readonly isHoldable: boolean;
  readonly isBinary: boolean;
  readonly isScrollable: boolean;
  readonly createdAt: number;
}

/** A row of `pg_locks`. */
export interface LockFacts {
  readonly processId: number;
  /** A table's OID, or an advisory lock's key: one bigint, or two integers. */
  readonly target: { readonly relation: number } | { readonly advisory: readonly bigint[] };
  /** As in `AccessExclusiveLock`. */
  readonly mode: string;
  /** Absent once it is granted. */
  readonly waitStart?: number;
}

export interface AdvisoryLock {
  /** One bigint, or two integers with a comma between them. */
  readonly key: string;
  readonly isShared: boolean;
  readonly scope: 'session' | 'transaction';
}

/**
 * What functions may ask of the session that calls them. A body cannot wait, so `sleep` and `lock` return at once, and
 * the statement waits for them before it gives its next rows.
 */
export interface SessionFacilities {
  readonly processId: number;
  readonly connection: ConnectionFacts;
  readonly query: string;
  preparedStatements(): PreparedFacts[];
  cursors(): CursorFacts[];
  /** As SHOW would give it now. */
  setting(name: string): string | undefined;
  /** Returns the new value, as SHOW gives it. No value resets the setting. */
  setConfig(name: string, value: string | undefined, isLocal: boolean): string;
  /** False if there is no such session. */
  signal(processId: number, signal: 'cancel' | 'terminate'): boolean;
  sleep(milliseconds: number): void;
  lock(lock: AdvisoryLock): void;
  tryLock(lock: AdvisoryLock): boolean;
  unlock(lock: AdvisoryLock): boolean;
  unlockAll(): void;
}

export function sessionOf({ environment }: CallSite, name: string): SessionFacilities {
  if (environment.session) return environment.session;
  throw unsupported(`${name} in a query that runs on the executors`, {
    hint: 'Call it in a query that reads only constants and system tables.',
  });
}

/** The traits of a function that acts on its session. Being volatile, it is never folded on a thread that has none. */
export const ACTS = { volatile: true, needs: 'session' } as const;

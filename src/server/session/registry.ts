import type { Role } from '../../catalog/access/roles.js';
import { SqlError } from '../../catalog/errors.js';
import type { Activity } from '../../catalog/functions/session/facilities.js';
import { log } from '../../exec/log.js';
import type { Session } from './session.js';

const MAX_PROCESS_ID = 2 ** 31 - 1;

/** Every open session, whichever protocol it came by. */
export class SessionRegistry {
  readonly startedAt = Date.now();
  /** The server is stopping, and only finishes what has begun. */
  isDraining = false;

  private readonly sessions = new Map<number, Session>();
  private lastId = 0;
  /** It starts from the clock, so that it keeps growing across restarts with nothing stored. */
  private lastTransactionId = BigInt(this.startedAt) * 1000n;

  constructor(private readonly maxConnections: number) {}

  /** `create` gets the new session's id. */
  open(login: Role, create: (id: number) => Session): Session {
    if (this.isDraining) throw new SqlError('57P03', 'the database system is shutting down');
    if (this.sessions.size >= this.maxConnections) {
      throw new SqlError('53300', 'sorry, too many clients already', {
        hint: `The server's max_connections is ${this.maxConnections}.`,
      });
    }
    const isLimited = !login.isSuperuser && login.connectionLimit >= 0;
    if (isLimited && this.all().filter((other) => other.login.oid === login.oid).length >= login.connectionLimit) {
      throw new SqlError('53300', `too many connections for role "${login.name}"`);
    }
    do this.lastId = (this.lastId % MAX_PROCESS_ID) + 1;
    while (this.sessions.has(this.lastId));
    const session = create(this.lastId);
    this.sessions.set(session.id, session);
    log.write('debug', 'session opened', { sessionId: session.id, user: login.name, protocol: session.protocol });
    return session;
  }

  remove(session: Session): void {
    if (this.sessions.delete(session.id)) log.write('debug', 'session closed', { sessionId: session.id });
  }

  get(processId: number): Session | undefined {
    return this.sessions.get(processId);
  }

  all(): Session[] {
    return [...this.sessions.values()];
  }

  /** Of all sessions: the caller hides what its role may not see. */
  activity(): Activity[] {
    return this.all().map((session) => session.activity());
  }

  newTransactionId(): bigint {
    return ++this.lastTransactionId;
  }
}

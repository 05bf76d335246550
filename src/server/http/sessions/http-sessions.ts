import { randomUUID } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import { OWNER } from '../../../catalog/access/roles.js';
import { linkOf } from '../../net/listener.js';
import type { Database } from '../../session/database.js';
import { HttpError } from '../errors.js';
import { SharedSession } from './shared-session.js';

interface Kept {
  readonly shared: SharedSession;
  readonly expiry: NodeJS.Timeout;
}

/** The sessions that clients keep between requests. */
export class HttpSessions {
  private readonly kept = new Map<string, Kept>();

  constructor(private readonly database: Database) {}

  /** Returns its id. */
  open(request: FastifyRequest, settings?: Readonly<Record<string, string>>): string {
    const id = randomUUID();
    const shared = this.connect(request, true, settings);
    const expire = () => shared.requests === 0 && void shared.close();
    const expiry = setTimeout(expire, this.database.settings.http_session_timeout).unref();
    shared.onIdle = () => this.kept.has(id) && expiry.refresh();
    shared.onClose = () => {
      clearTimeout(expiry);
      this.kept.delete(id);
    };
    this.kept.set(id, { shared, expiry });
    return id;
  }

  /** Another user's session cannot be told from none. Finding one counts as using it. */
  find({ caller }: FastifyRequest, id: string): SharedSession {
    const kept = this.kept.get(id);
    if (kept?.shared.session.login.oid !== caller.role) {
      const hint = "It may have been closed, or unused for longer than the server's http_session_timeout.";
      throw new HttpError(404, '08003', 'there is no such session', hint);
    }
    kept.expiry.refresh();
    return kept.shared;
  }

  /** The session that a request names, or else one that ends with it. It must be run at once. */
  forRequest(request: FastifyRequest, id: string | undefined): SharedSession {
    const shared = id === undefined ? this.connect(request, false) : this.find(request, id);
    shared.checkRoom();
    return shared;
  }

  async close(): Promise<void> {
    await Promise.all([...this.kept.values()].map(({ shared }) => shared.close()));
  }

  private connect({ user, socket }: FastifyRequest, isKept: boolean, parameters?: Readonly<Record<string, string>>) {
    const session = this.database.connect({
      user,
      database: OWNER,
      parameters,
      link: linkOf(socket),
      protocol: 'http',
    });
    return new SharedSession(session, isKept);
  }
}

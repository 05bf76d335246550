import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import { SqlError } from '../../catalog/errors.js';
import { logIfInternal } from '../faults.js';
import type { Accounts } from '../session/access/accounts.js';
import type { ConnectOptions, Session } from '../session/session.js';
import { Conversation } from './conversation.js';
import { Inbox } from './inbox.js';
import { LIMITS } from './limits.js';
import { authenticate, greet } from './login.js';
import { Outbox } from './outbox.js';
import type { CancelKey } from './startup.js';

/** How long a client that does not read may keep its socket after our last words. */
const LINGER_MILLISECONDS = 1000;

/** What a connection needs of its server. */
export interface ConnectionHost {
  readonly accounts: Accounts;
  openSession(options: ConnectOptions): Session;
  cancel(key: CancelKey): void;
}

/** One socket's life: login, conversation and end. */
export class Connection {
  private readonly inbox: Inbox;
  private readonly outbox: Outbox;
  private readonly secret = randomBytes(4).readInt32BE();
  private readonly loginDeadline: NodeJS.Timeout;
  private session: Session | undefined;
  private conversation: Conversation | undefined;
  private hasEnded = false;

  constructor(
    private readonly socket: Socket,
    private readonly host: ConnectionHost,
  ) {
    this.inbox = new Inbox(socket);
    this.outbox = new Outbox(socket);
    const timeOut = () => this.end(new SqlError('57014', 'canceling authentication due to timeout'));
    this.loginDeadline = setTimeout(timeOut, LIMITS.startupMilliseconds);
    // The socket is read even while a statement runs, so these come at once when the client goes.
    for (const event of ['end', 'error', 'close']) socket.on(event, () => this.end());
    this.serve().then(
      () => this.end(),
      (error) => this.end(SqlError.from(error)),
    );
  }

  get hasSession(): boolean {
    return this.session !== undefined && !this.hasEnded;
  }

  cancelIf({ processId, secret }: CancelKey): void {
    if (processId === this.session?.id && secret === this.secret) this.conversation?.cancel();
  }

  /** Stops what the session is running, and rolls it back. */
  end(fatal?: SqlError): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    clearTimeout(this.loginDeadline);
    if (fatal) {
      logIfInternal(fatal);
      this.outbox.report('FATAL', fatal.toData());
    }
    this.outbox.flush();
    this.inbox.close();
    this.socket.end();
    setTimeout(() => this.socket.destroy(), LINGER_MILLISECONDS).unref();
    void this.session?.close();
  }

  private async serve(): Promise<void> {
    const { inbox, outbox, host } = this;
    const greeting = await greet(inbox, outbox);
    if (greeting.kind === 'cancel') return host.cancel(greeting);
    const { user, database, parameters } = greeting;
    if (host.accounts.needPassword) await authenticate(inbox, outbox, user, host.accounts.verifierOf(user));
    if (this.hasEnded) return;
    clearTimeout(this.loginDeadline);
    outbox.authentication('ok');

    const session = (this.session = host.openSession({ user, database, parameters }));
    for (const [name, value] of session.takeChangedParameters()) outbox.parameterStatus(name, value);
    outbox.cancelKey({ processId: session.id, secret: this.secret });
    this.conversation = new Conversation(session, inbox, outbox);
    await this.conversation.run();
  }
}

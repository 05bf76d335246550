import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import { SqlError } from '../../catalog/errors.js';
import { logIfInternal, logIfRefusedLogin } from '../faults.js';
import { linkOf } from '../net/listener.js';
import { hangUp, isExposed, loginTimer, onHangUp } from '../net/socket-life.js';
import type { TlsUpgrade } from '../net/tls-upgrade.js';
import type { Database } from '../session/database.js';
import type { Session } from '../session/session.js';
import { PROGRESS_CODE, progressMessage, type TaskProgress } from '../task-progress.js';
import { Conversation } from './conversation.js';
import { Inbox } from './inbox.js';
import { authenticate, greet } from './login.js';
import { Outbox } from './outbox.js';
import type { CancelKey } from './startup.js';

/** What a connection needs of its server. */
export interface ConnectionHost {
  readonly database: Database;
  readonly tls?: TlsUpgrade;
  cancel(key: CancelKey): void;
}

/** One socket's life: login, conversation and end. */
export class Connection {
  private readonly inbox: Inbox;
  private readonly outbox: Outbox;
  private readonly secret = randomBytes(4).readInt32BE();
  private readonly loginDeadline: NodeJS.Timeout;
  private session: Session | undefined;
  private hasEnded = false;

  constructor(
    private socket: Socket,
    private readonly host: ConnectionHost,
  ) {
    this.inbox = new Inbox(socket, host.database.settings.max_message_size);
    this.outbox = new Outbox(socket);
    this.loginDeadline = loginTimer(host.database, (reason) => this.end(reason));
    onHangUp(socket, () => this.end());
    this.serve().then(
      () => this.end(),
      (error) => this.end(SqlError.from(error)),
    );
  }

  get isSending(): boolean {
    return this.socket.writableLength > 0;
  }

  cancelIf({ processId, secret }: CancelKey): void {
    if (processId === this.session?.id && secret === this.secret) this.session.cancel();
  }

  /** Stops what the session is running, and rolls it back. */
  end(fatal?: SqlError): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    clearTimeout(this.loginDeadline);
    if (fatal) {
      logIfInternal(fatal);
      if (!this.session) logIfRefusedLogin(fatal, 'postgres', this.socket.remoteAddress);
      this.outbox.report('FATAL', fatal.toData());
    }
    this.outbox.flush();
    this.inbox.close();
    hangUp(this.socket);
    void this.session?.close();
  }

  /** A client that is behind in its reading is sent none. */
  private sendProgress(progress: TaskProgress): void {
    if (this.hasEnded || this.socket.writableNeedDrain) return;
    this.outbox.report('NOTICE', { code: PROGRESS_CODE, message: progressMessage(progress) });
    this.outbox.flush();
  }

  private encrypt(tls: TlsUpgrade): void {
    this.socket = tls.wrap(this.socket);
    this.inbox.listenTo(this.socket);
    this.outbox.socket = this.socket;
    onHangUp(this.socket, () => this.end());
  }

  private async serve(): Promise<void> {
    const { inbox, outbox, host } = this;
    const { database, tls } = host;
    const greeting = await greet(inbox, outbox, tls && (() => this.encrypt(tls)));
    if (greeting.kind === 'cancel') return host.cancel(greeting);
    if (tls && isExposed(this.socket)) {
      throw new SqlError('28000', 'connections from beyond loopback must use TLS', { hint: 'Set sslmode=require.' });
    }
    const { user, parameters } = greeting;
    if (database.accounts.needPassword) {
      const binding = this.socket instanceof TLSSocket ? tls?.channelBinding : undefined;
      await authenticate(inbox, outbox, user, database.accounts.verifierOf(user), binding);
    }
    if (this.hasEnded) return;
    clearTimeout(this.loginDeadline);
    outbox.authentication('ok');

    const link = linkOf(this.socket);
    const session = (this.session = database.connect({ user, database: greeting.database, parameters, link }));
    session.onProgress = (progress) => this.sendProgress(progress);
    session.onTerminate = (reason) => this.end(reason);
    for (const [name, value] of session.takeChangedParameters()) outbox.parameterStatus(name, value);
    outbox.cancelKey({ processId: session.id, secret: this.secret });
    await new Conversation(session, inbox, outbox).run();
  }
}

import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import { SqlError } from '../../catalog/errors.js';
import { isLoopback } from '../../exec/cluster/link/address.js';
import { logIfInternal, logIfRefusedLogin } from '../faults.js';
import { linkOf } from '../net/listener.js';
import type { TlsUpgrade } from '../net/tls-upgrade.js';
import type { Database } from '../session/database.js';
import type { Session } from '../session/session.js';
import { PROGRESS_CODE, progressMessage, type TaskProgress } from '../task-progress.js';
import { Conversation } from './conversation.js';
import { Inbox } from './inbox.js';
import { authenticate, greet } from './login.js';
import { Outbox } from './outbox.js';
import type { CancelKey } from './startup.js';

/** How long a client that does not read may keep its socket after our last words. */
const LINGER_MILLISECONDS = 1000;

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
    const { authentication_timeout, max_message_size } = host.database.settings;
    this.inbox = new Inbox(socket, max_message_size);
    this.outbox = new Outbox(socket);
    const timeOut = () => this.end(new SqlError('57014', 'canceling authentication due to timeout'));
    this.loginDeadline = setTimeout(timeOut, authentication_timeout);
    this.watch(socket);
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
    this.socket.end();
    setTimeout(() => this.socket.destroy(), LINGER_MILLISECONDS).unref();
    void this.session?.close();
  }

  /** The socket is read even while a statement runs, so these come at once when the client goes. */
  private watch(socket: Socket): void {
    for (const event of ['end', 'error', 'close']) socket.on(event, () => this.end());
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
    this.watch(this.socket);
  }

  private async serve(): Promise<void> {
    const { inbox, outbox, host } = this;
    const { database, tls } = host;
    const greeting = await greet(inbox, outbox, tls && (() => this.encrypt(tls)));
    if (greeting.kind === 'cancel') return host.cancel(greeting);
    const isEncrypted = this.socket instanceof TLSSocket;
    if (tls && !isEncrypted && !isLoopback(this.socket.remoteAddress ?? '')) {
      throw new SqlError('28000', 'connections from beyond loopback must use TLS', { hint: 'Set sslmode=require.' });
    }
    const { user, parameters } = greeting;
    if (database.accounts.needPassword) {
      const binding = isEncrypted ? tls?.channelBinding : undefined;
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

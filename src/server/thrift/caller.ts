import { OWNER } from '../../catalog/access/roles.js';
import { backticked } from '../../catalog/dialect.js';
import { SqlError, unsupported } from '../../catalog/errors.js';
import type { Link } from '../../catalog/functions/session/facilities.js';
import { logIfRefusedLogin } from '../faults.js';
import { connectionLost } from '../net/socket-reader.js';
import { readConfiguration } from './sessions/configuration.js';
import type { HandleId } from './sessions/handles.js';
import { HiveSession, type OpenOperation, type Service } from './sessions/hive-session.js';
import { runQuietly } from './sessions/statements.js';
import { PROTOCOL_VERSIONS, type REQUESTS } from './structs.js';
import type { ValueOf } from './wire/codecs.js';
import type { Credentials } from './wire/sasl.js';

/** Who is on one connection: the roles that it has proved to be, and the sessions that it has opened. */
export class Caller {
  link?: Link;
  /** A failed login ends the connection, so that each guess costs a new one. */
  isRefused = false;

  private saslUser?: string;
  private readonly roles = new Set<number>();
  private readonly sessions = new Set<HiveSession>();
  private hasLeft = false;

  constructor(
    readonly service: Service,
    private readonly onLogin: () => void,
  ) {}

  get isLoggedIn(): boolean {
    return this.roles.size > 0;
  }

  get hasSessions(): boolean {
    return this.sessions.size > 0;
  }

  async logInBySasl(credentials: Credentials): Promise<void> {
    this.saslUser = await this.logIn(credentials);
  }

  async openSession(request: ValueOf<typeof REQUESTS.openSession>): Promise<HiveSession> {
    const { clientProtocol, username = '', password = '', configuration = new Map() } = request;
    // Behind SASL, clients put anything in the request's name, such as that of the system's user.
    const user = this.saslUser ?? (await this.logIn({ user: username, password }));
    if (this.hasLeft) throw connectionLost();
    if (clientProtocol < 0) throw unsupported(`protocol version ${clientProtocol}`);
    const { settings: parameters, database, schema, fetchSize } = readConfiguration(configuration, user);
    const session = this.service.database.connect({ user, database, parameters, link: this.link, protocol: 'thrift' });
    const style = { version: Math.min(clientProtocol, PROTOCOL_VERSIONS.latest), fetchSize };
    const opened: HiveSession = new HiveSession(session, style, this.service, () => this.sessions.delete(opened));
    this.sessions.add(opened);
    try {
      if (!this.mayUse(opened)) throw new SqlError('28000', `role "${user}" is no longer the one that logged in`);
      await opened.turns.take(async () => schema && runQuietly(session, `USE ${backticked(schema)}`));
      return opened;
    } catch (error) {
      await opened.close();
      throw error;
    }
  }

  /** Another's handle gets the same answer as one that never was. Some clients know these messages by their first words. */
  session({ sessionId }: { readonly sessionId: HandleId }): HiveSession {
    const session = this.service.sessions.find(sessionId);
    if (session && this.mayUse(session)) return session;
    throw new SqlError('08003', 'Invalid SessionHandle: the session is closed, has expired, or is not yours');
  }

  operation({ operationId }: { readonly operationId: HandleId }): OpenOperation {
    const open = this.service.operations.find(operationId);
    if (open && this.mayUse(open.owner)) return open;
    throw new SqlError('34000', 'Invalid OperationHandle: the operation is closed, has expired, or is not yours');
  }

  leave(): void {
    this.hasLeft = true;
    for (const session of this.sessions) void session.close();
  }

  private mayUse({ session }: HiveSession): boolean {
    return this.roles.has(session.login.oid);
  }

  private async logIn({ user, password }: Credentials): Promise<string> {
    const { accounts } = this.service.database;
    const name = user === '' && !accounts.needPassword ? OWNER : user;
    try {
      await accounts.checkPassword(name, password);
      this.roles.add(accounts.loginOf(name).oid);
    } catch (error) {
      this.isRefused = true;
      logIfRefusedLogin(SqlError.from(error), 'thrift', this.link?.client.address);
      throw error;
    }
    this.onLogin();
    return name;
  }
}

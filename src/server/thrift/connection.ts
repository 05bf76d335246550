import { once } from 'node:events';
import type { Socket } from 'node:net';
import { SqlError } from '../../catalog/errors.js';
import { logIfInternal } from '../faults.js';
import { linkOf } from '../net/listener.js';
import { hangUp, isExposed, loginTimer, onHangUp } from '../net/socket-life.js';
import { SocketReader } from '../net/socket-reader.js';
import type { TlsUpgrade } from '../net/tls-upgrade.js';
import { Caller } from './caller.js';
import { Conversation } from './conversation.js';
import { LIMITS } from './limits.js';
import { errorFields } from './method.js';
import type { Service } from './sessions/hive-session.js';
import { readCredentials, SASL_STATUS, saslMessage } from './wire/sasl.js';
import { EXCEPTION_TYPES, Transport } from './wire/transport.js';

/** A frame's length begins with 0, since no message before login is long. */
const FIRST_BYTES = { frame: 0x00, sasl: SASL_STATUS.start, tls: 0x16 };

const NOT_HTTP =
  'HTTP/1.1 400 Bad Request\r\nContent-Type: text/plain\r\nConnection: close\r\n\r\n' +
  "This port speaks HiveServer2's binary transport, and not HTTP.\n";

const isCapital = (byte: number): boolean => byte >= 0x41 && byte <= 0x5a;

/** Leaves it to be read. Undefined if the client sent nothing. */
async function firstByte(socket: Socket): Promise<number | undefined> {
  await once(socket, 'readable');
  const bytes = socket.read() as Buffer | null;
  if (bytes) socket.unshift(bytes);
  return bytes?.[0];
}

/** One socket's life: TLS, login, conversation and end. */
export class Connection {
  private readonly caller: Caller;
  private deadline?: NodeJS.Timeout;
  private reader?: SocketReader;
  /** Tells the client of a fatal error, in the form that it can read by now. */
  private refuse?: (error: SqlError) => void;
  private hasEnded = false;

  constructor(
    private socket: Socket,
    private readonly service: Service,
    private readonly tls?: TlsUpgrade,
  ) {
    this.caller = new Caller(service, () => this.watchForDisuse());
    this.deadline = loginTimer(service.database, (reason) => this.end(reason));
    onHangUp(socket, () => this.end());
    this.serve().then(
      () => this.end(),
      (error: unknown) => this.end(SqlError.from(error)),
    );
  }

  get isSending(): boolean {
    return this.socket.writableLength > 0;
  }

  /** Closes the sessions that it opened. */
  end(fatal?: SqlError): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    clearTimeout(this.deadline);
    if (fatal && this.refuse) {
      logIfInternal(fatal);
      this.refuse(fatal);
    }
    this.caller.leave();
    this.reader?.close();
    hangUp(this.socket);
  }

  /** A socket that has no session does not count among max_connections, so it may not stay for ever. */
  private watchForDisuse(): void {
    clearTimeout(this.deadline);
    const timeout = this.service.database.settings['hive.server2.idle.session.timeout'];
    if (timeout === 0 || this.hasEnded) return;
    let hadSessions = true;
    this.deadline = setInterval(() => {
      if (!hadSessions && !this.caller.hasSessions) this.end();
      hadSessions = this.caller.hasSessions;
    }, timeout);
  }

  private async serve(): Promise<void> {
    let first = await firstByte(this.socket);
    if (first === FIRST_BYTES.tls && this.tls && !this.hasEnded) {
      this.socket = this.tls.wrap(this.socket);
      onHangUp(this.socket, () => this.end());
      first = await firstByte(this.socket);
    }
    const { socket, caller } = this;
    if (first === undefined || first === FIRST_BYTES.tls || this.hasEnded) return;
    // Nothing after the first byte of a request from a browser is ever looked at.
    if (isCapital(first)) return void socket.write(NOT_HTTP);

    const reader = (this.reader = new SocketReader(socket));
    const maxBytes = () =>
      Math.min(
        this.service.database.settings.max_message_size,
        caller.isLoggedIn ? Infinity : LIMITS.loginMessageBytes,
      );
    const transport = new Transport(
      socket,
      reader,
      first === FIRST_BYTES.frame || first === FIRST_BYTES.sasl,
      maxBytes,
    );
    const raise = (error: SqlError) => transport.raise(EXCEPTION_TYPES.protocolError, error);
    const isSasl = first === FIRST_BYTES.sasl;
    this.refuse = isSasl
      ? (error) => socket.write(saslMessage(SASL_STATUS.bad, errorFields(error).errorMessage))
      : raise;
    if (this.tls && isExposed(socket)) {
      // A NOSASL client reads only the answer to its own call.
      if (!isSasl) await transport.next();
      throw new SqlError('28000', 'connections from beyond loopback must use TLS');
    }
    caller.link = linkOf(socket);
    if (isSasl) {
      await caller.logInBySasl(await readCredentials(reader));
      socket.write(saslMessage(SASL_STATUS.complete));
      this.refuse = raise;
    }
    await new Conversation(socket, transport, caller).run();
  }
}
